/** The delays between tries at something that no event announces. Each is twice the last, up to a limit. */
export class Backoff {
  readonly #first: number;
  readonly #longest: number;
  #delay: number;

  /** Both are in ms. */
  constructor(first: number, longest: number) {
    this.#first = first;
    this.#longest = longest;
    this.#delay = first;
  }

  /** The ms to wait before the next try. `longest` lowers the limit for this delay, and so for the one after it. */
  next(longest = this.#longest): number {
    const delay = Math.min(this.#delay, longest);
    this.#delay = Math.min(2 * delay, this.#longest);
    return delay;
  }

  /** Starts again from the first delay. */
  reset(): void {
    this.#delay = this.#first;
  }
}
