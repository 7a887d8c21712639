import { type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { checkInteger } from '@edgewise/core/internal';
import { spend } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import { Batch } from './tracked.js';
import { Writer } from './writer.js';

/** A sender made of functions. */
export class FunctionWriter<T> extends Writer<T> {
  readonly #push: (value: T) => unknown;
  readonly #pushMany: ((values: readonly T[], start: number) => number | WouldBlock) | undefined;

  constructor(
    lane: Lane,
    queueLimit: number,
    push: (value: T) => unknown,
    pushMany?: (values: readonly T[], start: number) => number | WouldBlock,
  ) {
    super(lane, queueLimit, 'values');
    this.#push = push;
    this.#pushMany = pushMany;
  }

  protected push(value: T): unknown {
    return this.#push(value);
  }

  // Only an array is batched: a generator may fill the same buffer for each value.
  protected override sendIterable(iterable: Iterable<T>, wait: Wait | undefined): Promise<void> {
    const values = iterable instanceof Batch ? iterable.values : iterable;
    if (this.#pushMany === undefined || !Array.isArray(values)) return super.sendIterable(iterable, wait);
    const pushMany = iterable instanceof Batch ? iterable.track(this.#pushMany) : this.#pushMany;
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
