import type { End, Wait, WouldBlock } from '@edgewise/core';
import { checkWait, codedError, END, READER, STATS, WOULD_BLOCK } from '@edgewise/core/internal';
import type { Lane } from '../reactor/lane.js';
import type { HandleStats } from '../reactor/lane-group.js';
import { isValue, wouldBlock } from '../reactor/result.js';
import type { Task } from '../reactor/waiter.js';
import { BatchCursor, ValueCursor } from './cursor.js';
import type { Observer, Receiver, Subscribable } from './receiver.js';
import { subscribe } from './subscription.js';
import { type UndoLog, undoLogOfValues } from './undo-log.js';

export const BATCH_LIMIT = 1024;

export function endOfStream(detail = 'there is nothing more to receive'): Error {
  return codedError('ERR_END_OF_STREAM', `End of stream: ${detail}`);
}

/**
 * Returns a value that was given back, or throws an error that was postponed. It returns `WOULD_BLOCK` if it is to be
 * skipped, as is a frame whose bytes another read has taken since.
 */
export type Held<T> = () => T | WouldBlock;

/** The one implementation of `Receiver`. A subclass supplies a lane and a non-blocking `pull`. */
export abstract class Reader<T> implements Receiver<T> {
  /** What reads get before anything is pulled, in reverse order. It is undefined when empty, which is quicker to test. */
  #held: Held<T>[] | undefined = undefined;

  /** @internal */
  abstract get lane(): Lane;

  /** @internal */
  protected abstract pull(): T | WouldBlock | End;

  /** @internal */
  get batchLimit(): number {
    return BATCH_LIMIT;
  }

  /** @internal The next value. The caller must be first in the lane, or have found the lane idle. */
  next(): T | WouldBlock | End {
    return this.#held === undefined ? this.pull() : this.#nextHeld();
  }

  /** @internal Like `next`, for a caller that has read values already and must not lose them: an error is postponed. */
  nextInBatch(): T | WouldBlock | End {
    try {
      return this.next();
    } catch (error) {
      this.postpone(error);
      return WOULD_BLOCK;
    }
  }

  /** @internal Makes the next read throw. */
  postpone(error: unknown): void {
    this.hold([
      () => {
        throw error;
      },
    ]);
  }

  /** @internal Takes back values, given in the order that they were read. They are the next to be read. */
  protected putBack(values: readonly T[]): void {
    this.hold(values.map((value) => () => value));
  }

  /** @internal For a caller that reads ahead, and may have to give back some of what it read. */
  openUndoLog(): UndoLog<T> {
    return undoLogOfValues((values) => this.putBack(values));
  }

  /** @internal Whether the next read has its result without the source. */
  protected get holding(): boolean {
    return this.#held !== undefined;
  }

  /** @internal Puts these before all that is held, and wakes the readers that wait. */
  protected hold(entries: readonly Held<T>[]): void {
    if (entries.length === 0) return;
    this.#held = (this.#held ?? []).concat(entries.toReversed());
    this.lane.serveSoon();
  }

  /** @internal For the `pull` of a source of values: counts the result for `statsOf`, and passes it on. */
  protected counted<R>(result: R): R {
    if (isValue(result)) this.lane.group.received++;
    return result;
  }

  #nextHeld(): T | WouldBlock | End {
    for (let held = this.#held; held !== undefined; held = this.#held) {
      if (held.length === 1) this.#held = undefined;
      const value = (held.pop() as Held<T>)();
      if (!wouldBlock(value)) return value;
    }
    return this.pull();
  }

  receive(wait?: Wait): Promise<T> {
    return this.lane.run(new Receive(this), wait);
  }

  tryReceive(): T | WouldBlock | End {
    // The lane changes when a chain of streams moves on to its next source, which must then be tried too.
    for (let { lane } = this; ; { lane } = this) {
      if (lane.closed) throw lane.closedError();
      if (!lane.idle) return WOULD_BLOCK;
      let result = this.next();
      if (result === WOULD_BLOCK && lane.group.refresh(lane)) result = this.next();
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

  /** @internal */
  [STATS](): HandleStats {
    return this.lane.group.stats();
  }

  '@@observable'(): Subscribable<T> {
    return new ReaderSubscribable(this);
  }
}

class ReaderSubscribable<T> implements Subscribable<T> {
  readonly #reader: Reader<T>;
  readonly subscribe = (observer: Partial<Observer<T>>) => subscribe(this.#reader, observer);

  constructor(reader: Reader<T>) {
    this.#reader = reader;
  }

  get [READER](): Reader<T> {
    return this.#reader;
  }
}

/** The reader behind a receiver or an iterator of its values, also where the receiver only forwards to it. */
export function readerOf<T>(source: object): Reader<T> | undefined {
  type Backed = { [READER]?: Reader<T>; '@@observable'?(): Backed };
  return (source as Backed)[READER] ?? (source as Backed)['@@observable']?.()?.[READER];
}

const { observable } = Symbol as { observable?: symbol };
if (observable)
  Object.defineProperty(Reader.prototype, observable, { value: Reader.prototype['@@observable'] });

/** @internal */
export class Receive<T> implements Task<T> {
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
