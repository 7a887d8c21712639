import type { Wait } from '@edgewise/core';
import {
  armWait,
  checkChoice,
  checkLimit,
  checkObject,
  checkWait,
  clearTimeout,
  Queue,
  setTimeout,
  systemError,
  timeoutError,
  typeError,
} from '@edgewise/core/internal';
import { from, type Observable, type ObservableInput, Subscription } from 'rxjs';
import { rejectWithAwaiters } from '../reactor/settling.js';
import { subscribeWithin } from './subscribe-within.js';

/** `timeout` applies to each value. */
export interface IterateOptions extends Wait {
  /** The most values that may wait for the loop. Defaults to 1,024. */
  readonly capacity?: number | undefined;
  /** What happens to a value beyond `capacity`. By default it ends the loop with `ENOBUFS`, after the values that are waiting. */
  readonly overflow?: 'error' | 'drop-oldest' | 'drop-newest' | undefined;
}

type Step<T> = IteratorResult<T, undefined>;

/**
 * An Observable for `for await`. Each loop subscribes when it starts and unsubscribes when it ends, however
 * it ends; values that are waiting then are dropped. An Observable cannot be slowed down, hence `capacity`.
 *
 * @example
 * for await (const tick of iterate(interval(10), { capacity: 1, overflow: 'drop-oldest' })) await draw(tick);
 */
export function iterate<T>(observable: ObservableInput<T>, options: IterateOptions = {}): AsyncIterable<T> {
  const source = toObservable(observable);
  const { capacity = 1024, overflow = 'error', signal, timeout } = checkObject('options', options);
  checkWait(options);
  checkLimit('capacity', capacity);
  checkChoice('overflow', overflow, ['error', 'drop-oldest', 'drop-newest']);
  return { [Symbol.asyncIterator]: () => new Iteration(source, { capacity, overflow, signal, timeout }) };
}

function toObservable<T>(input: ObservableInput<T>): Observable<T> {
  try {
    return from(input);
  } catch {
    throw typeError('observable', 'an Observable, or something that RxJS can make one of', input);
  }
}

class Iteration<T> implements AsyncIterableIterator<T> {
  readonly #options: IterateOptions & { readonly capacity: number };
  readonly #running = new Subscription();
  /** The calls of `next` that are waiting for a value. */
  readonly #readers = new Queue<(step: Step<T> | Promise<Step<T>>) => void>();
  readonly #values = new Queue<T>();
  /** The error that the loop gets once it has had the waiting values. */
  #failure: { error: unknown } | undefined = undefined;

  constructor(source: Observable<T>, options: IterateOptions & { readonly capacity: number }) {
    this.#options = options;
    this.#subscribe(source);
  }

  next(): Promise<Step<T>> {
    if (this.#values.length > 0) return Promise.resolve({ value: this.#values.shift(), done: false });
    if (this.#running.closed) return this.#last();
    const { signal, timeout = Infinity } = this.#options;
    return new Promise((resolve, reject) => {
      const fail = (error: unknown) =>
        error === signal?.reason ? reject(error) : rejectWithAwaiters(resolve, reject, error);
      const expire = () => this.#abandon({ error: timeoutError('iterate', timeout) });
      const timer = timeout === Infinity ? undefined : setTimeout(expire, timeout);
      this.#readers.push((step) => {
        clearTimeout(timer);
        if (step instanceof Promise) step.then(resolve, fail);
        else resolve(step);
      });
    });
  }

  /** Unsubscribes at once, and ends any `next()` that is pending. */
  return(): Promise<Step<T>> {
    this.#abandon(undefined);
    return this.#last();
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #subscribe(source: Observable<T>): void {
    const { signal } = this.#options;
    const abort = (error: unknown) => this.#abandon({ error });
    if (signal?.aborted) abort(signal.reason);
    if (this.#running.closed) return;
    this.#running.add(armWait({ signal }, abort, () => {}));
    subscribeWithin(this.#running, source, {
      next: (value) => this.#add(value),
      error: (error) => this.#end({ error }),
      complete: () => this.#end(undefined),
    });
  }

  #add(value: T): void {
    const { capacity, overflow } = this.#options;
    if (this.#readers.length > 0) this.#readers.shift()({ value, done: false });
    else if (this.#values.length < capacity) this.#values.push(value);
    else if (overflow === 'drop-oldest') {
      this.#values.shift();
      this.#values.push(value);
    } else if (overflow === 'error') {
      const reason = `the loop is more than ${capacity} values behind; raise capacity, or set overflow`;
      this.#end({ error: systemError('ENOBUFS', 'iterate', undefined, reason) });
    }
  }

  #abandon(failure: { error: unknown } | undefined): void {
    this.#values.clear();
    this.#end(failure);
  }

  #end(failure: { error: unknown } | undefined): void {
    this.#failure = failure;
    while (this.#readers.length > 0) this.#readers.shift()(this.#last());
    this.#running.unsubscribe();
  }

  #last(): Promise<Step<T>> {
    const failure = this.#failure;
    this.#failure = undefined;
    return failure ? Promise.reject(failure.error) : Promise.resolve({ value: undefined, done: true });
  }
}
