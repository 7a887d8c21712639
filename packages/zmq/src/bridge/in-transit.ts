const MOST_BYTES = 64 * 1024 * 1024;

function sizeOf(message: unknown[]): number {
  return message.reduce((sum: number, frame) => sum + ((frame as Partial<Buffer>).length ?? 0), 0);
}

/** The messages that one direction of a bridge has taken and not passed on, and the sends that it left waiting. */
export class InTransit {
  /** In the order that they were taken. */
  readonly #messages = new Set<unknown[]>();
  readonly #aside = new Set<Promise<void>>();
  #bytes = 0;
  #onRoom: (() => void) | undefined = undefined;

  /** Whether nothing is waiting that a further message could overtake. */
  get idle(): boolean {
    return this.#aside.size === 0;
  }

  add(message: unknown[]): void {
    this.#messages.add(message);
  }

  remove(message: unknown[]): void {
    this.#messages.delete(message);
  }

  /** Keeps track of a send that is not awaited. Its promise must not reject. */
  setAside(sending: Promise<void>, message: unknown[] = []): void {
    const size = sizeOf(message);
    this.#aside.add(sending);
    this.#bytes += size;
    void sending.then(() => {
      this.#aside.delete(sending);
      this.#bytes -= size;
      this.#onRoom?.();
    });
  }

  /** Resolves once fewer than `most` sends are waiting, within a limit in bytes. */
  async room(most: number): Promise<void> {
    while (this.#aside.size >= most || this.#bytes >= MOST_BYTES) {
      await new Promise<void>((resolve) => {
        this.#onRoom = resolve;
      });
    }
  }

  /** What was not passed on, once every send has settled. */
  async leftovers(): Promise<unknown[][]> {
    await Promise.all(this.#aside);
    return [...this.#messages];
  }
}
