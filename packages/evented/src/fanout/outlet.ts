import { closedError, systemError } from '@edgewise/core/internal';
import { newProgress, type Progress } from '../flow/progress.js';
import { Queue } from '../flow/queue.js';
import type { Sender } from '../flow/sender.js';
import { writerOf } from '../flow/writer.js';
import { exhaust } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import type { BatchWriter, SharedFrames } from './shared-frames.js';
import type { ShortBatches } from './short-batches.js';

/** One sender of a `Fanout`. Every value that it was due counts in `sent`, `dropped` or `queued`. */
export interface Outlet {
  /** How many values its sender has taken. */
  readonly sent: number;
  /**
   * How many were given up: for want of room, or because they were queued when the outlet was removed. A sender
   * not made by Edgewise does not tell how far a failed `sendAll` got, so all of that batch count here.
   */
  readonly dropped: number;
  /** How many are waiting, those of the batch that is being written included. */
  readonly queued: number;
  /**
   * Takes the outlet out, and drops what is queued. A batch that is being written is left to finish, so that no
   * frame is torn; if it does, it moves from `dropped` to `sent`. The sender stays open.
   */
  remove(): void;
  /**
   * Resolves once the outlet is removed: to the cause, or to `undefined` if that was `remove` or `close`. That a
   * sender not made by Edgewise has closed is noticed only at its next write.
   */
  readonly done: Promise<Error | undefined>;
}

export const OVERFLOWS = ['wait', 'drop-oldest', 'drop-newest', 'remove'] as const;
export type Overflow = (typeof OVERFLOWS)[number];

/** What an outlet tells its Fanout. */
export interface OutletOwner<T> {
  readonly frames: SharedFrames<T>;
  readonly shortBatches: ShortBatches;
  /** Appends to every outlet what has been gathered for all, and asks for `room` again before gathering more. */
  handOut(): void;
  /** A `'wait'` outlet has finished a write. */
  progressed(): void;
  removed(outlet: QueuedOutlet<T>): void;
}

const LARGEST_BATCH = 1024;
const TURNS_PER_WRITE = 8;
// From these sizes on, copying a value into the queue costs more than a batch saves. A stream saves a system call.
const LARGE_MESSAGE = 32;
const LARGE_CHUNK = 16 * 1024;

/** One call of the sender, and what its values count as so far. */
interface Write {
  size: number;
  countedAs: 'queued' | 'sent' | 'dropped';
}

/** A queue in front of a sender, which it empties a batch at a time. */
export class QueuedOutlet<T> implements Outlet {
  sent = 0;
  dropped = 0;
  readonly done: Promise<Error | undefined>;
  /** The bytes of copying from which `offerNow` costs less. */
  readonly directFrom: number;
  readonly #owner: OutletOwner<T>;
  readonly #capacity: number;
  /** At most half of the capacity, so that the next batch can gather while one is being written. */
  readonly #batchSize: number;
  /** The sender's lane, if Edgewise made the sender. */
  readonly #lane: Lane | undefined;
  readonly #unwatch: (() => void) | undefined;
  readonly #writer: BatchWriter<T>;
  readonly #backlog = new Queue<T>();
  #queued = 0;
  #writing: Write | undefined = undefined;
  #scheduled = false;
  /** Whether the sender has been given anything since it was last flushed. */
  #unflushed = false;
  #finish: ((cause: Error | undefined) => void) | undefined;

  constructor(
    owner: OutletOwner<T>,
    readonly sender: Sender<T>,
    readonly when: ((value: T) => boolean) | undefined,
    readonly overflow: Overflow,
    capacity: number,
  ) {
    this.#owner = owner;
    this.#capacity = capacity;
    this.#batchSize = Math.min(Math.ceil(capacity / 2), LARGEST_BATCH);
    this.done = new Promise((resolve) => {
      this.#finish = resolve;
    });
    const facts = writerOf(sender);
    this.#writer = owner.frames.writerFor(sender);
    this.#lane = facts?.lane;
    this.directFrom = facts?.unit === 'bytes' ? LARGE_CHUNK : LARGE_MESSAGE;
    this.#unwatch = this.#lane?.onClose(QueuedOutlet.#closeListener(new WeakRef(this)));
  }

