/** First in, first out, in constant time, which `Array.shift` is not. Items can be added and taken at both ends. */
export class Queue<T> implements Iterable<T> {
  length = 0;
  /** A circular buffer, whose size is a power of two. */
  #slots: (T | undefined)[] = [undefined];
  #head = 0;

  /** The oldest item. Like `shift` and `pop`, it is only for a queue that is not empty. */
  get first(): T {
    return this.#slots[this.#head] as T;
  }

  push(item: T): void {
    if (this.length === this.#slots.length) this.#grow();
    this.#slots[this.#slotOf(this.length++)] = item;
  }

  unshift(item: T): void {
    if (this.length === this.#slots.length) this.#grow();
    this.#head = this.#slotOf(-1);
    this.#slots[this.#head] = item;
    this.length++;
  }

  shift(): T {
    const item = this.#takeFrom(this.#head);
    this.#head = this.#slotOf(1);
    return item;
  }

  pop(): T {
    return this.#takeFrom(this.#slotOf(this.length - 1));
  }

  clear(): void {
    this.#slots = [undefined];
    this.length = this.#head = 0;
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let i = 0; i < this.length; i++) yield this.#slots[this.#slotOf(i)] as T;
  }

  #slotOf(index: number): number {
    return (this.#head + index) & (this.#slots.length - 1);
  }

  #takeFrom(slot: number): T {
    const item = this.#slots[slot] as T;
    this.#slots[slot] = undefined;
    this.length--;
    return item;
  }

  #grow(): void {
    const slots: (T | undefined)[] = [...this];
    while (slots.length < 2 * this.length) slots.push(undefined);
    this.#slots = slots;
    this.#head = 0;
  }
}
