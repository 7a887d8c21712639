import { type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import {
  checkLimit,
  closedError,
  enterWait,
  queueMicrotask,
  systemError,
  throwLater,
  typeError,
} from '@edgewise/core/internal';
import { spend } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import { wouldBlock } from '../reactor/result.js';
import { completed } from '../reactor/scheduler.js';
import type { Task } from '../reactor/waiter.js';
import { pump } from './pump.js';
import type { Sender } from './sender.js';
import { Tracked, unwrapBatch } from './tracked.js';
import { WriterInquiry } from './writer-inquiry.js';

const FINISHED = { done: true, value: undefined } as const;

/** The one implementation of `Sender`. A subclass supplies a lane and a non-blocking `push`. */
export abstract class Writer<T> implements Sender<T> {
  #queueLimit: number;
  /** How many bytes have been written, where a value can be sent in part. */
  bytesSent = 0;

  /** @param unit What the limit counts, for the error. */
  constructor(
    readonly lane: Lane,
    queueLimit: number,
    readonly unit: string,
  ) {
    this.#queueLimit = checkLimit('queueLimit', queueLimit);
  }

  get queueLimit(): number {
    return this.#queueLimit;
  }

  set queueLimit(limit: number) {
    this.#queueLimit = checkLimit('queueLimit', limit);
  }

  /** After `WOULD_BLOCK` it is called again with the same value, unless `interrupted` is. */
  protected abstract push(value: T): unknown;

  /** Hears that the send at the head of the queue has been cancelled. */
  protected interrupted(): void {}

  /** What a queued value counts towards the limit. */
  protected weigh(_value: T): number {
    return 1;
  }

  send(value: T, wait?: Wait): Promise<void> {
    const first = this.lane.idle;
    try {
      enterWait(wait);
      if (first && !wouldBlock(this.push(value))) return completed();
    } catch (error) {
      return Promise.reject(error);
    }
    return this.enqueue(this.sendTask(value, wait), this.weigh(value), wait, first);
  }

  trySend(value: T): boolean {
    const { lane } = this;
    if (lane.closed) throw closedError(lane.name);
    if (!lane.idle) return false;
    lane.group.refresh(lane);
    return this.push(value) !== WOULD_BLOCK;
  }

  sendAll(values: Iterable<T> | AsyncIterable<T>, wait?: Wait): Promise<void> {
    return sendEach(this.lane, values, wait, (each, until) => this.sendIterable(each, until));
  }

  flush(wait?: Wait): Promise<void> {
    if (wait instanceof WriterInquiry) return wait.answer(this);
    return this.submit({ attempt() {} }, 0, wait);
  }

  /** Sends all of an iterable as one task. */
  protected sendIterable(values: Iterable<T>, wait: Wait | undefined): Promise<void> {
    let iterator: Iterator<T> | undefined;
    let step: IteratorResult<T> | undefined;
    const tracked = values instanceof Tracked ? values : undefined;
    let sentBefore = 0;
    let running = false;
    const release = () => {
      try {
        iterator?.return?.();
      } catch (error) {
        throwLater(error);
      }
    };
    const pushAll = () => {
      iterator ??= values[Symbol.iterator]();
      do {
        if (step === undefined) sentBefore = this.bytesSent;
        step ??= iterator.next();
        if (step.done) return undefined;
        try {
          // The iterator is a user's code, which may have closed the handle.
          if (this.lane.closed) throw closedError(this.lane.name);
          if (this.push(step.value) === WOULD_BLOCK) return WOULD_BLOCK;
        } catch (error) {
          tracked?.failed(error, this.bytesSent - sentBefore);
          step = FINISHED;
          release();
          throw error;
        }
        step = undefined;
        this.lane.advance();
      } while (spend());
      return this.lane.pause();
    };
    const attempt = () => {
      running = true;
      try {
        return pushAll();
      } finally {
        running = false;
      }
    };
    const report = () => {
      if (iterator && !step?.done) tracked?.abandoned(step ? this.bytesSent - sentBefore : Infinity);
    };
    const abandon = (_: unknown, first: boolean) => {
      if (first) this.interrupted();
      // A push that is running may yet succeed.
      if (running) queueMicrotask(report);
      else report();
      // The iterator itself may be what is running.
      queueMicrotask(release);
    };
    return this.submit({ attempt, abandon }, this.minimumWeight, wait);
  }

  /** What a task counts towards the limit when its size is unknown. */
  protected get minimumWeight(): number {
    return 1;
  }

  /**
   * Runs a task in its turn. Unlike a read it starts at once even if the budget is spent, and only its
   * promise is held back, so that what a program sends before it exits does not depend on timing.
   */
  protected submit(task: Task<void>, weight: number, wait: Wait | undefined): Promise<void> {
    const first = this.lane.idle;
    try {
      enterWait(wait);
      if (first && this.lane.attempt(task) !== WOULD_BLOCK) return completed();
    } catch (error) {
      return Promise.reject(error);
    }
    return this.enqueue(task, weight, wait, first);
  }

  /** A task that calls `interrupted` if it is cancelled after it may have begun. */
  protected task(attempt: () => undefined | WouldBlock): Task<void> {
    return { attempt, abandon: (_, first) => first && this.interrupted() };
  }

  protected sendTask(value: T, _wait: Wait | undefined): Task<void> {
    return this.task(() => (this.push(value) === WOULD_BLOCK ? WOULD_BLOCK : undefined));
  }

  /** Gives what waits in a lane for a task. */
  protected queued(task: Task<void>, _lane: Lane): Task<void> {
    return task;
  }

  // The first is always taken, whatever its size: it may have begun.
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
    return Promise.reject(systemError('ENOBUFS', lane.name, undefined, reason));
  }
}

/** `sendAll`, given the way to send a synchronous iterable. */
export function sendEach<T>(
  lane: Lane,
  values: Iterable<T> | AsyncIterable<T>,
  wait: Wait | undefined,
  sendIterable: (values: Iterable<T>, wait: Wait | undefined) => Promise<void>,
): Promise<void> {
  // A string or a Buffer is iterable too, but taking it apart is never what was meant.
  if (typeof values === 'object' && values !== null && !ArrayBuffer.isView(values)) {
    if (Symbol.iterator in values) return sendIterable(unwrapBatch(values), wait);
    if (Symbol.asyncIterator in values) return pump(lane, values, wait, sendIterable);
  }
  return Promise.reject(typeError('values', 'an iterable or async iterable of values', values));
}
