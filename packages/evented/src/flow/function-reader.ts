import type { End, Wait, WouldBlock } from '@edgewise/core';
import { END, Ready } from '@edgewise/core/internal';
import type { Lane } from '../reactor/lane.js';
import { isValue } from '../reactor/result.js';
import type { MapError } from '../reactor/waiter.js';
import { BATCH_LIMIT, Reader, Receive } from './reader.js';

export interface ReaderFunctions<T> {
  readonly putBack?: ((values: readonly T[]) => void) | undefined;
  readonly mapError?: MapError | undefined;
}

/** A receiver made of a function. Once the function has returned `END`, it is not called again. */
export class FunctionReader<T> extends Reader<T> {
  readonly #lane: Lane;
  readonly #pull: () => T | WouldBlock | End;
  readonly #batchLimit: number;
  readonly #functions: ReaderFunctions<T>;
  #ended = false;

  constructor(
    lane: Lane,
    pull: () => T | WouldBlock | End,
    batchLimit = BATCH_LIMIT,
    functions: ReaderFunctions<T> = {},
  ) {
    super();
    this.#lane = lane;
    this.#pull = pull;
    this.#batchLimit = batchLimit;
    this.#functions = functions;
  }

  get lane(): Lane {
    return this.#lane;
  }

  override get batchLimit(): number {
    return this.#batchLimit;
  }

  override receive(wait?: Wait): Promise<T> {
    const { mapError } = this.#functions;
    return mapError ? this.#lane.run(new MappedReceive(this, mapError, wait), wait) : super.receive(wait);
  }

  protected override putBack(values: readonly T[]): void {
    const { putBack } = this.#functions;
    // If this reader holds an end, an error or other values, those must come after `values`. The source could not
    // arrange that, so the reader then keeps `values` itself.
    if (putBack === undefined || this.#ended || this.holding) super.putBack(values);
    else if (values.length > 0) {
      putBack(values);
      this.#lane.ready |= Ready.READABLE;
      this.#lane.serveSoon();
    }
  }

  protected pull(): T | WouldBlock | End {
    if (this.#ended) return END;
    const value = this.#pull();
    if (!isValue(value)) this.#ended = value === END;
    return value;
  }
}

class MappedReceive<T> extends Receive<T> {
  constructor(
    reader: Reader<T>,
    readonly mapError: MapError,
    readonly wait: Wait | undefined,
  ) {
    super(reader);
  }

  explain(reason: unknown): unknown {
    return this.mapError(reason, this.wait);
  }
}
