/** The messages that have been taken from libzmq and not yet handed out. */
export class Inbox {
  readonly #messages: (unknown[] | undefined)[] = [];
  #head = 0;
  #tail = 0;

  get length(): number {
    return this.#tail - this.#head;
  }

  push(message: unknown[]): void {
    this.#messages[this.#tail++] = message;
  }

  shift(): unknown[] | undefined {
    if (this.#head === this.#tail) return undefined;
    const message = this.#messages[this.#head];
    this.#messages[this.#head++] = undefined;
    if (this.#head === this.#tail) this.#head = this.#tail = 0;
    return message;
  }

  unshift(message: unknown[]): void {
    if (this.#head > 0) this.#messages[--this.#head] = message;
    else {
      this.#messages.unshift(message);
      this.#tail++;
    }
  }

  clear(): void {
    this.#messages.length = this.#head = this.#tail = 0;
  }
}
