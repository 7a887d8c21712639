import { systemError } from '@edgewise/core/internal';
import { newProgress } from '../flow/progress.js';
import type { Sender } from '../flow/sender.js';
import type { Member } from './audience.js';
import { Backlog } from './backlog.js';
import type { Batch, Item } from './batch.js';
import { Conflated } from './conflated.js';
import { Link } from './link.js';
import type { Overflow } from './outlet.js';

/** Larger batches save system calls. Row: broadcast-1000. */
const LARGEST_BATCH = 4096;

/** What the queue of an outlet needs of its Fanout. */
export interface QueueOwner<T> {
  readonly queueLimit: number;
  /** Hears that a queue has been given values, so that the next `flush` concerns it. */
  used(queue: OutletQueue<T>): void;
  /** Hears that a send or a flush that was held back may be able to go on. */
  progressed(): void;
}

/** A call of the sender whose promise has not settled, and what its values count as so far. */
interface Write<T> {
  readonly items: readonly Item<T>[];
  countedAs: 'queued' | 'sent' | 'dropped';
}

/** The queue in front of one sender. It writes a batch at a time, applies `overflow`, and accounts for every value. */
export class OutletQueue<T> implements Member<T> {
  readonly counts = { sent: 0, dropped: 0, queued: 0 };
  readonly link: Link<T>;
  /** At most half of the capacity, so that the next batch can gather while one is being written. */
  readonly batchSize: number;
  readonly done: Promise<Error | undefined>;
  ended = false;
  readonly #owner: QueueOwner<T>;
  #resolveDone: ((cause: Error | undefined) => void) | undefined = undefined;
  #onEnd: (() => void) | undefined = undefined;
  #backlog = new Backlog<T>();
  #conflated: Conflated<T> | undefined = undefined;
  #writing: Write<T> | undefined = undefined;
  /** Whether `serve` is running. The sender may be a user's code, which may call back in. */
  #serving = false;
  /** Whether the sender has been given anything since it was last flushed. */
  #unflushed = false;

  constructor(
    owner: QueueOwner<T>,
    readonly sender: Sender<T>,
    readonly overflow: Overflow,
    readonly capacity: number,
  ) {
    this.#owner = owner;
    this.done = new Promise((resolve) => {
      this.#resolveDone = resolve;
    });
    this.link = new Link(sender);
    this.batchSize = Math.min(Math.ceil(capacity / 2), LARGEST_BATCH);
  }

