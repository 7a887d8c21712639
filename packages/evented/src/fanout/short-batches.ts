import { renew, timesSpent } from '../reactor/budget.js';
import { defer } from '../reactor/scheduler.js';

/** The longest wait of a batch. It is bounded because other work than its producer may be what spends the budget. */
const MOST_TURNS = 8;

interface Waiting {
  serve(): void;
}

/**
 * Decides when the batches that are not full are written. That is when the event loop has turned, unless values were
 * still coming when the budget ran out. The producer then has more, and writing now would cost a system call for each
 * outlet and only a few values. Row: topics-2000.
 */
export class ShortBatches {
  /** Whether the Fanout has been given a value in this turn. */
  growing = false;
  readonly #waiting = new Set<Waiting>();
  #turns = 0;
  #timesSpent = 0;

  add(waiting: Waiting): void {
    if (this.#waiting.size === 0) this.#waitOneTurn();
    this.#waiting.add(waiting);
  }

  /** Runs when the event loop has turned. */
  serve(): void {
    const producerHasMore = this.growing && timesSpent() !== this.#timesSpent;
    this.growing = false;
    if (producerHasMore && ++this.#turns < MOST_TURNS) this.#waitOneTurn();
    else this.serveAll(renew);
  }

  /** Has every short batch written now. `beforeEach` is told how many there are. */
  serveAll(beforeEach?: (count: number) => void): void {
    const all = [...this.#waiting];
    this.#waiting.clear();
    this.#turns = 0;
    for (const waiting of all) {
      beforeEach?.(all.length);
      waiting.serve();
    }
  }

  #waitOneTurn(): void {
    this.#timesSpent = timesSpent();
    defer(this);
  }
}
