import type { Ready, Wait, WouldBlock } from '@edgewise/core';
import {
  armWait,
  attribute,
  closedError,
  enterWait,
  timeoutError,
  WOULD_BLOCK,
  wholeTimeout,
} from '@edgewise/core/internal';
import { renew, spend } from './budget.js';
import type { LaneGroup } from './lane-group.js';
import { defer } from './scheduler.js';
import { rejectedInOrder } from './settling.js';
import { PromiseWaiter, type Task, timestamp, type Waiter } from './waiter.js';

/**
 * Watches an idle lane without waiting in it, so it holds up no reader and keeps nothing alive. Before the lane is
 * next served, used or closed, the lane drops its standby and calls `recall`. The standby may then add a waiter,
 * which goes ahead of the operation that caused the recall.
 */
export interface Standby {
  /** The lane sets this to the `timestamp` at which it began to watch. */
  since: number;
  recall(): void;
}

/**
 * The operations pending in one direction of one source, in call order. Only the first is ever attempted,
 * which is what keeps reads in order and writes apart. All waiting, cancelling and yielding happens here.
 */
export class Lane {
  /** The readiness reported since the last would-block. */
  ready: Ready = 0;
  /** The number of the latest report of readiness. */
  lastReport = 0;
  /** The sum of the waiters' weights. A sender keeps this within its `queueLimit`. */
  weight = 0;
  /** Changes whenever a waiter finishes or gets further, which tells a slow peer from a stalled one. */
  progress = 0;
  /** False if whoever made the lane decides when to serve it, so that an event on its source costs it nothing. */
  servedOnEvents = true;
  #closed = false;
  #head: Waiter | undefined = undefined;
  #tail: Waiter | undefined = undefined;
  /** Whether an attempt is running. An attempt may run a user's code, which may start another operation. */
  #busy = false;
  #standby: Standby | undefined = undefined;
  #closeListeners: Set<() => void> | undefined = undefined;

  /** @param name What errors call the operation. */
  constructor(
    readonly group: LaneGroup,
    readonly name: 'read' | 'write' | 'poll',
  ) {}

  get closed(): boolean {
    return this.#closed || this.group.closed;
  }

