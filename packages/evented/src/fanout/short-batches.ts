import { clearTimeout, now, setTimeout } from '@edgewise/core/internal';
import { renew, timesSpent } from '../reactor/budget.js';
import { defer } from '../reactor/scheduler.js';

/** How long a batch waits for a busy producer. Other work than the producer's may be what spends the budget. */
const MOST_TURNS = 8;
/** A round with fewer batches than this is never put off for the time that it will take. */
const LARGE_ROUND = 200;
/** The most that a batch is expected to take, whatever has held the last round up. */
const LONGEST_WRITE_MS = 0.02;

interface Waiting {
  serve(): void;
}

/**
 * Decides when the batches that are not full are written. They go together in a round, once the event loop has
 * turned. Each costs a system call however few its values are, so a round is put off in two cases:
 *
 * - Values were still coming when the budget ran out, so the producer has more.
 * - The round has hundreds of batches, and less time has passed since the last round than this one will take. The
 *   thread would otherwise do little but write one value to each outlet. Row: topics-zmq.
 */
export class ShortBatches {
  /** Whether the Fanout has been given a value in this turn. */
  growing = false;
  readonly #waiting = new Set<Waiting>();
  #turns = 0;
  #timesSpent = 0;
  #lastRoundEnded = -Infinity;
  /** What a batch took in the last round. */
  #writeMs = 0;
  #timer: NodeJS.Timeout | undefined = undefined;

  add(waiting: Waiting): void {
    if (this.#waiting.size === 0) this.#waitOneTurn();
    this.#waiting.add(waiting);
  }

  /** Runs when the event loop has turned, or the timer has fired. */
  serve(): void {
    const producerHasMore = this.growing && timesSpent() !== this.#timesSpent;
    const { size } = this.#waiting;
    const tooEarlyBy = size < LARGE_ROUND ? 0 : size * this.#writeMs - (now() - this.#lastRoundEnded);
    this.growing = false;
    if (tooEarlyBy >= 1) this.#timer = setTimeout(() => this.serve(), tooEarlyBy);
    else if (producerHasMore && ++this.#turns < MOST_TURNS) this.#waitOneTurn();
    else this.serveAll(renew);
  }

  /** Begins a round now. `beforeEach` is told how many batches it has. */
  serveAll(beforeEach?: (count: number) => void): void {
    if (this.#waiting.size === 0) return;
    const began = now();
    const all = [...this.#waiting];
    this.#waiting.clear();
    this.#turns = 0;
    clearTimeout(this.#timer);
    for (const waiting of all) {
      beforeEach?.(all.length);
      waiting.serve();
    }
    this.#lastRoundEnded = now();
    this.#writeMs = Math.min((this.#lastRoundEnded - began) / all.length, LONGEST_WRITE_MS);
  }

  #waitOneTurn(): void {
    this.#timesSpent = timesSpent();
    defer(this);
  }
}
