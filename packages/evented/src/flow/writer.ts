import type { Wait, WouldBlock } from '@edgewise/core';
import {
  checkLimit,
  enterWait,
  queueMicrotask,
  systemError,
  throwLater,
  typeError,
  WOULD_BLOCK,
  WRITER,
} from '@edgewise/core/internal';
import { spend } from '../reactor/budget.js';
import { Lane } from '../reactor/lane.js';
import { wouldBlock } from '../reactor/result.js';
import { completed } from '../reactor/scheduler.js';
import type { Task } from '../reactor/waiter.js';
import { claimProgress, newProgress, noteFailure, type Progress } from './progress.js';
import { pump, type SendIterable } from './pump.js';
import type { Sender } from './sender.js';

/** The one implementation of `Sender`. A subclass supplies a lane and a non-blocking `push`. */
export abstract class Writer<T> implements Sender<T> {
  #queueLimit: number;

  /** @param unit What the limit counts, for the error. */
  constructor(
    readonly lane: Lane,
    queueLimit: number,
    readonly unit: string,
  ) {
    this.#queueLimit = checkLimit('queueLimit', queueLimit);
  }

  get [WRITER](): this {
    return this;
  }

  get queueLimit(): number {
    return this.#queueLimit;
  }

  set queueLimit(limit: number) {
    this.#queueLimit = checkLimit('queueLimit', limit);
  }

  /** Sends a value without blocking. After `WOULD_BLOCK`, the next call has the same value, unless `interrupted` came first. */
  protected abstract push(value: T): unknown;

  /** Hears that the send at the head of the queue has been cancelled. */
  protected interrupted(): void {}

  /** What a queued value counts towards the limit. */
  protected weigh(_value: T): number {
    return 1;
  }

  /** What a value counts for in `statsOf`. */
  protected measure(_value: T): number {
    return 1;
  }

  /** How much of the value at the head of the queue has gone. Only a stream of bytes sends a part of a value. */
  protected get partlySent(): number {
    return 0;
  }

  send(value: T, wait?: Wait): Promise<void> {
    const first = this.lane.idle;
    try {
      enterWait(wait);
      if (first && !wouldBlock(this.push(value))) return completed();
    } catch (error) {
      return this.lane.rejected(error, wait);
    }
    return this.enqueue(this.sendTask(value, wait), this.weigh(value), wait, first);
  }

  trySend(value: T): boolean {
    const { lane } = this;
    if (lane.closed) throw this.closedError();
    if (!lane.idle) return false;
    lane.group.refresh(lane);
    return this.push(value) !== WOULD_BLOCK;
  }

  sendAll(values: Iterable<T> | AsyncIterable<T>, wait?: Wait): Promise<void> {
    return this.sendEach(values, wait, (each, until, progress) => this.sendIterable(each, until, progress));
  }

  flush(wait?: Wait): Promise<void> {
    return this.submit({ attempt() {} }, 0, wait);
  }

  /** Rejects when the writer closes, or when `wait` ends. It keeps the process alive, and holds up no send. */
  untilClosed(wait: Wait): Promise<never> {
    const { lane } = this;
    if (lane.closed) return Promise.reject(this.closedError());
    return new Lane(lane.group, lane.name).park<never>({ attempt: () => WOULD_BLOCK }, wait, 0, false);
  }

  /** What a call fails with once the lane is closed. */
  protected closedError(): unknown {
    return this.lane.closedError();
  }

  /** `sendAll`, given the way to send a synchronous iterable. */
  protected sendEach<V>(
    values: Iterable<V> | AsyncIterable<V>,
    wait: Wait | undefined,
    sendIterable: SendIterable<V>,
  ): Promise<void> {
    try {
      // A string or a Buffer is iterable too, but taking it apart is never what was meant.
      if (typeof values === 'object' && values !== null && !ArrayBuffer.isView(values)) {
        if (Symbol.iterator in values) return sendIterable(values, wait, claimProgress(values));
        if (Symbol.asyncIterator in values) {
          enterWait(wait);
          if (this.lane.closed) throw this.closedError();
          return pump(this.lane, values, wait, sendIterable);
        }
      }
      throw typeError('values', 'an iterable or async iterable of values', values);
    } catch (error) {
      return this.lane.rejected(error, wait);
    }
  }

  /** Sends all of a synchronous iterable as one task. */
  protected sendIterable(
    values: Iterable<T>,
    wait: Wait | undefined,
    progress = newProgress(),
  ): Promise<void> {
    const push = (value: T) => {
      try {
        if (wouldBlock(this.push(value))) return WOULD_BLOCK;
      } catch (error) {
        noteFailure(progress, error);
        throw error;
      }
      progress.sent++;
      return undefined;
    };
    const unsent = (refused: unknown) =>
      Array.isArray(values) ? values.length - progress.sent : Number(refused !== undefined);
    return this.pushEach(values, push, unsent, wait, progress);
  }

