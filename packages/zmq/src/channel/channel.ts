import { type PollEvented, Ready, type Source, WOULD_BLOCK, type WouldBlock } from '@edgewise/evented';
import * as Z from '../constants.js';
import type { OptionValue, SocketDriver } from '../driver/driver.js';
import { shaperOf } from '../message.js';
import { Doorbell, watch } from './doorbell.js';
import { Inbox } from './inbox.js';
import { Subscriptions } from './subscriptions.js';

const { READABLE, WRITABLE } = Ready;

const DEFAULT_HIGH_WATER_MARK = 1000;
const READ_AHEAD = 256;
const SEND_BATCH = 64;
const SENDS_PER_REFRESH = 128;
const FORWARD_BATCH = 128;

/** Their state moves on with each message received, or their filter is not copied here. */
const ONE_AT_A_TIME = [Z.REQ, Z.REP, Z.XPUB, Z.DISH];
/** They drop a message, without an error, if they know of no peer with room for it. */
const LOSSY = [Z.PUB, Z.XPUB, Z.ROUTER, Z.RADIO];
const SEND_ONLY = [Z.PUB, Z.PUSH, Z.RADIO, Z.SCATTER];
const RECEIVE_ONLY = [Z.SUB, Z.PULL, Z.DISH, Z.GATHER];

/** Changes whenever a socket of this thread may have given another a peer, a subscription or room. */
let epoch = 0;

function advanceEpoch(): void {
  epoch = (epoch + 1) & 0xfffffff;
}

// The descriptor goes first: libzmq closes it on another thread, and its number may be used again at once.
function release({ io, driver }: { io: PollEvented<Source>; driver: SocketDriver | undefined }): void {
  io.deregister();
  driver?.close();
}

const unreachable = new FinalizationRegistry(release);

// libzmq tells only the latest address of a socket, and gives a UDP one alone without its scheme.
function endsOnUdp(driver: SocketDriver): boolean {
  const address = driver.getOption(Z.LAST_ENDPOINT, 'String', 'lastEndpoint') as string | null;
  return !!address && !address.includes('://');
}

/** A quarter of a high-water mark, so that what is done in batches keeps close to that mark. */
function share(highWaterMark: number, most: number): number {
  return highWaterMark === 0 ? most : Math.max(1, Math.min(most, highWaterMark >> 2));
}

/** A socket's non-blocking operations, for the reactor to run. */
export class Channel {
  readonly io: PollEvented<Source>;
  readonly driver: SocketDriver;
  readonly receives: boolean;
  readonly sends: boolean;
  /** Run when it closes. */
  readonly onClose = new Set<() => void>();
  /** Copies of the options that waiting depends on. */
  receiveTimeout = -1;
  sendTimeout = -1;
  relaxed = false;
  /** Whether the last message to pass was sent, which is whose turn it is on a Request or a Reply. */
  sentLast: boolean;

  readonly #doorbell: Doorbell;
  readonly #inbox = new Inbox();
  readonly #subscriptions = new Subscriptions();
  readonly #lossy: boolean;
  readonly #shape: ((message: unknown) => unknown) | undefined;
  #overUdp = false;
  #readsAhead: boolean;
  #readAheadLimit = share(DEFAULT_HIGH_WATER_MARK, READ_AHEAD);
  #readAhead = 1;
  /** How many of the next messages may have passed a filter that has changed since. */
  #suspects = 0;
  #refreshInterval = share(DEFAULT_HIGH_WATER_MARK, SENDS_PER_REFRESH);
  #sendsToRefresh = 0;
  #epoch = epoch;

  /** @param owned False if other code has the socket too, and may have set options that cannot be read. */
  constructor(driver: SocketDriver, owned: boolean) {
    const { type } = driver;
    this.io = watch(driver, owned);
    this.driver = driver;
    this.receives = !SEND_ONLY.includes(type);
    this.sends = !RECEIVE_ONLY.includes(type);
    this.sentLast = type === Z.REP;
    this.#doorbell = new Doorbell(this.io, driver);
    this.#shape = shaperOf(type, () => (this.#overUdp ||= !owned && endsOnUdp(driver)));
    this.#lossy = LOSSY.includes(type);
    this.#readsAhead = owned && !ONE_AT_A_TIME.includes(type);
    if (!owned) this.#refreshInterval = 1;
    unreachable.register(this, { io: this.io, driver: owned ? driver : undefined }, this);
  }

  get closed(): boolean {
    return this.io.closed || this.driver.lost === true;
  }

  /** Whether the next message is already in JavaScript, or has to be seen there. */
  get holdsMessages(): boolean {
    return this.#inbox.length > 0 || this.#suspects > 0;
  }

  /** Whether it has a message to receive now, or room to send one. */
  isReady(direction: Ready): boolean {
    if (this.closed) return false;
    if (direction === READABLE && this.holdsMessages) {
      const message = this.pull();
      if (message !== WOULD_BLOCK) {
        this.putBack(message);
        return true;
      }
    }
    const ready = this.control().events() & direction;
    this.#doorbell.ring(ready);
    return ready !== 0;
  }

  /** The driver, for one call that neither sends nor receives. */
  control(): SocketDriver {
    advanceEpoch();
    this.#doorbell.using(0);
    return this.driver;
  }

  /** Hears of an option that has been set. */
  noteOption(id: number, value: OptionValue): void {
    if (id === Z.RCVTIMEO) this.receiveTimeout = value as number;
    else if (id === Z.SNDTIMEO) this.sendTimeout = value as number;
    else if (id === Z.RCVHWM) this.#readAheadLimit = share(value as number, READ_AHEAD);
    else if (id === Z.SNDHWM) this.#refreshInterval = share(value as number, SENDS_PER_REFRESH);
    else if (id === Z.REQ_RELAXED) this.relaxed = Boolean(value);
    else if (id === Z.CONFLATE && value) this.#readsAhead = false;
    else if (this.driver.type === Z.SUB) this.#noteFilter(id, value);
  }

