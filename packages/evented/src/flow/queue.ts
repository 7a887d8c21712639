/** So many slots may lie unused at the front before the items are moved down. */
const SLACK = 256;

/** First in, first out, in constant time, which `Array.shift` is not. */
export class Queue<T> {
  #items: (T | undefined)[] = [];
  #start = 0;

  get length(): number {
    return this.#items.length - this.#start;
  }

  /** Like `shift`, it is only for a queue that is not empty. */
  get first(): T {
    return this.#items[this.#start] as T;
  }

  /** Returns the new length. */
  push(item: T): number {
    return this.#items.push(item) - this.#start;
  }

  /** Takes the newest item, of a queue that is not empty. */
  pop(): T {
    return this.#items.pop() as T;
  }

  shift(): T {
    const item = this.first;
    this.#items[this.#start++] = undefined;
    this.#compact();
    return item;
  }

  /** Shifts up to `most` items. */
  take(most: number): T[] {
    const items = this.#items;
    const start = this.#start;
    if (most >= this.length) {
      this.#items = [];
      this.#start = 0;
      return (start === 0 ? items : items.slice(start)) as T[];
    }
    this.#start += most;
    const taken = items.slice(start, this.#start) as T[];
    items.fill(undefined, start, this.#start);
    this.#compact();
    return taken;
  }

  #compact(): void {
    if (this.#start < SLACK || this.#start < this.length) return;
    this.#items = this.#items.slice(this.#start);
    this.#start = 0;
  }
}
