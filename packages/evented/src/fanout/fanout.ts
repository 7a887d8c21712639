import { type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import {
  checkChoice,
  checkFunction,
  checkLimit,
  checkObject,
  closedError,
  QUEUE_LIMIT,
  typeError,
  WRITER,
} from '@edgewise/core/internal';
import { flushAndClose } from '../flow/dispose.js';
import type { Sender } from '../flow/sender.js';
import { Writer } from '../flow/writer.js';
import { LaneGroup } from '../reactor/lane-group.js';
import { defer } from '../reactor/scheduler.js';
import { type Outlet, type OutletOwner, OVERFLOWS, type Overflow, QueuedOutlet } from './outlet.js';
import { SharedFrames } from './shared-frames.js';
import { ShortBatches } from './short-batches.js';
import { snapshot } from './snapshot.js';

const CAPACITY = 1024;

export interface OutletOptions<T> {
  /** Which values the outlet gets. It is asked once for each. By default, every value. */
  readonly when?: ((value: T) => boolean) | undefined;
  /**
   * What happens to a value for which the outlet has no room. `'wait'`, the default, holds `send` back. The
   * others hold back nobody: they drop the oldest value that is not being written, drop the new one, or remove
   * the outlet with `ENOBUFS`.
   */
  readonly overflow?: 'wait' | 'drop-oldest' | 'drop-newest' | 'remove' | undefined;
  /**
   * The most values that may be queued for the outlet. Defaults to 1,024. With `'drop-oldest'` and a capacity of
   * 1, the newest value is kept beside the one that is being written.
   */
  readonly capacity?: number | undefined;
}

/**
 * A sender to several others. Each outlet has a queue of its own, and gets its values in order and in batches.
 * An outlet whose sender fails or closes is removed, and the others go on. It closes no sender.
 *
 * A send resolves once its value is queued, so call `flush` before ending or closing the senders. The value may
 * then be reused: bytes, arrays and plain objects are copied, though instances of other classes are not.
 *
 * @example
 * const fanout = new Fanout<string>();
 * fanout.add(log);
 * fanout.add(client.framed(lines()), { overflow: 'drop-oldest' });
 * await fanout.sendAll(events);
 * await fanout.flush();
 */
export class Fanout<T> implements Sender<T>, Disposable, AsyncDisposable {
  readonly #writer = new FanoutWriter<T>();

  /** @internal */
  get [WRITER](): unknown {
    return this.#writer;
  }

  get closed(): boolean {
    return this.#writer.lane.closed;
  }

  /** The most sends that may be held back; further ones reject with `ENOBUFS`. Defaults to 65,536. */
  get queueLimit(): number {
    return this.#writer.queueLimit;
  }

  set queueLimit(limit: number) {
    this.#writer.queueLimit = limit;
  }

  /** The ms without progress after which `await using` gives up on the `'wait'` outlets. Defaults to 5,000. */
  get disposeTimeout(): number {
    return this.#writer.lane.group.disposeTimeout;
  }

  set disposeTimeout(timeout: number) {
    this.#writer.lane.group.disposeTimeout = timeout;
  }

  /** Makes a sender an outlet for the values that are sent from now on. Throws if it is one already. */
  add(sender: Sender<T>, options: OutletOptions<T> = {}): Outlet {
    const { when, overflow = 'wait', capacity = CAPACITY } = checkObject('options', options);
    for (const method of ['sendAll', 'trySend', 'flush'] as const) {
      if (typeof sender?.[method] !== 'function') throw typeError('sender', 'a Sender', sender);
    }
    if (sender === this) throw typeError('sender', 'another sender than the Fanout itself', sender);
    if (when !== undefined) checkFunction('when', when);
    checkChoice('overflow', overflow, OVERFLOWS);
    checkLimit('capacity', capacity);
    if (this.closed) throw closedError('add');
    return this.#writer.add(sender, when, overflow, capacity);
  }

  /**
   * Queues the value for each outlet that wants it, once all the `'wait'` outlets among those have room. A send
   * that is cancelled reaches none. If a `when` throws, the other outlets get the value and the send rejects.
   */
  send(value: T, wait?: Wait): Promise<void> {
    return this.#writer.send(value, wait);
  }

  trySend(value: T): boolean {
    return this.#writer.trySend(value);
  }

  sendAll(values: Iterable<T> | AsyncIterable<T>, wait?: Wait): Promise<void> {
    return this.#writer.sendAll(values, wait);
  }

  /**
   * Resolves once each `'wait'` outlet has sent all that came before, or has been removed. The other outlets are
   * given what they can take at once. Cancelling it affects no value.
   */
  flush(wait?: Wait): Promise<void> {
    return this.#writer.flush(wait);
  }

  /** Removes every outlet, and leaves the senders open. Pending and later sends reject with `EBADF`. */
  close(): void {
    this.#writer.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** Flushes, within `disposeTimeout`, then closes. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.#writer.dispose(this);
  }
}

/** The outlets that one value is due to, and the first error of a `when`. */
interface Route<T> {
  readonly outlets: readonly QueuedOutlet<T>[];
  readonly failure: { error: unknown } | undefined;
}

class FanoutWriter<T> extends Writer<T> implements OutletOwner<T> {
  readonly frames = new SharedFrames<T>();
  readonly shortBatches = new ShortBatches();
  readonly #outlets = new Map<Sender<T>, QueuedOutlet<T>>();
  /** A route to every outlet, and whether some have a `when`. Made again after each change. */
  #all: (Route<T> & { selective: boolean }) | undefined = undefined;
  /** The route of the value that is being held back. */
  #held: Route<T> | undefined = undefined;
  #serving = false;
  /**
   * Values that are due to every outlet, and that no outlet has to act on. They count as queued, and are handed
   * out together, so that a broadcast does not visit every outlet for each value.
   */
  #gathered: T[] = [];
  /** How many more may be gathered. */
  #room = 0;

  constructor() {
    super(new LaneGroup().writes, QUEUE_LIMIT, 'values');
  }

  add(sender: Sender<T>, when: OutletOptions<T>['when'], overflow: Overflow, capacity: number): Outlet {
    if (this.#outlets.has(sender)) throw typeError('sender', 'one that is not already an outlet', sender);
    this.handOut();
    const outlet = new QueuedOutlet(this, sender, when, overflow, capacity);
    this.#outlets.set(sender, outlet);
    this.#all = undefined;
    return outlet;
  }

  handOut(): void {
    this.#room = 0;
    const values = this.#gathered;
    if (values.length === 0) return;
    this.#gathered = [];
    for (const outlet of this.#outlets.values()) outlet.append(values);
  }

  /** Runs when the event loop has turned. */
  serve(): void {
    this.handOut();
  }

  progressed(): void {
    if (this.#serving || this.lane.idle) return;
    // Once for all the outlets that finish together, since each attempt goes through every outlet.
    this.#serving = true;
    void Promise.resolve().then(() => {
      this.#serving = false;
      this.lane.serve();
    });
  }

  removed({ sender }: QueuedOutlet<T>): void {
    this.#outlets.delete(sender);
    this.#all = undefined;
    this.progressed();
  }

  override trySend(value: T): boolean {
    const { idle } = this.lane;
    try {
      return super.trySend(value);
    } finally {
      if (idle) this.interrupted();
    }
  }

  override flush(wait?: Wait): Promise<void> {
    const attempt = () => {
      let flushed = true;
      for (const outlet of this.#outlets.values()) flushed = outlet.flush() && flushed;
      return flushed ? undefined : WOULD_BLOCK;
    };
    return this.submit({ attempt }, 0, wait);
  }

  dispose(fanout: Fanout<T>): Promise<void> {
    let seen = -1;
    const look = () => {
      let progress = 0;
      for (const outlet of this.#outlets.values()) progress += outlet.progress;
      if (progress !== seen) this.lane.advance();
      seen = progress;
    };
    // Only a lane that has something pending is watched for a stall, and queued values are not in the lane.
    this.flush().catch(() => {});
    return flushAndClose(fanout, this.lane, look);
  }

  close(): void {
    this.lane.group.close();
    for (const outlet of this.#outlets.values()) outlet.remove();
  }

  protected push(value: T): undefined | WouldBlock {
    this.shortBatches.growing = true;
    if (this.#room > 0) return this.#gather(value);
    this.handOut();
    const route = this.#held ?? this.#route(value);
    const { outlets, failure } = route;
    for (let i = 0; i < outlets.length; i++) {
      if (!outlets[i].blocks) continue;
      this.#held = route;
      return WOULD_BLOCK;
    }
    this.#held = undefined;
    this.frames.forget();
    // One copy serves all the outlets, so each has only a share in its cost.
    const share = sizeOf(value) / outlets.length;
    let copy: T | undefined;
    for (let i = 0; i < outlets.length; i++) {
      const outlet = outlets[i];
      if (share >= outlet.directFrom && outlet.offerNow(value)) continue;
      copy ??= snapshot(value);
      outlet.offer(copy);
    }
    if (copy !== undefined && route === this.#all) this.#startGathering(outlets);
    if (failure) throw failure.error;
    return undefined;
  }

  protected override interrupted(): void {
    this.#held = undefined;
  }

  #gather(value: T): undefined {
    this.frames.forget();
    this.#room--;
    const copy = snapshot(value);
    this.#gathered.push(copy);
  }

  #startGathering(outlets: readonly QueuedOutlet<T>[]): void {
    this.handOut();
    let room = Infinity;
    for (let i = 0; i < outlets.length && room > 0; i++) room = Math.min(room, outlets[i].room);
    this.#room = room;
    if (room > 0) defer(this);
  }

  #route(value: T): Route<T> {
    if (this.#all === undefined) {
      const outlets = [...this.#outlets.values()];
      this.#all = { outlets, failure: undefined, selective: outlets.some(({ when }) => when) };
    }
    if (!this.#all.selective) return this.#all;
    const outlets = [];
    let failure: Route<T>['failure'];
    for (const outlet of this.#all.outlets) {
      const { when } = outlet;
      try {
        if (when === undefined || when(value)) outlets.push(outlet);
      } catch (error) {
        failure ??= { error };
      }
    }
    return { outlets, failure };
  }
}

/** The bytes that a copy of a buffer, or of a multipart message, would take. */
function sizeOf(value: unknown): number {
  if (!Array.isArray(value)) return value instanceof Uint8Array ? value.length : 0;
  let size = 0;
  for (const part of value) if (part instanceof Uint8Array) size += part.length;
  return size;
}
