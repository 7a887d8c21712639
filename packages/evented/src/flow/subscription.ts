import { AsyncResource } from 'node:async_hooks';
import type { End, WouldBlock } from '@edgewise/core';
import { checkObject, throwLater, WOULD_BLOCK } from '@edgewise/core/internal';
import { spend } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import { isValue } from '../reactor/result.js';
import { Waiter } from '../reactor/waiter.js';
import type { Reader } from './reader.js';
import type { Observer } from './receiver.js';

/**
 * A waiter that stays in its lane and emits each value as it is pulled. It holds none in advance, so
 * unsubscribing, even in the middle of a batch, leaves the rest for the next reader.
 */
class Subscription<T> extends Waiter {
  readonly #reader: Reader<T>;
  readonly #observer: Partial<Observer<T>>;
  /** Gives the observer the `AsyncLocalStorage` context that it subscribed in. */
  readonly #context = new AsyncResource('EDGEWISE_SUBSCRIPTION');

  constructor(reader: Reader<T>, observer: Partial<Observer<T>>) {
    super(0);
    this.#reader = reader;
    this.#observer = observer;
  }

  get home(): Lane {
    return this.#reader.lane;
  }

  attempt(): boolean {
    return this.#context.runInAsyncScope(this.#emitReady, this);
  }

  cancel(reason: unknown): void {
    this.#tell(() => (this.#observer.error ? this.#observer.error(reason) : throwLater(reason)));
  }

  close(): void {
    this.#tell(() => this.#observer.complete?.());
  }

  #emitReady(): boolean {
    const lane = this.lane as Lane;
    do {
      let value: T | WouldBlock | End;
      try {
        value = this.#reader.next();
      } catch (error) {
        lane.cancel(this, lane.attribute(error));
        return true;
      }
      if (!isValue(value)) {
        if (value === WOULD_BLOCK) return false;
        if (this.lane === undefined) return true;
        lane.remove(this);
        this.close();
        return true;
      }
      try {
        this.#observer.next?.(value);
      } catch (error) {
        throwLater(error);
      }
    } while (this.lane === lane && lane.single && spend());
    if (this.lane === lane) lane.rotate(this);
    return true;
  }

  #tell(notify: () => void): void {
    try {
      this.#context.runInAsyncScope(notify);
    } catch (error) {
      throwLater(error);
    }
  }
}

/** No value is emitted before this returns, so the subscriber can always unsubscribe in time. */
export function subscribe<T>(reader: Reader<T>, observer: Partial<Observer<T>>): { unsubscribe(): void } {
  const subscription = new Subscription(reader, checkObject('observer', observer));
  const { lane } = reader;
  if (lane.idle) lane.serveSoon();
  lane.add(subscription);
  return { unsubscribe: () => lane.withdraw(subscription) };
}
