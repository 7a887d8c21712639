const SMALLEST = 8;

/** First in, first out, in constant time, which `Array.shift` is not. It is a ring whose size is a power of 2. */
export class Queue<T> {
  #ring = new Array<T | undefined>(SMALLEST).fill(undefined);
  #start = 0;
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** Like `shift`, it is only for a queue that is not empty. */
  get first(): T {
    return this.#ring[this.#start] as T;
  }

  /** Returns the new length. */
  push(item: T): number {
    if (this.#length === this.#ring.length) this.#grow();
    const ring = this.#ring;
    ring[(this.#start + this.#length) & (ring.length - 1)] = item;
    return ++this.#length;
  }

  shift(): T {
    const ring = this.#ring;
    const item = ring[this.#start] as T;
    ring[this.#start] = undefined;
    this.#start = (this.#start + 1) & (ring.length - 1);
    this.#length--;
    return item;
  }

  /** Shifts up to `most` items. */
  take(most: number): T[] {
    const items: T[] = [];
    for (let left = Math.min(most, this.#length); left > 0; left--) items.push(this.shift());
    return items;
  }

  #grow(): void {
    const ring = this.#ring;
    this.#ring = ring
      .slice(this.#start)
      .concat(ring.slice(0, this.#start), new Array(ring.length).fill(undefined));
    this.#start = 0;
  }
}