  /** Whether an operation may be attempted at once, with none ahead of it. Asking recalls the standby. */
  get idle(): boolean {
    if (this.#standby !== undefined) this.recall();
    return this.#head === undefined && !this.#busy && !this.closed;
  }

  /** Whether no more than one operation is pending. */
  get single(): boolean {
    return this.#head === this.#tail;
  }

  /** The waiter that is attempted next. */
  get first(): Waiter | undefined {
    return this.#head;
  }

  /** Makes this the lane's one standby. Returns false if the lane is not idle, or would not hear of events. */
  standBy(standby: Standby): boolean {
    if (!this.group.reportsUnasked || !this.idle) return false;
    this.#standby = standby;
    standby.since = timestamp();
    this.group.onUse(this, true);
    return true;
  }

  /** Drops the standby, if there is one, and tells it so. */
  recall(): void {
    const standby = this.#standby;
    if (standby === undefined) return;
    this.#standby = undefined;
    this.group.onUse(this, false);
    standby.recall();
  }

  /** Calls `listener` when the lane closes, or now if it has. Returns a function that removes the listener. */
  onClose(listener: () => void): () => void {
    this.#closeListeners ??= new Set();
    if (this.closed) listener();
    else this.#closeListeners.add(listener);
    return () => this.#closeListeners?.delete(listener);
  }

  *waiters(): Iterable<Waiter> {
    this.recall();
    for (let waiter = this.#head; waiter; waiter = waiter.next) yield waiter;
  }

  /** Runs a task now if it can, and otherwise once the earlier ones are done and the source is ready. */
  run<T>(task: Task<T>, wait: Wait | undefined): Promise<T> {
    const first = this.idle;
    try {
      enterWait(wait);
      if (this.closed) return Promise.resolve(this.#outcomeOfClosing(task));
      if (first && spend()) {
        const result = this.attempt(task);
        if (result !== WOULD_BLOCK) return Promise.resolve(result);
      } else if (first) defer(this);
    } catch (error) {
      return this.rejected(error, wait);
    }
    return this.park(task, wait, 0, first);
  }

  /** The promise of an operation that has failed without waiting. The reason of its signal is left untouched. */
  rejected(error: unknown, wait: Wait | undefined): Promise<never> {
    this.noteFailure(error);
    return rejectedInOrder(error === wait?.signal?.reason ? error : this.attribute(error));
  }

  /** Hears the error that an operation of this lane is about to reject with. */
  noteFailure(error: unknown): void {
    if (this.name === 'write') this.group.noteFailedSend(error);
  }

  /** Gives an error that Edgewise has made for an operation of this lane the address of the peer, and returns it. */
  attribute<E>(error: E): E {
    return attribute(error, this.group.peer);
  }

  /** The error of an operation on a lane that is closed. */
  closedError(): Error {
    return this.attribute(closedError(this.name, this.group.peer));
  }

  /** Attempts a task while the lane is idle. */
  attempt<T>(task: Task<T>): T | WouldBlock {
    this.enter();
    try {
      return task.attempt();
    } finally {
      this.leave();
    }
  }

  /** Reserves an idle lane for one attempt. An operation that is started before `leave` waits behind that attempt. */
  enter(): void {
    this.#busy = true;
  }

  leave(): void {
    this.#busy = false;
    if (this.#head !== undefined) defer(this);
  }

  /**
   * Queues a task without attempting it.
   * @param first Puts it ahead of all others. This is for a task that found the lane idle and may have begun.
   */
  park<T>(task: Task<T>, wait: Wait | undefined, weight: number, first: boolean): Promise<T> {
    const waiter = new PromiseWaiter(task, weight);
    const { promise } = waiter;
    this.add(waiter, first);
    if (wait === undefined || waiter.lane === undefined) return promise;
    // The signal was checked before the first attempt, but that may have run a user's code which aborted it.
    if (wait.signal?.aborted) this.cancel(waiter, wait.signal.reason);
    else {
      waiter.disarm = armWait(
        wait,
        (reason) => this.cancel(waiter, reason),
        () => this.#expire(waiter, wait),
      );
    }
    return promise;
  }

  /** Queues a waiter in this lane, or in the lane that the waiter wants. If that lane is closed, it closes the waiter. */
  add(waiter: Waiter, first = false): void {
    const home = waiter.home ?? this;
    if (home.closed) {
      waiter.disarm?.();
      waiter.close(home.closedError());
      return;
    }

    if (home.#standby !== undefined) home.recall();
    home.#link(waiter, first && home === this);
    if (home !== this) home.serveSoon();
  }

  /** Takes one of this lane's waiters off the queue, for good. */
  remove(waiter: Waiter): void {
    this.#unlink(waiter);
    waiter.disarm?.();
  }

  /** Removes a waiter that has not finished. */
  withdraw(waiter: Waiter): void {
    const { lane } = waiter;
    if (lane === undefined) return;
    // The next waiter may be able to finish where this one could not, as when it needs fewer bytes. It is not
    // attempted at once, since the same abort may be about to cancel it too.
    if (lane.#head === waiter && waiter.next !== undefined) defer(lane);
    lane.remove(waiter);
  }

  /** @param expired Whether `reason` is the error of the waiter's own timeout. */
  cancel(waiter: Waiter, reason: unknown, expired = false): void {
    if (waiter.lane === undefined) return;
    const wasFirst = waiter.lane.#head === waiter;
    waiter.lane.noteFailure(reason);
    this.withdraw(waiter);
    waiter.cancel(reason, wasFirst, expired);
  }

  /** Sends a waiter to the back of the queue. */
  rotate(waiter: Waiter): void {
    if (this.single) return;
    this.#unlink(waiter);
    this.#link(waiter, false);
  }

  /**
   * Attempts the waiters in order, until one would block or the budget is spent.
   * @param owed Attempts the first waiter even if the budget is spent, for a value that cannot be kept for later.
   */
  serve(owed = false): void {
    if (this.#standby !== undefined) this.recall();
    if (this.#head === undefined) return;
    if (this.#busy) {
      defer(this);
      return;
    }
    this.#busy = true;
    const before = this.#activity;
    for (let waiter: Waiter | undefined = this.#head; waiter !== undefined; waiter = this.#head) {
      if (this.#moved(waiter)) continue;
      if (!owed && !spend()) {
        defer(this);
        break;
      }
      owed = false;
      if (waiter.attempt()) this.advance();
      else if (this.#head === waiter && !this.#moved(waiter)) break;
    }
    this.#busy = false;
    // The clock is read once, however many values have moved.
    if (this.#head !== undefined && this.#activity !== before) this.#head.since = timestamp();
  }

  /** A number that changes whenever an attempt gets further, which includes reading a part of what it needs. */
  get #activity(): number {
    return this.progress + this.group.received + this.group.sent;
  }

  /** Changes `progress`. A task that takes several steps calls this for each. */
  advance(): void {
    // It wraps, to stay a small integer.
    this.progress = (this.progress + 1) & 0x3fffffff;
  }

  /** Serves the lane once the caller's stack has unwound. */
  serveSoon(): void {
    void Promise.resolve().then(() => this.serve());
  }

  /** What a long task returns when the budget is spent: it is attempted again in the event loop's next turn. */
  pause(): WouldBlock {
    defer(this);
    return WOULD_BLOCK;
  }

  close(reason?: Error): void {
    this.#closed = true;
    this.recall();
    for (let waiter = this.#head; waiter !== undefined; waiter = this.#head) {
      this.remove(waiter);
      waiter.close(this.attribute(reason) ?? this.closedError());
    }
    const listeners = this.#closeListeners;
    this.#closeListeners = undefined;
    if (listeners !== undefined) for (const listener of listeners) listener();
  }

  #outcomeOfClosing<T>(task: Task<T>): T {
    if (task.closed) return task.closed();
    throw this.closedError();
  }

  // Node runs timers before it polls, so after the thread has been busy a timeout can fire with the data already
  // there. The waiter therefore gets one last attempt.
  #expire(waiter: Waiter, wait: Wait): void {
    const { lane } = waiter;
    if (lane !== undefined && lane.#head === waiter) {
      lane.group.refresh(lane);
      renew(1);
      lane.serve();
    }
    if (waiter.lane === undefined) return;
    const error = timeoutError(this.name, wholeTimeout(wait), waiter.lane.group.peer);
    this.cancel(waiter, this.attribute(error), true);
  }

  /** Moves a waiter that now wants another lane, and returns whether it did. */
  #moved(waiter: Waiter): boolean {
    if ((waiter.home ?? this) === this) return false;
    this.#unlink(waiter);
    waiter.since = timestamp();
    this.add(waiter);
    return true;
  }

  #link(waiter: Waiter, first: boolean): void {
    if (this.#head === undefined) this.group.onWaiting(this, true);
    waiter.lane = this;
    this.weight += waiter.weight;
    waiter.previous = first ? undefined : this.#tail;
    waiter.next = first ? this.#head : undefined;
    if (waiter.previous) waiter.previous.next = waiter;
    else this.#head = waiter;
    if (waiter.next) waiter.next.previous = waiter;
    else this.#tail = waiter;
  }

  #unlink(waiter: Waiter): void {
    const { previous, next } = waiter;
    if (previous) previous.next = next;
    else this.#head = next;
    if (next) next.previous = previous;
    else this.#tail = previous;
    waiter.lane = waiter.previous = waiter.next = undefined;
    this.weight -= waiter.weight;
    if (this.#head === undefined) this.group.onWaiting(this, false);
  }
}
