import { END, type End, type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { checkWait, closedError, codedError } from '@edgewise/core/internal';
import type { Lane } from '../reactor/lane.js';
import type { Task } from '../reactor/waiter.js';
import { BatchCursor, ValueCursor } from './cursor.js';
import type { Receiver, Subscribable } from './receiver.js';
import { subscribe } from './subscription.js';

export const BATCH_LIMIT = 1024;

export function endOfStream(detail = 'there is nothing more to receive'): Error {
  return codedError('ERR_END_OF_STREAM', `End of stream: ${detail}`);
}

/** The one implementation of `Receiver`. A subclass supplies a lane and a non-blocking `pull`. */
export abstract class Reader<T> implements Receiver<T> {
  /** An error that was met while filling a batch, and is due after that batch. */
  #postponed: { error: unknown } | undefined = undefined;

  /** @internal */
  abstract get lane(): Lane;

  /** @internal */
  protected abstract pull(): T | WouldBlock | End;

  /** @internal */
  get batchLimit(): number {
    return BATCH_LIMIT;
  }

  /** @internal The next value, for a caller whose turn it is. */
  next(): T | WouldBlock | End {
    if (this.#postponed === undefined) return this.pull();
    const { error } = this.#postponed;
    this.#postponed = undefined;
    throw error;
  }

  /** @internal */
  postpone(error: unknown): void {
    this.#postponed = { error };
  }

  receive(wait?: Wait): Promise<T> {
    return this.lane.run(new Receive(this), wait);
  }

  tryReceive(): T | WouldBlock | End {
    for (let { lane } = this; ; { lane } = this) {
      if (lane.closed) throw closedError(lane.name);
      if (!lane.idle) return WOULD_BLOCK;
      let result = this.next();
      if (result === WOULD_BLOCK && lane.host.refresh(lane)) result = this.next();
      if (result !== WOULD_BLOCK || lane === this.lane) return result;
    }
  }

  values(wait?: Wait): AsyncIterableIterator<T> {
    checkWait(wait);
    return new ValueCursor(this, wait);
  }

  batches(wait?: Wait): AsyncIterableIterator<T[]> {
    checkWait(wait);
    return new BatchCursor(this, wait);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.values();
  }

  '@@observable'(): Subscribable<T> {
    return { subscribe: (observer) => subscribe(this, observer) };
  }
}

const { observable } = Symbol as { observable?: symbol };
if (observable)
  Object.defineProperty(Reader.prototype, observable, { value: Reader.prototype['@@observable'] });

class Receive<T> implements Task<T> {
  constructor(readonly reader: Reader<T>) {}

  get lane(): Lane {
    return this.reader.lane;
  }

  attempt(): T | WouldBlock {
    const value = this.reader.next();
    if (value === END) throw endOfStream();
    return value;
  }
}
