import type { Wait, WouldBlock } from '@edgewise/core';
import { checkString, now, Ready, restOfWait, WOULD_BLOCK } from '@edgewise/core/internal';
import { spend } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import { wouldBlock } from '../reactor/result.js';
import type { Task } from '../reactor/waiter.js';
import type { Destinations } from './destinations.js';
import { FunctionWriter, type PushMany, type WriterFunctions } from './function-writer.js';
import type { Progress } from './progress.js';

/** A sender whose values each have a destination. A destination that is full holds up only the sends to itself. */
export class DestinationWriter<T> extends FunctionWriter<T> {
  readonly #destinations: Destinations;
  readonly #destinationOf: (value: T) => string;
  readonly #pushMany: PushMany<T> | undefined;

  constructor(
    lane: Lane,
    queueLimit: number,
    functions: WriterFunctions<T>,
    destinations: Destinations,
    destinationOf: (value: T) => string,
  ) {
    super(lane, queueLimit, { ...functions, pushMany: (values, start) => this.#pushSome(values, start) });
    this.#destinations = destinations;
    this.#destinationOf = (value) => checkString('the result of destination', destinationOf(value));
    this.#pushMany = functions.pushMany;
  }

  override flush(wait?: Wait): Promise<void> {
    if (this.#destinations.idle) return super.flush(wait);
    const task = this.#destinations.flushing();
    return task.lane.run(task, wait);
  }

  protected override push(value: T): unknown {
    const destinations = this.#destinations;
    const open = destinations.clear || destinations.isOpen(this.#destinationOf(value));
    this.#assumeRoom();
    return this.#noting(open ? super.push(value) : WOULD_BLOCK, value);
  }

  protected override enqueue(task: Task<void>, weight: number, wait: Wait | undefined, first: boolean) {
    const lane = (first && this.#destinations.laneOf()) || this.lane;
    return super.enqueue(task, weight, wait, lane === this.lane ? first : lane.idle, lane);
  }

  protected override queued(task: Task<void>, lane: Lane): Task<void> {
    return this.#destinations.route(task, lane);
  }

  // From the first value that is refused, an array goes on as one send for each destination. An array whose progress
  // is followed stays in order instead, since one count could not tell which of its values had been sent.
  protected override sendArray(
    values: readonly T[],
    pushMany: PushMany<T>,
    wait: Wait | undefined,
    progress?: Progress,
  ): Promise<void> {
    if (progress) return super.sendArray(values, pushMany, wait, progress);
    const began = wait?.timeout === undefined ? 0 : now();
    let parts: Promise<PromiseSettledResult<void>[]> | undefined;
    const pushOrSplit: PushMany<T> = (_, start) => {
      const count = this.#pushSome(values, start);
      if (!wouldBlock(count)) return count;
      parts = Promise.allSettled(this.#split(values.slice(start), restOfWait(wait, began)));
      return values.length - start;
    };
    return super.sendArray(values, pushOrSplit, wait).then(async () => {
      for (const part of (await parts) ?? []) if (part.status === 'rejected') throw part.reason;
    });
  }

  #split(values: T[], wait: Wait | undefined): Promise<void>[] {
    const groups = new Map<string, T[]>();
    for (const value of values) {
      const destination = this.#destinationOf(value);
      if (!groups.get(destination)?.push(value)) groups.set(destination, [value]);
    }
    return Array.from(groups, ([destination, group]) => {
      const lane = this.#destinations.laneOf(destination) as Lane;
      let sent = 0;
      const attempt = () => {
        while (!wouldBlock(this.push(group[sent]))) {
          if (++sent === group.length) return undefined;
          this.lane.advance();
          if (!spend()) break;
        }
        return WOULD_BLOCK;
      };
      lane.serveSoon();
      return super.enqueue({ attempt, unsent: () => group.length - sent }, 1, wait, lane.idle, lane);
    });
  }

  #pushSome(values: readonly T[], start: number): number | WouldBlock {
    if (!this.#pushMany || !this.#destinations.clear)
      return wouldBlock(this.push(values[start])) ? WOULD_BLOCK : 1;
    this.#assumeRoom();
    return this.#noting(this.#pushMany(values, start), values[start]);
  }

  // A refusal has cleared the source's readiness, but one destination's lack of room says nothing of the others.
  #assumeRoom(): void {
    this.lane.ready |= Ready.WRITABLE;
  }

  #noting<R>(result: R, value: T): R {
    this.#destinations.refusedBy(wouldBlock(result) ? this.#destinationOf(value) : undefined);
    return result;
  }
}
