/** The messages that have been taken from libzmq and not yet handed out. */
export class Inbox {
  length = 0;
  /** A ring, whose size is a power of two. */
  #slots: (unknown[] | undefined)[] = [undefined];
  #head = 0;

  push(message: unknown[]): void {
    if (this.length === this.#slots.length) this.#grow();
    this.#slots[(this.#head + this.length++) & (this.#slots.length - 1)] = message;
  }

  unshift(message: unknown[]): void {
    if (this.length === this.#slots.length) this.#grow();
    this.#head = (this.#head - 1) & (this.#slots.length - 1);
    this.#slots[this.#head] = message;
    this.length++;
  }

  shift(): unknown[] | undefined {
    if (this.length === 0) return undefined;
    const slots = this.#slots;
    const message = slots[this.#head];
    slots[this.#head] = undefined;
    this.#head = (this.#head + 1) & (slots.length - 1);
    this.length--;
    return message;
  }

  clear(): void {
    this.#slots = [undefined];
    this.length = this.#head = 0;
  }

  *[Symbol.iterator](): Iterator<unknown[]> {
    for (let i = 0; i < this.length; i++)
      yield this.#slots[(this.#head + i) & (this.#slots.length - 1)] as unknown[];
  }

  #grow(): void {
    const slots: (unknown[] | undefined)[] = [...this];
    while (slots.length < 2 * this.length) slots.push(undefined);
    this.#slots = slots;
    this.#head = 0;
  }
}
