import type { End, Wait, WouldBlock } from '@edgewise/core';

/** What a subscriber is told. */
export interface Observer<T> {
  next(value: T): void;
  error(error: unknown): void;
  complete(): void;
}

/** The form of Observable that RxJS and its like accept from other libraries. */
export interface Subscribable<T> {
  subscribe(observer: Partial<Observer<T>>): { unsubscribe(): void };
}

/**
 * Values from a source. Readers of every kind are served in call order, and each value goes to one of them.
 * A reader that is aborted, times out, breaks or unsubscribes consumes nothing.
 */
export interface Receiver<T> extends AsyncIterable<T> {
  /** The next value. Rejects with `ERR_END_OF_STREAM` at the end. */
  receive(wait?: Wait): Promise<T>;
  /** The next value if there is one now, and no earlier reader is waiting for it. */
  tryReceive(): T | WouldBlock | End;
  /** Iterates until the end or until the handle closes. A timeout applies to each value. */
  values(wait?: Wait): AsyncIterableIterator<T>;
  /** Like `values`, but yields all that is ready at once, up to 1,024 values, and never an empty array. */
  batches(wait?: Wait): AsyncIterableIterator<T[]>;
  /** For RxJS `from`. Also under `Symbol.observable`, where that exists. */
  '@@observable'(): Subscribable<T>;
}
