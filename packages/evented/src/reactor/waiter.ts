import type { Wait, WouldBlock } from '@edgewise/core';
import { attribute, now } from '@edgewise/core/internal';
import type { Lane } from './lane.js';
import { wouldBlock } from './result.js';
import { rejectWithAwaiters, settleInOrder } from './settling.js';

/** Gives the error for a call that was aborted, timed out or closed while it waited. */
export type MapError = (error: unknown, wait: Wait | undefined) => unknown;

/** The time in whole ms, which V8 can keep in a field without allocating a number. */
export function timestamp(): number {
  return Math.floor(now());
}

/** An operation that may have to wait. */
export interface Task<T> {
  /** Tries the operation without blocking. After `WOULD_BLOCK` it is attempted again when the source may be ready. */
  attempt(): T | WouldBlock;
  /** Hears that it was aborted, timed out or closed. `first` says that it was first in its lane, and may have begun. */
  abandon?(reason: unknown, first: boolean): void;
  /** Gives the error to reject with when it is abandoned. The default is the reason itself. */
  explain?(reason: unknown): unknown;
  /** Its result if the handle closes. Without this it rejects with `EBADF`. */
  closed?(): T;
  /** For a send: how much of it the source has yet to take, in the handle's unit. `first` is as above. */
  unsent?(first: boolean): number;
  /** The lane to wait in now, if that can change. A read of a `chain`, for one, moves from one source to the next. */
  readonly lane?: Lane;
}

/** One operation in a lane's linked list. None of its methods may throw. */
export abstract class Waiter {
  /** The lane that it is in, or undefined if it is not waiting. */
  lane: Lane | undefined = undefined;
  previous: Waiter | undefined = undefined;
  next: Waiter | undefined = undefined;
  /** Stops the signal and the timer. */
  disarm: (() => void) | undefined = undefined;
  /** The `timestamp` at which it began, or last got further. Its lane keeps this up to date for what it attempts. */
  since = timestamp();

  /** @param weight What it counts towards a sender's `queueLimit`. */
  constructor(readonly weight: number) {}

  /** For a send: how much of it the source has yet to take, in the handle's unit. */
  unsent(): number {
    return 0;
  }

  /** The lane that it should wait in now, if that can change. Its present lane moves it there. */
  abstract get home(): Lane | undefined;
  /** Returns false if the operation would block. A waiter that has finished must remove itself from its lane. */
  abstract attempt(): boolean;
  /**
   * @param first Whether it was at the head of its lane, and so may have been attempted.
   * @param expired Whether `reason` is the error of its own timeout, and not something that its caller gave.
   */
  abstract cancel(reason: unknown, first: boolean, expired?: boolean): void;
  abstract close(error: Error): void;
}

/** Settles a promise with the outcome of a task. */
export class PromiseWaiter<T> extends Waiter {
  readonly promise: Promise<T>;
  #resolve!: (value: T) => void;
  #reject!: (reason: unknown) => void;

  constructor(
    readonly task: Task<T>,
    weight: number,
  ) {
    super(weight);
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  get home(): Lane | undefined {
    return this.task.lane;
  }

  override unsent(): number {
    return this.task.unsent?.(this.previous === undefined) ?? 0;
  }

  attempt(): boolean {
    // The attempt may close the handle, which takes this waiter out of its lane.
    const { lane } = this;
    try {
      const result = this.task.attempt();
      if (wouldBlock(result)) return false;
      settleInOrder(this.#resolve, result);
    } catch (error) {
      lane?.noteFailure(error);
      rejectWithAwaiters(this.#resolve, this.#reject, attribute(error, lane?.group.peer));
    }
    this.lane?.remove(this);
    return true;
  }

  cancel(reason: unknown, first: boolean, expired = false): void {
    this.#abandon(reason, first, expired);
  }

  close(error: Error): void {
    if (this.task.closed) settleInOrder(this.#resolve, this.task.closed());
    else this.#abandon(error, false, true);
  }

  /** @param ours Whether the lane made `reason`. A signal's reason is passed on untouched, whoever made it. */
  #abandon(reason: unknown, first: boolean, ours: boolean): void {
    let error = reason;
    try {
      if (this.task.explain) error = this.task.explain(reason);
    } catch (thrown) {
      error = thrown;
    }
    if (ours) rejectWithAwaiters(this.#resolve, this.#reject, error);
    else settleInOrder(this.#reject, error);
    this.task.abandon?.(reason, first);
  }
}
