import type { End, Fd, Source, Wait, WouldBlock } from '@edgewise/core';
import {
  catchWouldBlock,
  checkBoolean,
  checkFunction,
  checkInteger,
  checkInterest,
  checkObject,
  checkReady,
  closedError,
  QUEUE_LIMIT,
  Ready,
  rangeError,
  reportable,
  STATS,
  throwLater,
  unblock,
  WOULD_BLOCK,
} from '@edgewise/core/internal';
import { DestinationWriter } from './flow/destination-writer.js';
import { Destinations } from './flow/destinations.js';
import { flushAndClose } from './flow/dispose.js';
import { FunctionReader } from './flow/function-reader.js';
import { FunctionWriter } from './flow/function-writer.js';
import { BATCH_LIMIT } from './flow/reader.js';
import type { Receiver } from './flow/receiver.js';
import type { Sender } from './flow/sender.js';
import { Lane } from './reactor/lane.js';
import type { HandleStats } from './reactor/lane-group.js';
import { Readiness } from './reactor/readiness.js';
import { isValue, wouldBlock } from './reactor/result.js';
import type { SourceLanes } from './reactor/source-lanes.js';

const { READABLE, WRITABLE, PRIORITY } = Ready;

export interface PollEventedOptions {
  /** What can be waited for. Defaults to `READABLE | WRITABLE | PRIORITY`. */
  readonly interest?: Ready | undefined;
  /**
   * For a descriptor that only ever becomes readable, and then means "try again" in both directions, as
   * ZeroMQ's does. Both directions start out ready.
   */
  readonly doorbell?: boolean | undefined;
  /**
   * For a doorbell: runs each time that it becomes readable, before the pending operations are tried and also when
   * there are none. It must see to it that the descriptor is reset before the event loop next polls. It does not keep
   * the process alive, but what it refers to cannot be collected.
   */
  readonly onRing?: (() => void) | undefined;
  /**
   * For senders with a `destination`: is asked before the values that wait for a destination are tried again, and
   * returns false if it is sure to be still full. The cheaper those retries are, the more often they are made. What
   * it refers to cannot be collected while this handle can be reached.
   */
  readonly hasRoom?: ((destination: string) => boolean) | undefined;
}

export interface ReceiverOptions<T = unknown> {
  /** The most values in one array of `batches()`. Defaults to 1,024. */
  readonly batchLimit?: number | undefined;
  /**
   * For a source with a queue of its own: takes back values that a cancelled `relay` or `sendAll` had read, in the
   * order that they were read. `op` must give them next. Without this, the receiver keeps them.
   */
  readonly putBack?: ((values: readonly T[]) => void) | undefined;
  /** Gives what a `receive` rejects with if it is aborted, times out or is closed while it waits. */
  readonly mapError?: ((error: unknown, wait: Wait | undefined) => unknown) | undefined;
}

export interface SenderOptions<S, T> {
  /** The most sends that may be pending; further ones reject with `ENOBUFS`. Defaults to 65,536. */
  readonly queueLimit?: number | undefined;
  /** Lets `sendAll` send an array in fewer calls. It sends values from `start` on, and returns how many. */
  readonly batch?: ((source: S, values: readonly T[], start: number) => number | WouldBlock) | undefined;
  /**
   * Names where a value goes. A value that would block then holds up only the later ones to its destination, and
   * `queueLimit` is for each. `op` is tried whatever the source's readiness. With `batch`, `sendAll` of an array
   * lets other destinations go by too, and fails only once each destination has had its values or failed.
   */
  readonly destination?: ((value: T) => string) | undefined;
  /** Gives what a `send` rejects with if it is aborted, times out or is closed while it waits. */
  readonly mapError?: ((error: unknown, wait: Wait | undefined) => unknown) | undefined;
}

/**
 * @internal The options of a handle that owns a `Socket` and uses only its methods. Those never block, and the
 * socket's own collection deregisters it, so neither needs seeing to here (row serve-short).
 */
export const OWN_SOCKET: PollEventedOptions = {};

const unreachable = new FinalizationRegistry<Readiness>((state) => state.close());

function checkFunctions(options: Record<string, unknown>): void {
  for (const name in options) if (options[name] !== undefined) checkFunction(name, options[name]);
}

