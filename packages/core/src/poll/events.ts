import { checkInteger, rangeError, typeError } from '../errors/arguments.js';
import type { Ready } from '../operation/ready.js';
import type { Entry } from '../pollable/entry.js';
import { EventBatch } from '../pollable/event-batch.js';

const MAX_CAPACITY = 1 << 20;

/** What one source is ready for. */
export interface PollEvent {
  readonly token: number;
  readonly ready: Ready;
}

/** @internal */
export let batchOf: (events: Events) => EventBatch<number>;

/**
 * The events of the last poll. Reuse one from poll to poll: `token(i)` and `ready(i)` allocate nothing.
 *
 * An event whose source has since been deregistered, reregistered or closed is void: `ready(i)` gives
 * `Ready.NONE` and iteration skips it.
 */
export class Events implements Iterable<PollEvent> {
  readonly #batch: EventBatch<number>;

  static {
    batchOf = (events) => {
      if (typeof events === 'object' && events !== null && #batch in events) return events.#batch;
      throw typeError('events', 'an Events', events);
    };
  }

  /** @param capacity The most events that one poll returns, up to 2²⁰. The rest wait for the next. */
  constructor(capacity = 1024) {
    this.#batch = new EventBatch(checkInteger('capacity', capacity, 1, MAX_CAPACITY));
  }

  get capacity(): number {
    return this.#batch.capacity;
  }

  /** How many events the last poll gave, void ones included. */
  get length(): number {
    return this.#batch.length;
  }

  /** The token that the source of an event was registered with. */
  token(index: number): number {
    return this.#entry(index).token;
  }

  /** What the source of an event is ready for. */
  ready(index: number): Ready {
    return this.#entry(index).live ? this.#batch.ready[index] : 0;
  }

  /** Forgets the events, as each poll does first. */
  clear(): void {
    this.#batch.clear();
  }

  *[Symbol.iterator](): IterableIterator<PollEvent> {
    for (let i = 0; i < this.length; i++) {
      const ready = this.ready(i);
      if (ready !== 0) yield { token: this.token(i), ready };
    }
  }

  #entry(index: number): Entry<number> {
    const entry = this.#batch.entries[checkInteger('index', index)];
    if (entry) return entry;
    throw rangeError('index', `below the length, ${this.length}`, index);
  }
}