  /**
   * Runs one task that gives each item to `push`, which keeps `progress` up to date.
   * @param unsent Says for `statsOf` how much is known to be left, given the item that is waiting to be pushed, if one is.
   */
  protected pushEach<Item>(
    items: Iterable<Item>,
    push: (item: Item) => undefined | WouldBlock,
    unsent: (refused: { value: Item } | undefined) => number,
    wait: Wait | undefined,
    progress: Progress,
  ): Promise<void> {
    const { lane } = this;
    let iterator: Iterator<Item> | undefined;
    /** The step whose item is to be pushed next. */
    let step: IteratorResult<Item> | undefined;
    const release = () => {
      try {
        iterator?.return?.();
      } catch (error) {
        throwLater(error);
      }
    };
    const attempt = () => {
      iterator ??= items[Symbol.iterator]();
      // The next item is taken before the budget is asked, so a task that pauses is known to have more to send.
      step ??= iterator.next();
      for (let first = true; !step.done; first = false) {
        if (!first && !spend()) return lane.pause();
        try {
          // The iterator is a user's code, which may have closed the handle.
          if (lane.closed) throw this.closedError();
          if (wouldBlock(push(step.value))) return WOULD_BLOCK;
        } catch (error) {
          release();
          throw error;
        }
        lane.advance();
        step = iterator.next();
      }
      return undefined;
    };
    const abandon = (_: unknown, first: boolean) => {
      if (first) this.interrupted();
      // The iterator cannot be ended at once, since its own code may be what has cancelled the call.
      queueMicrotask(release);
    };
    return this.submitBatch({ attempt, abandon, unsent: () => unsent(step) }, wait, progress);
  }

  /** Submits the task of a `sendAll`, and keeps `progress.pending` true for as long as the task may send more. */
  protected submitBatch(task: Task<void>, wait: Wait | undefined, progress: Progress): Promise<void> {
    let attempting = false;
    let abandoned = false;
    const attempt = () => {
      let blocked = false;
      attempting = true;
      try {
        blocked = wouldBlock(task.attempt());
        return blocked ? WOULD_BLOCK : undefined;
      } finally {
        attempting = false;
        progress.pending = blocked && !abandoned;
      }
    };
    const abandon = (reason: unknown, first: boolean) => {
      task.abandon?.(reason, first);
      abandoned = true;
      // If a user's code has cancelled the task from inside an attempt, that attempt may still send a value.
      progress.pending = attempting;
    };
    progress.pending = true;
    const sending = this.submit({ ...task, attempt, abandon }, this.minimumWeight, wait);
    // A task that is refused, as when its signal has aborted already, is neither attempted nor abandoned.
    if (progress.pending && progress.followed) {
      sending.catch(() => {
        progress.pending = false;
      });
    }
    return sending;
  }

  /** What a task counts towards the limit when its size is unknown. */
  protected get minimumWeight(): number {
    return 1;
  }

  /**
   * Runs a task after those that are queued. Unlike a read, it starts at once even if the budget is spent, and only its
   * promise is held back. What a program sends before it exits so does not depend on timing.
   */
  protected submit(task: Task<void>, weight: number, wait: Wait | undefined): Promise<void> {
    const first = this.lane.idle;
    try {
      enterWait(wait);
      if (first && this.lane.attempt(task) !== WOULD_BLOCK) return completed();
    } catch (error) {
      return this.lane.rejected(error, wait);
    }
    return this.enqueue(task, weight, wait, first);
  }

  /** A task that calls `interrupted` if it is cancelled after it may have begun. `size` is as `measure` gives. */
  protected task(attempt: () => undefined | WouldBlock, size: number): Task<void> {
    return {
      attempt,
      abandon: (_, first) => first && this.interrupted(),
      unsent: (first) => size - (first ? this.partlySent : 0),
    };
  }

  protected sendTask(value: T, _wait: Wait | undefined): Task<void> {
    return this.task(() => (this.push(value) === WOULD_BLOCK ? WOULD_BLOCK : undefined), this.measure(value));
  }

  /** Lets a subclass wrap a task that is about to wait in `lane`. */
  protected queued(task: Task<void>, _lane: Lane): Task<void> {
    return task;
  }

  // A task that is `first` has been attempted and may have begun, so it is queued whatever its weight.
  protected enqueue(
    task: Task<void>,
    weight: number,
    wait: Wait | undefined,
    first: boolean,
    lane = this.lane,
  ): Promise<void> {
    if (first || weight === 0 || lane.closed || lane.weight + weight <= this.#queueLimit) {
      return lane.park(this.queued(task, lane), wait, weight, first);
    }
    const reason = `the queue's limit of ${this.#queueLimit} ${this.unit} is reached; await earlier writes, or raise queueLimit`;
    return lane.rejected(systemError('ENOBUFS', lane.name, lane.group.peer, reason), wait);
  }
}

/** The writer behind one of our senders. A user's sender has none, even if it only forwards to one of ours. */
export function writerOf(sender: object): Writer<unknown> | undefined {
  try {
    const writer = (sender as { [WRITER]?: unknown })[WRITER];
    return writer instanceof Writer ? writer : undefined;
  } catch {
    // A user's Proxy around one of our senders can run the getter on itself, and it lacks the private fields.
    return undefined;
  }
}
