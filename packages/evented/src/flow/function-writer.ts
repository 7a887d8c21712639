import type { Wait, WouldBlock } from '@edgewise/core';
import { checkInteger, WOULD_BLOCK } from '@edgewise/core/internal';
import { spend } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import type { MapError, Task } from '../reactor/waiter.js';
import { newProgress, noteFailure, type Progress } from './progress.js';
import { Writer } from './writer.js';

/** Sends some of `values`, from `start` on, and returns how many. */
export type PushMany<T> = (values: readonly T[], start: number) => number | WouldBlock;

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

  // Only an array is sent several values at a time, because a generator may fill the same buffer for each value.
  protected override sendIterable(
    values: Iterable<T>,
    wait: Wait | undefined,
    progress?: Progress,
  ): Promise<void> {
    const pushMany = this.#pushMany;
    if (pushMany && Array.isArray(values)) return this.sendArray(values, pushMany, wait, progress);
    return super.sendIterable(values, wait, progress);
  }

  protected sendArray(
    values: readonly T[],
    pushMany: PushMany<T>,
    wait: Wait | undefined,
    progress = newProgress(),
  ): Promise<void> {
    const attempt = () => {
      try {
        while (progress.sent < values.length) {
          const count = pushMany(values, progress.sent);
          if (count === WOULD_BLOCK) return count;
          progress.sent += checkInteger('the result of batch', count, 1, values.length - progress.sent);
          this.lane.advance();
          if (progress.sent < values.length && (wait?.signal?.aborted || !spend())) return this.lane.pause();
        }
        return undefined;
      } catch (error) {
        noteFailure(progress, error);
        throw error;
      }
    };
    return this.submitBatch({ attempt, unsent: () => values.length - progress.sent }, wait, progress);
  }
}
