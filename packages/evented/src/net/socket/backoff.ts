import { WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { setTimeout } from '@edgewise/core/internal';
import type { Lane } from '../../reactor/lane.js';

const FIRST_DELAY_MS = 1;
const LONGEST_DELAY_MS = 64;

/**
 * Retries a lane whose operation lacks something that no event announces, such as a free descriptor. The
 * lane's readiness must be left set: the source is ready, so clearing it would only have it reported again.
 */
export class Backoff {
  readonly #lane: Lane;
  #delay = FIRST_DELAY_MS;
  #pending = false;

  constructor(lane: Lane) {
    this.#lane = lane;
  }

  /** Whether a retry is yet to come. */
  get pending(): boolean {
    return this.#pending;
  }

  /** What the operation returns. Retries stop by themselves once nothing waits. */
  later(): WouldBlock {
    if (this.#pending) return WOULD_BLOCK;
    this.#pending = true;
    setTimeout(() => {
      this.#pending = false;
      this.#lane.serve();
    }, this.#delay).unref();
    this.#delay = Math.min(2 * this.#delay, LONGEST_DELAY_MS);
    return WOULD_BLOCK;
  }

  reset(): void {
    this.#delay = FIRST_DELAY_MS;
  }
}
