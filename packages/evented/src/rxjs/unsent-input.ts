import { type Reader, readerOf } from '../flow/reader.js';
import type { Receiver } from '../flow/receiver.js';
import { type Taken, type UndoLog, undoLogOfValues } from '../flow/undo-log.js';
import { sizeOf } from './size-of.js';

/** What keeping an input costs beside its bytes, so that a limit in bytes bounds tiny inputs too. */
const OVERHEAD = 64;

function weigh({ value, size }: Taken<unknown>): number {
  return OVERHEAD + (size || sizeOf(value));
}

/**
 * The inputs that a relay may still have to give back: those read since the last output that was sent. Inputs are
 * numbered from 0 in the order of reading. An output can stem only from inputs that were read before it was emitted,
 * so giving back the later ones never has anything sent twice.
 */
export class UnsentInput<T> {
  /** How many values have been read. */
  count = 0;
  /** The number of the first input that is kept. */
  first = 0;
  /** Roughly the memory that the kept values hold. */
  bytes = 0;
  readonly #reader: Reader<T> | undefined;
  readonly #undoLog: UndoLog<T>;
  #kept: Taken<T>[] = [];
  #failure: { error: unknown } | undefined = undefined;

  constructor(receiver: Receiver<T>) {
    this.#reader = readerOf<T>(receiver);
    this.#undoLog = this.#reader?.openUndoLog() ?? undoLogOfValues(() => {});
  }

  add(value: T): void {
    const taken = this.#undoLog.note(value);
    this.#kept.push(taken);
    this.bytes += weigh(taken);
    this.count++;
  }

  /** Notes the error that reading ended with. If values are given back, the next reader gets the error after them. */
  addFailure(error: unknown): void {
    this.#failure = { error };
  }

  /** Whether the value with this number is kept, and is `value`. */
  has(number: number, value: unknown): boolean {
    const index = number - this.first;
    return index >= 0 && index < this.#kept.length && this.#kept[index].value === value;
  }

  /** Lets go of the values before this number. */
  forget(number: number): void {
    const count = number - this.first;
    if (count <= 0) return;
    this.first = number;
    this.#kept = this.#kept.slice(count);
    this.bytes = this.#kept.reduce((sum, taken) => sum + weigh(taken), 0);
  }

  /** Returns the values from this number on to the receiver, without the first `offset` bytes of the first. */
  giveBack(number: number, offset = 0): void {
    if (this.#failure) this.#reader?.postpone(this.#failure.error);
    this.#failure = undefined;
    const taken = this.#kept.splice(Math.max(number - this.first, 0));
    if (taken.length > 0) this.#undoLog.giveBack(taken, offset);
  }

  /** Says that no more will be read. */
  end(): void {
    this.#undoLog.end();
  }
}
