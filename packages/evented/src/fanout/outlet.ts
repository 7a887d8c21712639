import type { Sender } from '../flow/sender.js';

export const OVERFLOWS = ['wait', 'drop-oldest', 'drop-newest', 'conflate', 'remove'] as const;
export type Overflow = (typeof OVERFLOWS)[number];

export interface OutletOptions<T> {
  /**
   * The prefixes of the topics that the outlet gets. A string means its UTF-8. With `[]` it gets nothing until it
   * subscribes. The default is `['']`, which is everything. It needs the Fanout's `topicOf`.
   */
  readonly topics?: Iterable<string | Uint8Array> | undefined;
  /** Which values of its topics the outlet gets. It is asked once for each. By default, all of them. */
  readonly when?: ((value: T) => boolean) | undefined;
  /**
   * What happens to a value for which the outlet has no room. `'wait'`, the default, holds `send` back. The others
   * hold back nobody:
   *
   * - `'drop-oldest'` drops the oldest value that is not being written, and `'drop-newest'` drops the new one.
   * - `'conflate'` keeps, past the capacity, only the newest value of each topic. It needs the Fanout's `topicOf`.
   *   If the outlet is then behind on more topics than the Fanout's `queueLimit`, it is removed with `ENOBUFS`.
   * - `'remove'` removes the outlet with `ENOBUFS`.
   */
  readonly overflow?: 'wait' | 'drop-oldest' | 'drop-newest' | 'conflate' | 'remove' | undefined;
  /**
   * The most values that may be queued for the outlet. Defaults to 1,024. With `'drop-oldest'` and a capacity of
   * 1, the newest value is kept beside the one that is being written.
   */
  readonly capacity?: number | undefined;
}

/** One sender of a `Fanout`. Every value that it was due counts in `sent`, `dropped` or `queued`. */
export interface Outlet<T = unknown> {
  /** The sender that was given to `add`. */
  readonly sender: Sender<T>;
  /** How many values its sender has taken. */
  readonly sent: number;
  /**
   * How many were given up: for want of room, or because they were queued when the outlet was removed. A sender
   * not made by Edgewise does not tell how far a failed `sendAll` got, so all of that batch count here.
   */
  readonly dropped: number;
  /** How many are waiting, those of the batch that is being written included. */
  readonly queued: number;
  /**
   * Adds a prefix, for the values that are sent from now on. The prefixes are a set, and a value that matches
   * several is sent once. It needs the Fanout's `topicOf`, and does nothing once the outlet is removed.
   */
  subscribe(prefix: string | Uint8Array): void;
  /** Takes away exactly this prefix, if the outlet has it. The values that are queued already still go. */
  unsubscribe(prefix: string | Uint8Array): void;
  /**
   * Takes the outlet out, and drops what is queued. A batch that is being written is left to finish, so that no
   * frame is torn; if it does, it moves from `dropped` to `sent`. The sender stays open.
   *
   * A stream whose outlet has lost values by being removed ends in a reset when it is closed, so that its peer does
   * not take a part for the whole. To end it in the ordinary way, write to it again or call its `end`.
   */
  remove(): void;
  /**
   * Resolves once the outlet is removed: to the cause, or to `undefined` if that was `remove` or `close`. That a
   * sender not made by Edgewise has closed or lost its peer shows only at its next write.
   */
  readonly done: Promise<Error | undefined>;
}
