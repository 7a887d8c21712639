import { Queue } from '@edgewise/core/internal';
import { Batch } from './batch.js';

/** The values that one outlet has yet to write. It keeps batches whole where it can, so that they stay shared. */
export class Backlog<T> {
  readonly #batches = new Queue<Batch<T>>();
  /** How many items of the first batch have been taken or dropped. */
  #skipped = 0;
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** The oldest value. The backlog must not be empty. */
  get first(): T {
    return this.#batches.first.items[this.#skipped].value;
  }

  push(batch: Batch<T>): void {
    this.#batches.push(batch);
    this.#length += batch.length;
  }

  /** Takes at least one and up to `most` of the oldest values. The backlog must not be empty. */
  take(most: number): Batch<T> {
    const first = this.takeFromFirst(most);
    const fits = (taken: number) => this.#length > 0 && taken + this.#batches.first.length <= most;
    if (first.length === most || !fits(first.length)) return first;
    const items = [...first.items];
    while (fits(items.length)) items.push(...this.takeFromFirst(most).items);
    return new Batch(items);
  }

  dropOldest(count: number): void {
    this.#length -= count;
    this.#skipped += count;
    while (this.#skipped > 0 && this.#skipped >= this.#batches.first.length) {
      this.#skipped -= this.#batches.shift().length;
    }
  }

  dropNewest(count: number): void {
    const length = this.#length - count;
    while (this.#length > length) {
      const last = this.#batches.pop();
      const start = this.#batches.length === 0 ? this.#skipped : 0;
      this.#skipped -= start;
      this.#length -= last.length - start;
      if (this.#length < length) this.push(last.slice(start, start + length - this.#length));
    }
  }

  /** Like `take`, but it never joins batches. */
  takeFromFirst(most: number): Batch<T> {
    const { first } = this.#batches;
    const batch = first.slice(this.#skipped, Math.min(this.#skipped + most, first.length));
    this.dropOldest(batch.length);
    return batch;
  }
}
