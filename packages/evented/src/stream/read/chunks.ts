import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import type { Lane } from '../../reactor/lane.js';
import type { ByteInput } from './byte-input.js';

/** Where chunks come from. None is empty, and the end is final. */
export interface Chunks {
  readonly lane: Lane;
  next(): Buffer | WouldBlock | End;
  /** Like `next`, but the chunk begins with a copy of `prefix`. */
  nextAfter?(prefix: Buffer): Buffer | WouldBlock | End;
  /** Reads straight into the caller's memory. Without it, the caller copies from `next`. */
  readInto?(buffer: Uint8Array, offset: number, length: number): number | WouldBlock | End;
}

/** All of one input and then all of another. Whatever waits for it moves from one lane to the other. */
export class ChainedChunks implements Chunks {
  #current: ByteInput;
  readonly #last: ByteInput;

  constructor(first: ByteInput, last: ByteInput) {
    this.#current = first;
    this.#last = last;
  }

  get lane(): Lane {
    return this.#current.lane;
  }

  next(): Buffer | WouldBlock | End {
    const chunk = this.#current.next();
    if (chunk !== END || this.#current === this.#last) return chunk;
    const before = this.lane;
    this.#current = this.#last;
    // Readers that were already waiting for the second input come first.
    return this.lane === before || this.lane.idle ? this.#current.next() : WOULD_BLOCK;
  }
}