  /** Begins to watch the sender. `onEnd` is called when the outlet ends, which may be at once. */
  start(onEnd: () => void): void {
    this.#onEnd = onEnd;
    this.link.watch((cause) => this.#fail(cause));
  }

  get room(): number {
    const free = this.capacity - this.counts.queued;
    if (this.overflow === 'wait') return free;
    return this.overflow === 'remove' ? Math.max(free, 0) + 1 : Infinity;
  }

  get fallingBehind(): boolean {
    return (
      this.overflow !== 'wait' &&
      this.#writing !== undefined &&
      this.counts.queued < this.capacity &&
      this.link.busy
    );
  }

  enqueue(batch: Batch<T>): void {
    if (this.ended) {
      this.counts.dropped += batch.length;
      return;
    }
    this.counts.queued += batch.length;
    this.#backlog.push(batch);
    this.#owner.used(this);
  }

  serve(): void {
    this.#writeUntil(this.overflow === 'wait' ? Infinity : this.capacity);
  }

  /** Writes what it can now. Returns whether a flush need not wait for this outlet any longer. */
  flush(): boolean {
    if (this.overflow !== 'wait') {
      this.#writeUntil(0);
      return true;
    }
    this.serve();
    if (this.#writing === undefined && this.#unflushed && !this.ended) {
      this.#unflushed = false;
      this.#writing = { items: [], countedAs: 'queued' };
      this.#follow(this.#writing, (async () => this.sender.flush())(), { sent: 0 });
    }
    return this.#writing === undefined && this.counts.queued === 0;
  }

  /** Drops all that is queued, and all that is enqueued from now on. */
  end(cause: Error | undefined): void {
    if (this.ended) return;
    this.ended = true;
    const { counts } = this;
    const droppedBefore = counts.dropped;
    const writing = this.#writing;
    this.#onEnd?.();
    this.#resolveDone?.(cause);
    this.#move(counts.queued, 'queued', 'dropped');
    if (writing) writing.countedAs = 'dropped';
    this.#writing = this.#conflated = undefined;
    this.#backlog = new Backlog();
    this.link.unwatch();
    // The batch that is being written may yet arrive whole. Any other value that is dropped here is lost.
    if (counts.dropped - droppedBefore > (writing?.items.length ?? 0)) this.link.markCutShort();
  }

  /** Where the oldest values are that are not being written. Undefined if there are none. */
  get #next(): Backlog<T> | Conflated<T> | undefined {
    if (this.#conflated?.length) return this.#conflated;
    return this.#backlog.length > 0 ? this.#backlog : undefined;
  }

  /** Writes for as long as the sender is known to be free. With more than `most` queued, it also asks the sender. */
  #writeUntil(most: number): void {
    if (this.#serving) return;
    this.#serving = true;
    for (let next = this.#next; next !== undefined; next = this.#next) {
      if (this.#writing === undefined) this.#write(next.take(this.batchSize));
      else if (this.counts.queued <= most || !this.#catchUp(this.#writing, next)) break;
    }
    this.#serving = false;
    if (this.counts.queued > this.capacity) this.#applyOverflow(this.counts.queued - this.capacity);
  }

  #write(batch: Batch<T>): void {
    const progress = newProgress();
    this.#unflushed = true;
    // It is set first, since the sender may remove the outlet during the call.
    const write: Write<T> = { items: batch.items, countedAs: 'queued' };
    this.#writing = write;
    const writing = this.link.write(batch, progress);
    if (writing === undefined) this.#finish(write);
    else this.#follow(write, writing, progress);
  }

  /** Accounts for a write when its promise settles. */
  #follow(write: Write<T>, writing: Promise<void>, progress: { sent: number }): void {
    writing.then(
      () => {
        this.#finish(write);
        this.serve();
      },
      (error) => {
        this.#move(progress.sent, write.countedAs, 'sent');
        this.#move(write.items.length - progress.sent, write.countedAs, 'dropped');
        if (this.#writing === write) this.#writing = undefined;
        if (write.items.length > 0) this.link.markCutShort();
        this.#fail(error);
      },
    );
  }

  #finish(write: Write<T>): void {
    this.#move(write.items.length, write.countedAs, 'sent');
    write.countedAs = 'sent';
    if (this.#writing === write) this.#writing = undefined;
    if (this.overflow === 'wait') this.#owner.progressed();
  }

  // A sender may have finished a write whose promise cannot settle until the producer's loop is over. That is no
  // reason to drop a value. `trySend` tells whether it is so, since it takes a value only when nothing is queued.
  #catchUp(write: Write<T>, next: Backlog<T> | Conflated<T>): boolean {
    try {
      if (this.link.busy || !this.sender.trySend(next.first)) return false;
    } catch (error) {
      this.#fail(error);
      return false;
    }
    next.take(1);
    this.#move(1, this.ended ? 'dropped' : 'queued', 'sent');
    this.#finish(write);
    return true;
  }

  #applyOverflow(excess: number): void {
    const backlog = this.#backlog;
    if (this.overflow === 'drop-oldest') {
      // With a capacity of 1, the newest value is kept beside the one that is being written.
      const count = Math.min(excess, backlog.length - 1);
      backlog.dropOldest(count);
      this.#move(count, 'queued', 'dropped');
    } else if (this.overflow === 'drop-newest') {
      backlog.dropNewest(excess);
      this.#move(excess, 'queued', 'dropped');
    } else if (this.overflow === 'conflate') this.#conflate();
    else if (this.overflow === 'remove') this.#giveUp(`its capacity of ${this.capacity} values`);
  }

  #conflate(): void {
    const backlog = this.#backlog;
    // Values are left over only while a write is pending.
    const writing = (this.#writing as Write<T>).items;
    const { queueLimit } = this.#owner;
    this.#conflated ??= new Conflated();
    const conflated = this.#conflated;
    while (backlog.length > 0) conflated.add(backlog.takeFromFirst(Infinity), this.capacity - writing.length);
    this.#move(this.counts.queued - writing.length - conflated.length, 'queued', 'dropped');
    if (conflated.exceeds(queueLimit, writing))
      this.#giveUp(`the Fanout's queueLimit of ${queueLimit} topics`);
  }

  /** Ends the outlet because of its sender, which may have thrown anything. */
  #fail(error: unknown): void {
    const isError = typeof (error as Error | undefined)?.message === 'string';
    this.end(isError ? (error as Error) : new Error("The outlet's sender failed", { cause: error }));
  }

  #giveUp(limit: string): void {
    this.end(systemError('ENOBUFS', 'send', undefined, `the outlet fell behind by more than ${limit}`));
  }

  #move(count: number, from: Write<T>['countedAs'], to: Write<T>['countedAs']): void {
    this.counts[from] -= count;
    this.counts[to] += count;
  }
}
