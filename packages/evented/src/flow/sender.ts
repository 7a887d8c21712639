import type { Wait } from '@edgewise/core';

/** Values to a source. They go in call order, and a send that is cancelled before it begins is withdrawn. */
export interface Sender<T> {
  /**
   * Resolves once the source has all of the value, which may be reused from then on. Rejects with `ENOBUFS`
   * if too many earlier sends are still queued.
   */
  send(value: T, wait?: Wait): Promise<void>;
  /** Sends the value if that is possible now and nothing is queued. Returns whether it was taken. */
  trySend(value: T): boolean;
  /**
   * Sends each value in order, several per system call where it can. No other send comes between the
   * values of a synchronous iterable. A failure or cancellation keeps what went before it; a timeout is
   * for the whole call. If `values` is a receiver, it takes back what was read and not begun on.
   */
  sendAll(values: Iterable<T> | AsyncIterable<T>, wait?: Wait): Promise<void>;
  /** Resolves once every earlier send has settled. Cancelling it affects none of them. */
  flush(wait?: Wait): Promise<void>;
}
