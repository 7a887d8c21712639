// Iterators are written by hand. An async generator queues return() behind a pending next(), so it cannot
// be cancelled, and it costs several promises per value.
import type { End, Wait, WouldBlock } from '@edgewise/core';
import { END, READER, WOULD_BLOCK } from '@edgewise/core/internal';
import { spend } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import { isValue } from '../reactor/result.js';
import { PromiseWaiter, type Task } from '../reactor/waiter.js';
import type { Reader } from './reader.js';

type Step<T> = IteratorResult<T, undefined>;

const done = (): IteratorReturnResult<undefined> => ({ value: undefined, done: true });

abstract class Cursor<T, Item> implements AsyncIterableIterator<Item>, Task<Step<Item>> {
  readonly #wait: Wait | undefined;
  protected finished = false;

  constructor(
    protected readonly reader: Reader<T>,
    wait: Wait | undefined,
  ) {
    this.#wait = wait;
  }

  protected abstract pull(): Item | WouldBlock | End;

  get lane(): Lane {
    return this.reader.lane;
  }

  next(): Promise<Step<Item>> {
    if (this.finished) return Promise.resolve(done());
    const { lane } = this.reader;
    const wait = this.#wait;
    if (!lane.idle || wait?.signal?.aborted || !spend()) return lane.run(this, wait);
    // This does what `lane.run` does. When V8 sees the result object made where the promise is resolved, it skips the
    // search for a `then` on it. The benchmark's row `lines` shows the gain.
    let value: Item | WouldBlock | End;
    lane.enter();
    try {
      value = this.pull();
    } catch (error) {
      return lane.rejected(error, wait);
    } finally {
      lane.leave();
    }
    if (isValue(value)) return Promise.resolve({ value, done: false });
    return value === END ? Promise.resolve(this.closed()) : lane.park(this, wait, 0, true);
  }

  /** Ends the iteration at once, and with it any `next()` that is pending. */
  return(): Promise<Step<Item>> {
    this.finished = true;
    const { lane } = this;
    for (const waiter of [...lane.waiters()]) {
      if (!(waiter instanceof PromiseWaiter && waiter.task === this)) continue;
      lane.withdraw(waiter);
      waiter.attempt();
    }
    return Promise.resolve(done());
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  attempt(): Step<Item> | WouldBlock {
    const value = this.finished ? END : this.pull();
    if (isValue(value)) return { value, done: false };
    return value === END ? this.closed() : WOULD_BLOCK;
  }

  closed(): Step<Item> {
    this.finished = true;
    return done();
  }
}

export class ValueCursor<T> extends Cursor<T, T> {
  protected pull(): T | WouldBlock | End {
    return this.reader.next();
  }

  get [READER](): Reader<T> {
    return this.reader;
  }
}

export class BatchCursor<T> extends Cursor<T, T[]> {
  protected pull(): T[] | WouldBlock | End {
    const { reader } = this;
    const first = reader.next();
    if (!isValue(first)) return first;
    const batch: T[] = [first];
    for (const limit = reader.batchLimit; batch.length < limit; ) {
      const value = reader.nextInBatch();
      if (!isValue(value)) break;
      batch.push(value);
    }
    return batch;
  }
}
