import { WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import type { Lane } from '../../reactor/lane.js';
import { LaneRetry } from './lane-retry.js';

/**
 * Sends to receivers that can be full, and whose room no event announces. Linux announces it to a connected Unix
 * socket, but not to one that names an address, and not to netlink. Worse, each failed send frees its own buffer,
 * which is a writable event, so trying again on events would spin. These sends are tried again by a timer.
 */
export class RetriedSends {
  readonly #retry: LaneRetry;
  /** The receiver that the last send found full. */
  #full: string | undefined = undefined;

  constructor(writes: Lane) {
    this.#retry = new LaneRetry(writes);
  }

  /** Whether a send waits for the timer. */
  get pending(): boolean {
    return this.#retry.pending;
  }

  /** Calls `send`, unless `receiver` was full and the timer has yet to fire. */
  attempt(receiver: string, send: () => unknown): undefined | WouldBlock {
    if (this.pending && receiver === this.#full) return WOULD_BLOCK;
    if (send() === WOULD_BLOCK) {
      this.#full = receiver;
      return this.#retry.later();
    }
    this.#retry.reset();
    return undefined;
  }
}
