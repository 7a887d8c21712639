import type { Wait } from '@edgewise/core';
import { WOULD_BLOCK } from '@edgewise/core/internal';
import { Lane } from '../reactor/lane.js';
import { isValue } from '../reactor/result.js';
import { afterCancelling, newProgress, type Progress, unsentPart } from './progress.js';
import { type Reader, readerOf } from './reader.js';
import type { Taken, UndoLog } from './undo-log.js';

/** Sends a synchronous iterable as one task, and keeps `progress` up to date if it is given. */
export type SendIterable<T> = (
  values: Iterable<T>,
  wait: Wait | undefined,
  progress: Progress | undefined,
) => Promise<void>;

/**
 * Sends the values of an async iterable as they come. The call as a whole waits in a lane of its own beside the
 * writer's, so that a signal, a timeout or closing ends it even while the iterable has nothing to give.
 */
export async function pump<T>(
  lane: Lane,
  values: AsyncIterable<T>,
  wait: Wait | undefined,
  sendIterable: SendIterable<T>,
): Promise<void> {
  const iterator = values[Symbol.asyncIterator]();
  // An iterator that does not name its reader may do more than read, so every value must come through it.
  const direct = readerOf<T>(iterator);
  const reader = direct ?? readerOf<T>(values);
  const stop = new AbortController();
  const untilStopped = { signal: stop.signal };
  const side = new Lane(lane.group, lane.name);
  let batch: ReceivedBatch<T> | undefined;
  let outcome: (() => void) | undefined;

  // The call has failed already, so a further failure to stop the iterator has nowhere to go.
  const release = () => void (async () => iterator.return?.())().catch(() => {});
  const abandon = (reason: unknown) => {
    batch?.stopReading();
    stop.abort(reason);
    afterCancelling(batch?.progress, () => batch?.giveBackUnsent());
    release();
  };
  const whole = side.park({ attempt: () => (outcome ? outcome() : WOULD_BLOCK), abandon }, wait, 0, false);

  async function forward(): Promise<void> {
    const undoLog = reader?.openUndoLog();
    try {
      for (let step = await iterator.next(); !step.done; step = await iterator.next()) {
        batch = undoLog && new ReceivedBatch(direct, undoLog, step.value);
        try {
          await sendIterable(batch ?? [step.value], untilStopped, batch?.progress);
        } catch (error) {
          batch?.giveBackUnsent();
          if (!stop.signal.aborted) release();
          throw error;
        }
        batch = undefined;
        if (stop.signal.aborted) return;
      }
    } finally {
      undoLog?.end();
    }
  }

  const finish = (result: () => void) => {
    outcome = result;
    side.serve();
  };
  forward().then(
    () => finish(() => {}),
    (error) =>
      finish(() => {
        throw error;
      }),
  );
  return whole;
}

const DONE = { value: undefined, done: true } as const;

/**
 * A value that has been received, and then each further one that is ready when the writer asks for it. The iterator
 * is written by hand, since resuming a generator for each line shows in the benchmark's row `topics-10`.
 */
class ReceivedBatch<T> implements IterableIterator<T> {
  /** It is followed from the start, since it goes straight to a `Writer` and through no sender of the user's. */
  readonly progress: Progress = { ...newProgress(), followed: true };
  #reader: Reader<T> | undefined;
  readonly #undoLog: UndoLog<T>;
  /** The values that may have to be given back: those of the batch from number `#from` up to `#count`. */
  readonly #taken: Taken<T>[];
  #from = 0;
  #count = 1;
  /** The result of every step. A `Writer` is done with one before it asks for the next. */
  readonly #step: { value: T; done: false };
  #begun = false;

  /** @param reader Where further values come from, or undefined if the batch is only `first`. */
  constructor(reader: Reader<T> | undefined, undoLog: UndoLog<T>, first: T) {
    this.#reader = reader;
    this.#undoLog = undoLog;
    this.#taken = [undoLog.note(first)];
    this.#step = { value: first, done: false };
  }

  next(): IteratorResult<T, undefined> {
    const reader = this.#reader;
    const undoLog = this.#undoLog;
    const count = this.#count;
    if (!this.#begun) {
      this.#begun = true;
      return this.#step;
    }
    if (!reader?.lane.idle || count >= reader.batchLimit) return DONE;
    const allSent = this.progress.sent === count;
    if (allSent) this.#from = count;
    const value = allSent && undoLog.readAfresh ? undoLog.readAfresh(reader) : reader.nextInBatch();
    if (!isValue(value)) return DONE;
    this.#taken[this.#count++ - this.#from] = undoLog.note(value);
    this.#step.value = value;
    return this.#step;
  }

  [Symbol.iterator](): this {
    return this;
  }

  stopReading(): void {
    this.#reader = undefined;
  }

  /** Returns to the reader what the writer had not begun on. A second call finds nothing left to return. */
  giveBackUnsent(): void {
    const count = this.#count;
    const { index, offset } = unsentPart(this.progress, count);
    if (index >= count) return;
    this.#count = index;
    this.#undoLog.giveBack(this.#taken.slice(index - this.#from, count - this.#from), offset);
  }
}
