import { checkObject, INT32_MAX, rangeError, typeError } from '../errors/arguments.js';
import { closedError } from '../errors/errors.js';
import { READABLE } from '../operation/ready.js';
import { WOULD_BLOCK, type WouldBlock } from '../operation/sentinel.js';
import type { Pollable } from '../pollable/pollable.js';
import { clearTimeout, setTimeout, timerNow } from '../runtime/clock.js';
import { Registration } from './registration.js';
import { type HeapNode, TimeoutHeap } from './timeout-heap.js';

/** One pending value of a `Timer`, by which it can be cancelled. */
export interface Timeout<T> {
  readonly value: T;
  /** When it falls due, on the clock of `performance.now()`. */
  readonly due: number;
}

/** Keeps a pollable readable exactly while the first of some timeouts is due. */
class Alarm<T> {
  readonly timeouts = new TimeoutHeap<T>();
  #timer: NodeJS.Timeout | undefined;
  #firesAt = Infinity;

  constructor(readonly pollable: Pollable) {}

  tick(): number {
    const due = this.timeouts.first?.due ?? Infinity;
    const left = due - timerNow();
    const readiness = left <= 0 ? READABLE : 0;
    if (readiness !== this.pollable.readiness) this.pollable.setReadiness(readiness);
    if (left <= 0) return Infinity;
    // Node's timer is replaced only to make it fire earlier. If it fires too soon, this method just sets it again.
    if (due < this.#firesAt) {
      clearTimeout(this.#timer);
      this.#firesAt = due;
      this.#timer = setTimeout(() => this.#fire(), Math.min(Math.ceil(left), INT32_MAX)).unref();
    }
    return left;
  }

  close(): void {
    clearTimeout(this.#timer);
    this.timeouts.clear();
  }

  #fire(): void {
    this.#firesAt = Infinity;
    this.tick();
  }
}

/**
 * A source of values that fall due. It is readable while one is; take them until `WOULD_BLOCK`.
 * Setting, cancelling and taking cost logarithmic time, and only polling it keeps the process alive.
 */
export class Timer<T> implements Disposable, AsyncDisposable {
  /** The registration through which a poll watches the timer. */
  readonly registration: Registration = new Registration();
  readonly #alarm = new Alarm<T>(this.registration.pollable);

  constructor() {
    this.registration.pollable.clock = this.#alarm;
  }

  /** How many values are pending, due or not. */
  get size(): number {
    return this.#alarm.timeouts.size;
  }

  get closed(): boolean {
    return this.registration.closed;
  }

  /** Makes `value` fall due after `delay` ms, never sooner. */
  set(delay: number, value: T): Timeout<T> {
    if (typeof delay !== 'number') throw typeError('delay', 'a number', delay);
    if (!(delay >= 0 && delay < Infinity)) throw rangeError('delay', 'finite and not negative', delay);
    if (this.closed) throw closedError('set');
    const timeout = this.#alarm.timeouts.add(timerNow() + delay, value);
    if (timeout === this.#alarm.timeouts.first) this.#alarm.tick();
    return timeout;
  }

  /** Withdraws a value. Returns false if it was already taken or cancelled. */
  cancel(timeout: Timeout<T>): boolean {
    const wasFirst = timeout === this.#alarm.timeouts.first;
    const removed = this.#alarm.timeouts.remove(checkObject('timeout', timeout) as HeapNode<T>);
    if (wasFirst) this.#alarm.tick();
    return removed;
  }

  /** Takes the value that has been due longest. Values with one due time come in the order in which they were set. */
  tryReceive(): T | WouldBlock {
    if (this.closed) throw closedError('receive');
    const { first } = this.#alarm.timeouts;
    if (first === undefined || first.due > timerNow()) return WOULD_BLOCK;
    this.cancel(first);
    return first.value;
  }

  /** Drops every pending value, and deregisters it from every poll. */
  close(): void {
    this.registration.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }
}
