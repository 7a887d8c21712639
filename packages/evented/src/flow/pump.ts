import { type Wait, WOULD_BLOCK } from '@edgewise/core';
import { closedError, enterWait } from '@edgewise/core/internal';
import { Lane } from '../reactor/lane.js';
import { isValue } from '../reactor/result.js';
import { type Reader, readerOf } from './reader.js';
import { Returnable } from './tracked.js';
import type { Taken, UndoLog } from './undo-log.js';

/**
 * Sends the values of an async iterable as they come. The call as a whole waits beside the lane, so that
 * a signal, a timeout or closing ends it even while the iterable has nothing to give.
 */
export async function pump<T>(
  lane: Lane,
  values: AsyncIterable<T>,
  wait: Wait | undefined,
  sendIterable: (values: Iterable<T>, wait: Wait) => Promise<void>,
): Promise<void> {
  enterWait(wait);
  if (lane.closed) throw closedError(lane.name);
  const iterator = values[Symbol.asyncIterator]();
  // An iterator that does not name its reader may do more than read, so no value may go round it.
  const direct = readerOf<T>(iterator);
  const reader = direct ?? readerOf<T>(values);
  const stop = new AbortController();
  const { signal } = stop;
  const side = new Lane(lane.group, lane.name);
  let readyValues: ReadyValues<T> | undefined;
  let outcome: (() => void) | undefined;

  // The call has failed already, so a further failure to stop the iterator has nowhere to go.
  const release = () => void (async () => iterator.return?.())().catch(() => {});
  const whole = side.park(
    {
      attempt: () => (outcome ? outcome() : WOULD_BLOCK),
      abandon(reason) {
        stop.abort(reason);
        readyValues?.recall();
        release();
      },
    },
    wait,
    0,
    false,
  );

  async function forward(): Promise<void> {
    const undoLog = reader?.openUndoLog();
    try {
      for (let step = await iterator.next(); !step.done; step = await iterator.next()) {
        readyValues = undoLog && new ReadyValues(direct, undoLog, step.value);
        try {
          signal.throwIfAborted();
          await sendIterable(readyValues ?? [step.value], { signal });
        } catch (error) {
          readyValues?.recall();
          if (!signal.aborted) release();
          throw error;
        }
        readyValues = undefined;
        if (signal.aborted) return;
      }
    } finally {
      undoLog?.end();
    }
  }

  void forward()
    .then(
      () => () => {},
      (error) => () => {
        throw error;
      },
    )
    .then((result) => {
      outcome = result;
      side.serve();
    });
  return whole;
}

/** A value that has been read, and each further one that is ready just as the sender asks for it. */
class ReadyValues<T> extends Returnable<T> {
  readonly #reader: Reader<T> | undefined;
  readonly #undoLog: UndoLog<T>;
  readonly #read: Taken<T>[];

  /** @param reader Where further values come from, if any may. */
  constructor(reader: Reader<T> | undefined, undoLog: UndoLog<T>, first: T) {
    const read = [undoLog.note(first)];
    super((index, sent) => {
      if (index < read.length) undoLog.giveBack(read.splice(index), sent);
    });
    this.#reader = reader;
    this.#undoLog = undoLog;
    this.#read = read;
  }

  next(): IteratorResult<T, undefined> {
    if (this.taken > 0 && !this.stopped) this.#readNext();
    if (this.stopped || this.taken === this.#read.length) return { value: undefined, done: true };
    return { value: this.#read[this.taken++].value, done: false };
  }

  #readNext(): void {
    const reader = this.#reader;
    if (!reader?.lane.idle || this.taken >= reader.batchLimit) return;
    const value = reader.nextInBatch();
    if (isValue(value)) this.#read.push(this.#undoLog.note(value));
    // A decoder or an operation of the user's may have cancelled the call.
    if (this.stopped) this.recall();
  }
}
