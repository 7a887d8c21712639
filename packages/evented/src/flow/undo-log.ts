/** A value that was taken from a reader, with what the reader needs to take it back. */
export interface Taken<T> {
  readonly value: T;
  /** How many bytes of input it was made of, or 0 if the reader does not know. */
  readonly size: number;
}

/** The values that one consumer has taken from a reader, and may have to give back. */
export interface UndoLog<T> {
  /** Call it with each value, before the next is read. */
  note(value: T): Taken<T>;
  /**
   * Returns values to the front of the reader, given in the order that they were read.
   * @param sent How many bytes of the first value have been sent. Only a stream of bytes takes back the rest of a value.
   */
  giveBack(taken: readonly Taken<T>[], sent: number): void;
  /**
   * Reads the next value, as `reader.nextInBatch` does. Call it only when every value that was noted has been sent.
   * None of them can come back then, so the reader may reuse the memory that held their bytes. Row: topics-10.
   */
  readAfresh?<R>(reader: { nextInBatch(): R }): R;
  /** Says that no more will be noted. Call it once. */
  end(): void;
}

/** The log of a source that takes back only whole values. */
export function undoLogOfValues<T>(putBack: (values: T[]) => void): UndoLog<T> {
  return {
    note: (value) => ({ value, size: 0 }),
    giveBack: (taken, sent) => putBack(taken.slice(sent > 0 ? 1 : 0).map(({ value }) => value)),
    end() {},
  };
}
