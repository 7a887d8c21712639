import { END, type End, type WouldBlock } from '@edgewise/core';
import type { Lane } from '../reactor/lane.js';
import { isValue } from '../reactor/result.js';
import { BATCH_LIMIT, Reader } from './reader.js';

/** A receiver made of a function. Its end is final. */
export class FunctionReader<T> extends Reader<T> {
  readonly #lane: Lane;
  readonly #pull: () => T | WouldBlock | End;
  readonly #batchLimit: number;
  #ended = false;

  constructor(lane: Lane, pull: () => T | WouldBlock | End, batchLimit = BATCH_LIMIT) {
    super();
    this.#lane = lane;
    this.#pull = pull;
    this.#batchLimit = batchLimit;
  }

  get lane(): Lane {
    return this.#lane;
  }

  override get batchLimit(): number {
    return this.#batchLimit;
  }

  protected pull(): T | WouldBlock | End {
    if (this.#ended) return END;
    const value = this.#pull();
    if (!isValue(value)) this.#ended = value === END;
    return value;
  }
}
