import type { OptionValue } from '../driver/driver.js';
import { INVERT_MATCHING, SUBSCRIBE, UNSUBSCRIBE } from '../libzmq/constants.js';

/** A copy of a Subscriber's filter, to apply to messages that libzmq let through before it changed. */
export class SubscriptionFilter {
  #inverted = false;
  /** The prefixes by their length. libzmq counts: one that was added twice has to be removed twice. */
  readonly #counts = new Map<number, Map<string, number>>();

  /** Hears of an option that has been set, and returns whether fewer messages may pass from now on. */
  note(id: number, value: OptionValue): boolean {
    if (id === INVERT_MATCHING) this.#inverted = Boolean(value);
    else if (id === SUBSCRIBE || id === UNSUBSCRIBE)
      this.#change(value as Buffer | null, id === SUBSCRIBE ? 1 : -1);
    else return false;
    return id !== (this.#inverted ? UNSUBSCRIBE : SUBSCRIBE);
  }

  admits(topic: Buffer): boolean {
    for (const [length, prefixes] of this.#counts) {
      if (prefixes.has(topic.toString('latin1', 0, length))) return !this.#inverted;
    }
    return this.#inverted;
  }

  #change(prefix: Buffer | null, by: 1 | -1): void {
    const key = prefix?.toString('latin1') ?? '';
    const prefixes = this.#counts.get(key.length) ?? new Map<string, number>();
    const count = (prefixes.get(key) ?? 0) + by;
    if (count > 0) prefixes.set(key, count);
    else prefixes.delete(key);
    if (prefixes.size > 0) this.#counts.set(key.length, prefixes);
    else this.#counts.delete(key.length);
  }
}
