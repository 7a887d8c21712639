import type { Wait, WouldBlock } from '@edgewise/core';
import type { Lane } from './lane.js';
import { wouldBlock } from './result.js';

/** Gives the error for a call that was aborted, timed out or closed while it waited. */
export type MapError = (error: unknown, wait: Wait | undefined) => unknown;

/** An operation that may have to wait. */
export interface Task<T> {
  /** Does it without blocking. After `WOULD_BLOCK` it is attempted again when the source may be ready. */
  attempt(): T | WouldBlock;
  /** Hears that it was aborted, timed out or closed. Only one that was `first` can have been attempted. */
  abandon?(reason: unknown, first: boolean): void;
  /** What it rejects with for such a reason. Without this it is the reason itself. */
  explain?(reason: unknown): unknown;
  /** Its result if the handle closes. Without this it rejects with `EBADF`. */
  closed?(): T;
  /** The lane to wait in, where that can change: a chain goes from one source to the next. */
  readonly lane?: Lane;
}

/** A place in a lane. None of its methods may throw. */
export abstract class Waiter {
  lane: Lane | undefined = undefined;
  previous: Waiter | undefined = undefined;
  next: Waiter | undefined = undefined;
  /** Stops the signal and the timer. */
  disarm: (() => void) | undefined = undefined;

  constructor(readonly weight: number) {}

  /** The lane that it belongs in, if that can change. */
  abstract get home(): Lane | undefined;
  /** Returns false if it would block. It removes itself once it is done. */
  abstract attempt(): boolean;
  abstract cancel(reason: unknown, first: boolean): void;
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

  attempt(): boolean {
    try {
      const result = this.task.attempt();
      if (wouldBlock(result)) return false;
      this.#resolve(result);
    } catch (error) {
      this.#reject(error);
    }
    this.lane?.remove(this);
    return true;
  }

  cancel(reason: unknown, first: boolean): void {
    try {
      this.#reject(this.task.explain ? this.task.explain(reason) : reason);
    } catch (error) {
      this.#reject(error);
    }
    this.task.abandon?.(reason, first);
  }

  close(error: Error): void {
    if (this.task.closed) this.#resolve(this.task.closed());
    else this.cancel(error, false);
  }
}
