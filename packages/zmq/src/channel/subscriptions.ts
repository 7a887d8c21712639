/** A copy of a Subscriber's filter, to apply to messages that libzmq let through before it changed. */
export class Subscriptions {
  inverted = false;
  /** libzmq counts: a prefix added twice has to be removed twice. */
  readonly #counts = new Map<string, number>();

  change(prefix: Buffer | null, by: 1 | -1): void {
    const key = prefix?.toString('latin1') ?? '';
    const count = (this.#counts.get(key) ?? 0) + by;
    if (count > 0) this.#counts.set(key, count);
    else this.#counts.delete(key);
  }

  admits(topic: Buffer): boolean {
    for (const prefix of this.#counts.keys()) {
      if (topic.toString('latin1', 0, prefix.length) === prefix) return !this.inverted;
    }
    return this.inverted;
  }
}