/**
 * Makes a source awaitable: it remembers the readiness that the reactor has reported, and runs
 * non-blocking operations when they are worth trying.
 *
 * An `op` says that it would block by returning `WOULD_BLOCK` or by throwing an `EAGAIN` error. It is
 * called only when the earlier calls are done, so cancelling a call that waits never loses a result.
 *
 * @example
 * const io = new PollEvented({ fd: 0 });
 * const buffer = Buffer.alloc(1024);
 * const length = await io.readWith(({ fd }) => fs.readSync(fd, buffer));
 */
export class PollEvented<S extends Source> implements Disposable, AsyncDisposable {
  readonly source: S;
  /** @internal */
  readonly state: SourceLanes;
  readonly #readiness: Readiness;
  /** Keeps a bare descriptor non-blocking while it is registered. */
  readonly #borrowed: Fd | undefined;
  readonly #hasRoom: PollEventedOptions['hasRoom'];
  #destinations: Destinations | undefined = undefined;
  /** How many values `putBack` has returned to the source. They have been counted as received already. */
  #givenBack = 0;
  #wakes: [read: Set<() => void>, write: Set<() => void>] | undefined = undefined;

  /** Registers the source, without owning it. Throws `EEXIST` if this thread has it registered already. */
  constructor(source: S, options: PollEventedOptions = {}) {
    const {
      doorbell = false,
      onRing,
      hasRoom,
      interest = READABLE | WRITABLE | PRIORITY,
    } = checkObject('options', options);
    checkInterest(interest);
    checkBoolean('doorbell', doorbell);
    checkFunctions({ onRing, hasRoom });
    if (onRing && !doorbell) throw rangeError('onRing', 'given only with doorbell: true', onRing);
    this.source = source;
    this.#hasRoom = hasRoom;
    const ownSocket = options === OWN_SOCKET;
    this.#borrowed = ownSocket ? undefined : unblock(source);
    try {
      this.#readiness = new Readiness(
        this.#borrowed ?? source,
        doorbell ? READABLE : interest,
        doorbell,
        onRing,
      );
    } catch (error) {
      this.#borrowed?.close();
      throw error;
    }
    this.state = this.#readiness;
    if (!ownSocket) unreachable.register(this, this.#readiness);
  }

  /** Whether it has been deregistered, or its source closed. */
  get closed(): boolean {
    return this.#readiness.closed;
  }

  /** The ms without progress after which `await using` gives up on pending sends. Defaults to 5,000. */
  get disposeTimeout(): number {
    return this.#readiness.disposeTimeout;
  }

  set disposeTimeout(timeout: number) {
    this.#readiness.disposeTimeout = timeout;
  }

  /**
   * Whether a read is worth trying. It stays true until `needRead()`. If it is false, `wake` runs once
   * when it becomes true, unless the source is deregistered first.
   */
  pollRead(wake?: () => void): boolean {
    return this.#poll(READABLE, wake);
  }

  /** Like `pollRead`, for a write. */
  pollWrite(wake?: () => void): boolean {
    return this.#poll(WRITABLE, wake);
  }

  /**
   * Says that a read would block: clears the flag and asks for the next report. It is safe to call late,
   * twice or without draining, since a source that is still readable is reported again.
   */
  needRead(wake?: () => void): void {
    this.#need(READABLE, wake);
  }

  /** Like `needRead`, for a write. */
  needWrite(wake?: () => void): void {
    this.#need(WRITABLE, wake);
  }

  /** Says that the source is ready, where no event will: it has buffered data, say. */
  markReady(ready: Ready): void {
    this.#readiness.wake(checkReady('ready', ready));
  }

  /** Resolves once `pollRead()` is true: on data, a hang-up or an error. Safe to cancel. */
  readable(wait?: Wait): Promise<Ready> {
    return this.ready(READABLE, wait);
  }

  /** Resolves once `pollWrite()` is true: on room, a hang-up or an error. Safe to cancel. */
  writable(wait?: Wait): Promise<Ready> {
    return this.ready(WRITABLE, wait);
  }

  /** Resolves to the flags of `interest` that are set, once any is. It clears none. Safe to cancel. */
  async ready(interest: Ready, wait?: Wait): Promise<Ready> {
    return this.#laneForFlags(interest).run({ attempt: () => this.#flags(interest) || WOULD_BLOCK }, wait);
  }

