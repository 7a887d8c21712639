import { Batch, type Item } from './batch.js';

/**
 * The values of a `'conflate'` outlet that has been past its capacity. They are older than any in its backlog.
 *
 * A value that finds room within the capacity is kept until it is written. Any other is replaced by the next such
 * value of its topic, which joins at the end, so that the values stay in the order of their sending. A busy topic
 * might then never reach the front, were it not for the room that each finished write makes for its values.
 */
export class Conflated<T> {
  /** In order. The key of an item that may be replaced is its topic, and that of any other is the item itself. */
  readonly #items = new Map<string | undefined | Item<T>, Item<T>>();
  /** The items that cannot be replaced. */
  readonly #kept = new Set<Item<T>>();

  get length(): number {
    return this.#items.size;
  }

  /** The oldest value. There must be one. */
  get first(): T {
    const [item] = this.#items.values();
    return item.value;
  }

  /** Adds a batch, and keeps each of its values for as long as fewer than `room` are kept. */
  add(batch: Batch<T>, room: number): void {
    const items = this.#items;
    let count = 0;
    for (; count < batch.length && this.#kept.size < room; count++) {
      const item = batch.items[count];
      items.set(item, item);
      this.#kept.add(item);
    }
    for (const item of batch.slice(count).newestOfEachTopic()) {
      items.delete(item.topic);
      items.set(item.topic, item);
    }
  }

  /** Takes up to `most` of the oldest values. */
  take(most: number): Batch<T> {
    const taken = [];
    for (const [key, item] of this.#items) {
      this.#items.delete(key);
      this.#kept.delete(item);
      if (taken.push(item) === most) break;
    }
    return new Batch(taken);
  }

  /** Whether these values and those of `writing` are of more than `limit` topics. */
  exceeds(limit: number, writing: readonly Item<T>[]): boolean {
    if (this.length + writing.length <= limit) return false;
    const topics = [...writing, ...this.#kept].map(({ topic }) => topic);
    const further = new Set(topics.filter((topic) => !this.#items.has(topic)));
    return this.length - this.#kept.size + further.size > limit;
  }
}
