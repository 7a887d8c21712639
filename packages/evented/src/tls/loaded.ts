import { isSame, snapshot } from './options.js';

const MOST_KEPT = 64;

/**
 * Keeps what has been loaded for the sets of options that were last used. They are compared by value, because most
 * programs write them anew for each call.
 */
export class Loaded<Options, Result> {
  readonly #load: (options: Options) => Result;
  /** The most recently used first. */
  readonly #kept: { options: Options; result: Result }[] = [];

  /** @param load Is given a copy of the options, which nobody else can change. */
  constructor(load: (options: Options) => Result) {
    this.#load = load;
  }

  get(given: Options): Result {
    const kept = this.#kept;
    const index = kept.findIndex(({ options }) => isSame(options, given));
    const entry = index < 0 ? this.#entryFor(snapshot(given)) : kept.splice(index, 1)[0];
    if (kept.unshift(entry) > MOST_KEPT) kept.pop();
    return entry.result;
  }

  #entryFor(options: Options): { options: Options; result: Result } {
    return { options, result: this.#load(options) };
  }
}