  /** Runs `op` now if the source is ready for `interest`, and clears that readiness if it would block. */
  tryIo<T>(interest: Ready, op: (source: S) => T | WouldBlock): T | WouldBlock {
    const state = this.#readiness;
    this.#checkWithin(interest);
    checkFunction('op', op);
    if (state.closed) throw closedError('poll');
    const lanes = [];
    if (interest & ~(WRITABLE | Ready.WRITE_CLOSED)) lanes.push(state.reads);
    if (interest & (WRITABLE | Ready.WRITE_CLOSED)) lanes.push(state.writes);
    if (this.#flags(interest) === 0) state.refresh(state.doorbell ? lanes[0] : new Lane(state, 'poll'));
    if (this.#flags(interest) === 0) return WOULD_BLOCK;
    const result = catchWouldBlock(op, this.source, undefined);
    if (result !== WOULD_BLOCK) return result;
    // An operation on urgent data that would block says nothing about ordinary data.
    for (const lane of lanes) {
      if (interest & (lane === state.reads ? READABLE : WRITABLE)) state.drained(lane);
      else state.recheck(lane);
    }
    return result;
  }

  /** Runs `op` whenever the source is readable, until it gives a result. Safe to cancel. */
  readWith<T>(op: (source: S) => T | WouldBlock, wait?: Wait): Promise<T> {
    return this.#runWith(READABLE, op, wait);
  }

  /** Runs `op` whenever the source is writable, until it gives a result. Safe to cancel. */
  writeWith<T>(op: (source: S) => T | WouldBlock, wait?: Wait): Promise<T> {
    return this.#runWith(WRITABLE, op, wait);
  }

  /** A receiver of what `op` returns, until that is `END`. `op` is called once for each value asked for. */
  receiver<T>(op: (source: S) => T | WouldBlock | End, options: ReceiverOptions<T> = {}): Receiver<T> {
    const { batchLimit = BATCH_LIMIT, putBack, mapError } = checkObject('options', options);
    const lane = this.#lane(READABLE);
    checkFunction('op', op);
    checkInteger('batchLimit', batchLimit, 1, BATCH_LIMIT);
    checkFunctions({ putBack, mapError });
    const pull = () => {
      const result = this.#readiness.tryIo(lane, op, this.source, undefined);
      if (!isValue(result)) return result;
      if (this.#givenBack === 0) this.#readiness.received++;
      else this.#givenBack--;
      return result;
    };
    const giveBack = (values: readonly T[]) => {
      putBack?.(values);
      this.#givenBack += values.length;
    };
    return new FunctionReader<T>(lane, pull, batchLimit, { putBack: putBack && giveBack, mapError });
  }

  /** A sender that hands each value to `op`. After `WOULD_BLOCK`, `op` is given the same value again. */
  // biome-ignore lint/suspicious/noConfusingVoidType: an op that succeeds need not return anything
  sender<T>(op: (source: S, value: T) => void | WouldBlock, options: SenderOptions<S, T> = {}): Sender<T> {
    const { queueLimit = QUEUE_LIMIT, batch, destination, mapError } = checkObject('options', options);
    const { source } = this;
    const lane = this.#lane(WRITABLE);
    checkFunction('op', op);
    checkFunctions({ batch, destination, mapError });
    // These functions refer to `this` on purpose. A sender must keep its PollEvented from being collected and closed.
    const push = (value: T) => {
      const result = this.#readiness.tryIo(lane, op, source, value);
      if (!wouldBlock(result)) this.#readiness.sent++;
      return result;
    };
    const pushMany = (values: readonly T[], start: number) => {
      const sendSome = () => batch?.(source, values, start) as number | WouldBlock;
      const count = this.#readiness.tryIo(lane, sendSome, source, undefined);
      if (!wouldBlock(count))
        this.#readiness.sent += checkInteger('the result of batch', count, 1, values.length - start);
      return count;
    };
    const functions = { push, pushMany: batch && pushMany, mapError };
    if (destination === undefined) return new FunctionWriter<T>(lane, queueLimit, functions);
    this.#destinations ??= new Destinations(lane, this.#hasRoom);
    return new DestinationWriter<T>(lane, queueLimit, functions, this.#destinations, destination);
  }

  /**
   * The readiness as a receiver: first what is set already, then a value for each further report. Reports
   * that come while nobody reads are merged. Drain the source on each, or call `needRead()`.
   */
  readiness(interest: Ready = this.#readiness.entry.mask): Receiver<Ready> {
    const state = this.#readiness;
    const lane = this.#laneForFlags(interest);
    let seen = -1;
    return new FunctionReader<Ready>(lane, () => {
      const report = state.lastReportFor(interest);
      const flags = report === seen ? 0 : this.#flags(interest);
      seen = report;
      if (flags !== 0) return flags;
      // The portable selector cannot see that the caller has read, and reports nothing more until told.
      if (interest & READABLE && state.entry.selected) state.entry.registry.drained(state.entry, READABLE);
      return WOULD_BLOCK;
    });
  }

  /** Lets a pending operation keep the process alive, which is the default. */
  ref(): this {
    this.#readiness.refed = true;
    return this;
  }

  /** Lets the process exit while operations are pending. */
  unref(): this {
    this.#readiness.refed = false;
    return this;
  }

  hasRef(): boolean {
    return this.#readiness.refed;
  }

  /**
   * Stops watching the source and returns it, still open. Pending and later operations reject with
   * `EBADF`; running iterators and Observables end normally.
   */
  deregister(): S {
    this.#readiness.close();
    this.#borrowed?.close();
    return this.source;
  }

  /** The same as `deregister()`, under the name that every handle has. The source stays open. */
  close(): void {
    this.deregister();
  }

  /** @internal Counts the values of all its receivers and senders. */
  [STATS](): HandleStats {
    return this.#readiness.stats();
  }

  [Symbol.dispose](): void {
    this.deregister();
  }

  /** Waits for pending writes, within `disposeTimeout`, then deregisters. */
  [Symbol.asyncDispose](): Promise<void> {
    const state = this.#readiness;
    const { writes } = state;
    const destinations = this.#destinations;
    const flush = async () => {
      await writes.run({ attempt() {}, closed() {} }, undefined);
      const task = destinations?.flushing();
      await task?.lane.run({ ...task, closed() {} }, undefined);
    };
    // Disposal retries the sends of a slow peer. A user's `op` may count on being called only when the source is
    // writable, so this asks the system first.
    const checkRoom = () => void state.refresh(writes);
    return flushAndClose(
      { closed: false, flush, close: () => this.close() },
      destinations ?? writes,
      checkRoom,
    );
  }

  // Each direction has its own copy of ERROR and HUP, so that a would-block in one direction clears only its own.
  #flags(interest: Ready): Ready {
    const { reads, writes, extra } = this.#readiness;
    const reading = interest & ~(WRITABLE | Ready.WRITE_CLOSED) ? reads.ready | extra : 0;
    const writing = interest & (WRITABLE | Ready.WRITE_CLOSED) ? writes.ready : 0;
    return (reading | writing) & reportable(interest);
  }

  // Waiting for a flag outside the registered interest would hang, since it is never reported.
  #checkWithin(interest: Ready): Ready {
    const mask = this.#readiness.doorbell ? reportable(READABLE | WRITABLE) : this.#readiness.entry.mask;
    if (checkInterest(interest) & mask) return interest;
    throw rangeError('interest', `among those registered, ${Ready.format(mask)}`, Ready.format(interest));
  }

  #laneForFlags(interest: Ready): Lane {
    const { entry } = this.#readiness;
    entry.registry.attend(entry, this.#checkWithin(interest));
    return new Lane(this.#readiness, 'poll');
  }

  #lane(direction: Ready): Lane {
    return this.#checkWithin(direction) === READABLE ? this.#readiness.reads : this.#readiness.writes;
  }

  #runWith<T>(direction: Ready, op: (source: S) => T | WouldBlock, wait: Wait | undefined): Promise<T> {
    try {
      const lane = this.#lane(direction);
      checkFunction('op', op);
      return lane.run({ attempt: () => this.#readiness.tryIo(lane, op, this.source, undefined) }, wait);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  #need(direction: Ready, wake: (() => void) | undefined): void {
    if (this.closed) throw closedError('poll');
    this.#readiness.recheck(this.#lane(direction));
    if (wake !== undefined) this.#poll(direction, wake);
  }

  #poll(direction: Ready, wake: (() => void) | undefined): boolean {
    if (this.closed) throw closedError('poll');
    if (wake !== undefined) checkFunction('wake', wake);
    if (this.#lane(direction).ready !== 0) return true;
    if (wake === undefined) return false;
    this.#wakes ??= [new Set(), new Set()];
    const wakes = this.#wakes[direction === READABLE ? 0 : 1];
    if (wakes.has(wake)) return false;
    wakes.add(wake);
    const run = () => {
      wakes.delete(wake);
      if (!this.closed) wake();
    };
    this.ready(direction).then(run, run).catch(throwLater);
    return false;
  }
}
