import { type Wait, WOULD_BLOCK } from '@edgewise/core';
import { checkInteger } from '@edgewise/core/internal';
import { spend } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import type { MapError, Task } from '../reactor/waiter.js';
import { type PushMany, ReturnableArray } from './tracked.js';
import { Writer } from './writer.js';

export interface WriterFunctions<T> {
  readonly push: (value: T) => unknown;
  readonly pushMany?: PushMany<T> | undefined;
  readonly mapError?: MapError | undefined;
}

/** A sender made of functions. */
export class FunctionWriter<T> extends Writer<T> {
  readonly #push: (value: T) => unknown;
  readonly #pushMany: PushMany<T> | undefined;
  readonly #mapError: MapError | undefined;

  constructor(lane: Lane, queueLimit: number, { push, pushMany, mapError }: WriterFunctions<T>) {
    super(lane, queueLimit, 'values');
    this.#push = push;
    this.#pushMany = pushMany;
    this.#mapError = mapError;
  }

  protected push(value: T): unknown {
    return this.#push(value);
  }

  protected override sendTask(value: T, wait: Wait | undefined): Task<void> {
    const task = super.sendTask(value, wait);
    const mapError = this.#mapError;
    return mapError ? { ...task, explain: (reason) => mapError(reason, wait) } : task;
  }

  // Only an array is batched: a generator may fill the same buffer for each value.
  protected override sendIterable(values: Iterable<T>, wait: Wait | undefined): Promise<void> {
    const pushMany = this.#pushMany;
    if (pushMany && values instanceof ReturnableArray)
      return this.sendBatches(values.values, values.track(pushMany), wait);
    return pushMany && Array.isArray(values)
      ? this.sendArray(values, wait)
      : super.sendIterable(values, wait);
  }

  protected sendArray(values: readonly T[], wait: Wait | undefined): Promise<void> {
    return this.sendBatches(values, this.#pushMany as PushMany<T>, wait);
  }

  protected sendBatches(values: readonly T[], pushMany: PushMany<T>, wait: Wait | undefined): Promise<void> {
    let start = 0;
    const attempt = () => {
      while (start < values.length) {
        const count = pushMany(values, start);
        if (count === WOULD_BLOCK) return count;
        start += checkInteger('the result of batch', count, 1, values.length - start);
        this.lane.advance();
        if (start < values.length && !spend()) return this.lane.pause();
      }
      return undefined;
    };
    return this.submit({ attempt }, 1, wait);
  }
}
