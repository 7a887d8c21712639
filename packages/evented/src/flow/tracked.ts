// `sendAll` rejects without saying how far it got. These iterables learn that from the sender, so that what
// it had not begun on can go back to where it came from. A sender that tells nothing has begun on all it took.
import { WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { codeOf } from '@edgewise/core/internal';

// After any other failure the value itself may be at fault, and would fail every further attempt too.
const SENDER_GONE = new Set<unknown>(['EBADF', 'EPIPE', 'ECONNRESET', 'ECONNREFUSED', 'ENOTCONN']);

/** An iterable that a sender tells where it stopped. */
export abstract class Tracked<T> implements Iterable<T> {
  abstract [Symbol.iterator](): Iterator<T>;

  /** The value that was taken last is the last to be sent, and only `sent` bytes of it: 0, some, or Infinity. */
  abstract abandoned(sent: number): void;

  /** Sending the value that was taken last has thrown. */
  failed(error: unknown, sent: number): void {
    if (SENDER_GONE.has(codeOf(error))) this.abandoned(sent);
  }
}

/**
 * Hears that the values from `index` on were not sent, apart from `sent` bytes of the first. That is
 * Infinity if those are not the value's own bytes. It may hear again, of an earlier index.
 */
export type OnUnsent = (index: number, sent: number) => void;

/** Values for one `sendAll`, whose owner wants back those that are not sent. */
export abstract class Returnable<T> extends Tracked<T> {
  /** How many values the sender has taken. */
  protected taken = 0;
  protected stopped = false;
  /** How many values have gone whole, as far as the sender has told. It is exact once a `Writer` has failed. */
  finished = 0;
  readonly #onUnsent: OnUnsent;

  constructor(onUnsent: OnUnsent) {
    super();
    this.#onUnsent = onUnsent;
  }

  // Written by hand, since resuming a generator costs more than encoding a short line.
  abstract next(): IteratorResult<T, undefined>;

  [Symbol.iterator](): Iterator<T> {
    return this;
  }

  abandoned(sent: number): void {
    this.finished = sent === Infinity ? this.taken : this.taken - 1;
    this.stopAt(this.taken - 1, sent);
  }

  override failed(error: unknown, sent: number): void {
    this.finished = this.taken - 1;
    super.failed(error, sent);
  }

  /** Gives the sender no more, and reports all that it has not taken as unsent. */
  recall(): void {
    this.stopAt(this.taken, 0);
  }

  stopAt(index: number, sent: number): void {
    this.stopped = true;
    this.taken = sent > 0 ? index + 1 : index;
    this.#onUnsent(index, sent);
  }
}

export type PushMany<T> = (values: readonly T[], start: number) => number | WouldBlock;

const BATCH = Symbol('batch');

/** The batch that an array from `asArray` stands for. Any other iterable is returned as it is. */
export function unwrapBatch<T>(values: Iterable<T>): Iterable<T> {
  return (values as { [BATCH]?: ReturnableArray<T> })[BATCH] ?? values;
}

/**
 * A `Returnable` whose values are all there from the start, so that a sender can take several at once. A sender of
 * the user's may pass it to several others, or get over a failure, so nothing is reported before it is recalled.
 */
export class ReturnableArray<T> extends Returnable<T> {
  /** How often it has been gone through. Only once can be followed; after that, all counts as begun. */
  #passes = 0;
  readonly #size: number;
  #recalled = false;
  #stoppedAt: [index: number, sent: number] | undefined = undefined;

  constructor(
    readonly values: readonly T[],
    onUnsent: OnUnsent,
  ) {
    super(onUnsent);
    this.#size = values.length;
  }

  /** The batch for a sender, which may be a user's that expects an array. Reading it by index cannot be followed. */
  asArray(): readonly T[] {
    const get = (values: readonly T[], key: string | symbol) => {
      if (key === BATCH) return this;
      if (key === Symbol.iterator) return () => this[Symbol.iterator]();
      if (typeof key === 'string' && key !== 'length' && Object.hasOwn(values, key)) this.#passes = 2;
      return Reflect.get(values, key);
    };
    return new Proxy(this.values, { get });
  }

  next(): IteratorResult<T, undefined> {
    if (this.stopped || this.taken >= this.values.length) return { value: undefined, done: true };
    return { value: this.values[this.taken++], done: false };
  }

  override [Symbol.iterator](): Iterator<T> {
    return this.#passes++ === 0 ? this : this.values[Symbol.iterator]();
  }

  override recall(): void {
    this.#recalled = true;
    this.stopAt(...(this.#stoppedAt ?? [this.taken, 0]));
  }

  override stopAt(index: number, sent: number): void {
    if (!this.#recalled) this.#stoppedAt = [index, sent];
    else if (this.#passes > 1) super.stopAt(this.#size, 0);
    else super.stopAt(index, sent);
  }

  /** Wraps the function that sends several of `values`, to follow its progress. */
  track(pushMany: PushMany<T>): PushMany<T> {
    if (this.#passes++ > 0) return pushMany;
    return (values, start) => {
      if (this.stopped) return WOULD_BLOCK;
      // The function may be a user's, which may cancel the call before it tells how many it took.
      this.taken = values.length;
      let count: number | WouldBlock = 0;
      try {
        count = pushMany(values, start);
        if (count !== WOULD_BLOCK) this.finished = start + count;
        return count;
      } catch (error) {
        count = SENDER_GONE.has(codeOf(error)) ? 0 : 1;
        throw error;
      } finally {
        this.taken = start + (count === WOULD_BLOCK ? 0 : count);
        if (this.stopped) this.stopAt(this.taken, 0);
      }
    };
  }
}