  /** Hears of an address that it has connected to. */
  noteAddress(address: string): void {
    if (address.startsWith('udp:')) this.#overUdp = true;
  }

  pull(): unknown[] | WouldBlock {
    for (;;) {
      if (this.#inbox.length === 0) this.#fill();
      const message = this.#inbox.shift();
      if (message === undefined) return WOULD_BLOCK;
      if (this.#suspects === 0) return message;
      this.#suspects--;
      if (this.#subscriptions.admits(message[0] as Buffer)) return message;
    }
  }

  /** Returns a message that was pulled, for the next reader. */
  putBack(message: unknown[]): void {
    if (this.closed) return;
    this.#inbox.unshift(message);
    if (this.#suspects > 0) this.#suspects++;
    this.io.markReady(READABLE);
  }

  /** Drops what has been taken from libzmq and not handed out. */
  discard(): void {
    this.#inbox.clear();
  }

  push(message: unknown): undefined | WouldBlock {
    const shaped = this.#shape === undefined ? message : this.#shape(message);
    this.#beforeSend();
    if (!this.driver.send(shaped)) return this.park(WRITABLE);
    this.#afterSend(1);
    return undefined;
  }

  pushMany(messages: readonly unknown[], start: number): number | WouldBlock {
    if (this.driver.sendMany === undefined || this.#shape !== undefined)
      return this.push(messages[start]) ?? 1;
    this.#beforeSend();
    const most = this.#lossy ? Math.min(SEND_BATCH, this.#sendsToRefresh) : SEND_BATCH;
    return this.#afterSend(this.driver.sendMany(messages, start, Math.min(messages.length, start + most)));
  }

  /** After a send, a promise if its caller had better wait. No peer may slow down a socket that drops. */
  pace(): Promise<void> | undefined {
    return this.#lossy ? undefined : this.driver.pace?.();
  }

  /** Whether `forward` can serve these. Labelled messages and a Stream's are left to JavaScript to check. */
  canForward(...others: Channel[]): boolean {
    if (others.some((outlet) => outlet.#shape !== undefined)) return false;
    return [this, ...others].every(({ driver }) => driver.forward !== undefined && driver.type < Z.SERVER);
  }

  /**
   * Moves a batch of messages outside JavaScript, and returns the driver's reason for stopping. It runs as an
   * operation of one of the sockets, `runner`, in one `direction`.
   */
  forward(target: Channel, capture: Channel | undefined, runner: Channel, direction: Ready): number {
    advanceEpoch();
    for (const channel of capture ? [this, target, capture] : [this, target]) {
      channel.#doorbell.using(channel === runner ? direction : 0);
    }
    target.#refresh();
    if (capture) capture.#refresh();
    const limit = target.#lossy ? target.#refreshInterval : FORWARD_BATCH;
    const result = this.driver.forward?.(target.driver, capture?.driver, limit) as number;
    if (result >> 2 > 0) runner.#doorbell.moved();
    return result & 3;
  }

  /** Notes that an operation is about to return `WOULD_BLOCK` for a direction. */
  park(direction: Ready): WouldBlock {
    this.#doorbell.blocked(direction);
    return WOULD_BLOCK;
  }

  close(): void {
    unreachable.unregister(this);
    release(this);
    this.#inbox.clear();
    for (const listener of this.onClose) listener();
  }

  // Reading ahead grows only while messages are plentiful, since the receive that finds none costs two
  // system calls, and one of those is all that an exchange of single messages needs.
  #fill(): void {
    const limit = Math.min(this.#readAhead, this.#readsAhead ? this.#readAheadLimit : 1);
    this.#doorbell.using(READABLE);
    const count = this.driver.receive(this.#inbox, limit);
    this.#readAhead = count === limit ? limit * 4 : 1;
    if (count > 0) {
      advanceEpoch();
      this.sentLast = false;
      this.#doorbell.moved();
    }
    if (this.#inbox.length === 0) this.park(READABLE);
  }

  #beforeSend(): void {
    this.#doorbell.using(WRITABLE);
    this.#refresh();
  }

  // libzmq's send hears of new subscribers and new room only once a millisecond, in which a lossy socket
  // could drop thousands of messages for no reason.
  #refresh(): void {
    if (!this.#lossy || (this.#sendsToRefresh > 0 && this.#epoch === epoch)) return;
    this.#sendsToRefresh = this.#refreshInterval;
    this.#epoch = epoch;
    this.driver.events();
  }

  #afterSend(count: number): number | WouldBlock {
    if (count === 0) return this.park(WRITABLE);
    if (this.#lossy) this.#sendsToRefresh -= count;
    else if (this.driver.type === Z.XSUB) advanceEpoch();
    this.sentLast = true;
    this.#doorbell.moved();
    return count;
  }

  #noteFilter(id: number, value: OptionValue): void {
    const subscriptions = this.#subscriptions;
    if (id === Z.INVERT_MATCHING) subscriptions.inverted = Boolean(value);
    else if (id !== Z.SUBSCRIBE && id !== Z.UNSUBSCRIBE) return;
    else subscriptions.change(value as Buffer | null, id === Z.SUBSCRIBE ? 1 : -1);
    if (id === (subscriptions.inverted ? Z.UNSUBSCRIBE : Z.SUBSCRIBE)) return;
    // Beside the inbox, a bridge may have left one message in the addon, and ZMQ_EVENTS one in libzmq. On the
    // zeromq driver a whole batch may be on its way.
    this.#suspects = this.#inbox.length + this.#readAhead + 2;
  }
}