  // Weak, since the reactor reaches the lane, and the outlet would keep its sender from being collected.
  static #closeListener<T>(outlet: WeakRef<QueuedOutlet<T>>): () => void {
    return () => {
      const alive = outlet.deref();
      if (alive) void alive.#confirmClosed();
    };
  }

  get queued(): number {
    this.#owner.handOut();
    return this.#queued;
  }

  /** How many values `append` may be given: beyond them, `offer` may have more to do than to queue one. */
  get room(): number {
    // With nothing queued, `offerNow` may take the next value.
    if (this.#queued === 0 || this.#fallingBehind) return 0;
    const free = this.#capacity - this.#queued;
    return this.#writing ? free : Math.min(free, this.#batchSize - 1 - this.#backlog.length);
  }

  /** Whether `offer` must not be called yet. */
  get blocks(): boolean {
    return this.#queued >= this.#capacity && this.overflow === 'wait';
  }

  /** A number that changes as a `'wait'` outlet gets further, also within a batch. */
  get progress(): number {
    return this.overflow === 'wait' ? this.sent + (this.#lane?.progress ?? 0) : 0;
  }

  /** Takes a value that will not change. */
  offer(value: T): void {
    if (this.#queued >= this.#capacity) this.#catchUp();
    if (this.#finish === undefined) {
      this.dropped++;
      return;
    }
    if (this.#queued >= this.#capacity && !this.#makeRoom()) return;
    if (++this.#queued < this.#capacity) this.#letWriteFinish();
    if (this.#backlog.push(value) >= this.#batchSize && this.#writing === undefined) this.#writeBatch();
    else this.#schedule();
  }

  /** Takes values that will not change, and that there is `room` for. */
  append(values: readonly T[]): void {
    this.#queued += values.length;
    this.#backlog.pushAll(values);
    this.#schedule();
  }

  /** Hands a value straight to the sender, if nothing is queued and it can take it. Returns whether it is counted. */
  offerNow(value: T): boolean {
    if (this.#queued > 0 || this.#finish === undefined || !this.#lane?.idle) return false;
    try {
      if (!this.sender.trySend(value)) return false;
      this.sent++;
      this.#unflushed = true;
    } catch (error) {
      this.dropped++;
      this.#fail(error);
    }
    return true;
  }

  serve(): void {
    this.#owner.handOut();
    this.#scheduled = false;
    if (this.#writing === undefined && this.#backlog.length > 0) this.#writeBatch();
  }

  /** Writes what it can now. Returns whether a flush need not wait for this outlet any longer. */
  flush(): boolean {
    this.serve();
    if (this.overflow !== 'wait') {
      while (this.#backlog.length > 0 && this.#catchUp());
      return true;
    }
    if (this.#writing === undefined && this.#unflushed) {
      this.#unflushed = false;
      this.#write(undefined, () => this.sender.flush());
    }
    return this.#writing === undefined;
  }

  remove(): void {
    this.#end(undefined);
  }

  /** Whether it holds nobody back, and its sender is in the middle of a write. */
  get #fallingBehind(): boolean {
    return this.#writing !== undefined && this.overflow !== 'wait' && this.#lane?.idle === false;
  }

  // TLS and Node's streams need a few turns of the event loop for a write, however fast their peer is. A burst
  // gives them those while the queue fills, or a healthy outlet would drop most of it.
  #letWriteFinish(): void {
    if (!this.#fallingBehind) return;
    if (this.#backlog.length % Math.ceil(this.#batchSize / TURNS_PER_WRITE) === 0) exhaust();
  }

  // Waiting for the event loop to turn is what gathers the sends of an awaiting loop into one write.
  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    this.#owner.shortBatches.add(this);
  }

  /** Applies the policy to one value too many. Returns whether that value is to be queued. */
  #makeRoom(): boolean {
    if (this.overflow === 'drop-oldest') {
      // With a capacity of 1, the only value may be the one that is being written.
      if (this.#backlog.length === 0) return true;
      this.#backlog.shift();
      this.#queued--;
      this.dropped++;
      return true;
    }
    this.dropped++;
    if (this.overflow === 'remove') {
      const reason = `the outlet fell more than its capacity of ${this.#capacity} values behind`;
      this.#end(systemError('ENOBUFS', 'send', undefined, reason));
    }
    return false;
  }

  // A sender may have finished a write whose promise cannot settle before the caller's loop is over. That is no
  // reason to drop, and `trySend` tells: it takes a value only when nothing is queued.
  #catchUp(): boolean {
    const write = this.#writing;
    if (write === undefined || this.#backlog.length === 0 || this.#lane?.idle === false) return false;
    try {
      if (!this.sender.trySend(this.#backlog.first)) return false;
    } catch (error) {
      this.#fail(error);
      return false;
    }
    if (this.#finish === undefined) return false;
    this.#backlog.shift();
    this.#queued--;
    this.sent++;
    this.#recount(write, 'sent');
    this.#writing = undefined;
    if (this.#backlog.length > 0) this.#writeBatch();
    return true;
  }

  #writeBatch(): void {
    const values = this.#backlog.take(this.#batchSize);
    const progress = newProgress();
    this.#unflushed = true;
    this.#write({ size: values.length, progress }, () => this.#writer.write(values, progress));
  }

  #write(batch: { size: number; progress: Progress } | undefined, start: () => Promise<void>): void {
    const write: Write = { size: batch?.size ?? 0, countedAs: 'queued' };
    const failed = (error: unknown) => {
      const finished = batch?.progress.sent ?? 0;
      this.#recount({ size: finished, countedAs: write.countedAs }, 'sent');
      write.size -= finished;
      this.#recount(write, 'dropped');
      this.#fail(error);
    };
    this.#writing = write;
    try {
      Promise.resolve(start()).then(() => this.#written(write), failed);
    } catch (error) {
      failed(error);
    }
  }

  #written(write: Write): void {
    this.#recount(write, 'sent');
    if (this.#writing !== write) return;
    this.#owner.handOut();
    this.#writing = undefined;
    // A short batch that is still growing is left for the end of the turn.
    if (this.#backlog.length >= (this.#scheduled ? this.#batchSize : 1)) this.#writeBatch();
    if (this.overflow === 'wait') this.#owner.progressed();
  }

  #recount(write: Write, as: Write['countedAs']): void {
    this.#count(write.countedAs, -write.size);
    this.#count(as, write.size);
    write.countedAs = as;
  }

  #count(as: Write['countedAs'], change: number): void {
    if (as === 'queued') this.#queued += change;
    else this[as] += change;
  }

  // The sender may only forward to the lane's handle, and have another by now.
  async #confirmClosed(): Promise<void> {
    try {
      await undefined;
      await this.sender.flush();
      if ((this.sender as { closed?: unknown }).closed === true) throw closedError('write');
    } catch (error) {
      this.#fail(error);
    }
  }

  #fail(error: unknown): void {
    const isError = typeof (error as Error | undefined)?.message === 'string';
    this.#end(isError ? (error as Error) : new Error("The outlet's sender failed", { cause: error }));
  }

  #end(cause: Error | undefined): void {
    const finish = this.#finish;
    if (finish === undefined) return;
    this.#owner.handOut();
    this.#finish = undefined;
    this.#unwatch?.();
    this.#writer.close();
    if (this.#writing) this.#recount(this.#writing, 'dropped');
    this.#writing = undefined;
    this.#unflushed = false;
    this.dropped += this.#backlog.take(Infinity).length;
    this.#queued = 0;
    this.#owner.removed(this);
    finish(cause);
  }
}
