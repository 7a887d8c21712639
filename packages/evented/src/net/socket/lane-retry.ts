import { WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { Backoff, setTimeout } from '@edgewise/core/internal';
import type { Lane } from '../../reactor/lane.js';

const FIRST_DELAY_MS = 1;
const LONGEST_DELAY_MS = 64;

/**
 * Retries a lane whose operation lacks something that no event announces, such as a free descriptor. The
 * lane's readiness must be left set: the source is ready, so clearing it would only have it reported again.
 */
export class LaneRetry {
  readonly #lane: Lane;
  readonly #backoff = new Backoff(FIRST_DELAY_MS, LONGEST_DELAY_MS);
  #pending = false;

  constructor(lane: Lane) {
    this.#lane = lane;
  }

  /** Whether a retry is yet to come. */
  get pending(): boolean {
    return this.#pending;
  }

  /** Schedules a retry, and gives the `WOULD_BLOCK` for the operation to return. Retries stop once nothing waits. */
  later(): WouldBlock {
    if (this.#pending) return WOULD_BLOCK;
    this.#pending = true;
    setTimeout(() => {
      this.#pending = false;
      this.#lane.serve();
    }, this.#backoff.next()).unref();
    return WOULD_BLOCK;
  }

  /** Makes the next delay the shortest again. */
  reset(): void {
    this.#backoff.reset();
  }
}
