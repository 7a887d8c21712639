import { renew, timesSpent } from '../reactor/budget.js';
import { defer } from '../reactor/scheduler.js';

/** Other work may be what spends the budget, so a batch waits only so many turns for its own producer. */
const MOST_TURNS = 8;

interface Waiting {
  serve(): void;
}

/**
 * Decides when the outlets of a Fanout write the batches that are not full. That is when the event loop has
 * turned, unless values were still coming when the budget was spent: the producer then has more, and writing
 * now would cost a system call for each outlet.
 */
export class ShortBatches {
  /** Whether the Fanout has been given a value in this turn. */
  growing = false;
  #waiting = new Set<Waiting>();
  #turns = 0;
  #timesSpent = 0;

  add(outlet: Waiting): void {
    if (this.#waiting.size === 0) this.#waitOneTurn();
    this.#waiting.add(outlet);
  }

  /** Runs when the event loop has turned. */
  serve(): void {
    const cutShort = this.growing && timesSpent() !== this.#timesSpent;
    this.growing = false;
    if (cutShort && ++this.#turns < MOST_TURNS) {
      this.#waitOneTurn();
      return;
    }
    const outlets = this.#waiting;
    this.#waiting = new Set();
    this.#turns = 0;
    for (const outlet of outlets) {
      renew(outlets.size);
      outlet.serve();
    }
  }

  #waitOneTurn(): void {
    this.#timesSpent = timesSpent();
    defer(this);
  }
}
