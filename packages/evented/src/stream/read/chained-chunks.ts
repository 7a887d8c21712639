import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import type { Lane } from '../../reactor/lane.js';
import type { ByteInput } from './byte-input.js';
import type { Feed } from './chunk-input.js';

/** All of one input and then all of another. Whatever waits for it moves from one lane to the other. */
export class ChainedFeed implements Feed {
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
    // Readers that were already waiting on the other come first.
    return this.lane === before || this.lane.idle ? this.#current.next() : WOULD_BLOCK;
  }
}
