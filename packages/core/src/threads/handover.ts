import type { Fd } from '../fd/fd.js';
import { native } from '../platform/native.js';
import { newKey } from './key.js';

/**
 * A descriptor on its way to another thread. A bare number would leak if that thread ended before taking
 * it, and could be closed twice if it ended just after.
 */
export class Handover {
  /** Post this, for `claimDescriptor`. */
  readonly key: string = newKey();
  readonly #id: number;

  /** Takes the descriptor out of `source`, which must own it. */
  constructor(source: Fd) {
    this.#id = native.handoverOffer(this.key, native.own(source.release()));
  }

  /** Closes the descriptor, unless it has been claimed. The end of this thread does so too. */
  close(): void {
    native.drop(this.#id);
  }
}

/** The descriptor of a handover, to be adopted, or undefined if it has been claimed or closed. */
export function claimDescriptor(key: string): number | undefined {
  const fd = native.handoverClaim(key);
  return fd < 0 ? undefined : fd;
}
