import type { WouldBlock } from '@edgewise/core';
import { Queue, Ready } from '@edgewise/core/internal';
import type { MessageSink, OptionValue, SocketDriver } from '../driver/driver.js';
import { CONFLATE, XPUB_MANUAL } from '../libzmq/constants.js';
import { addressesPeers, type SocketType } from '../libzmq/socket-types.js';
import type { Alternation } from './alternation.js';
import type { Commands } from './commands.js';
import { ManualSubscriptions } from './manual-subscriptions.js';
import { type Settings, shareOf } from './settings.js';
import { SubscriptionFilter } from './subscription-filter.js';

const { READABLE } = Ready;

/** The most messages that one native call takes. */
const BATCH = 256;
/** The most messages that a change of `manual` takes out of libzmq, so that a peer that floods cannot hold it up. */
const MOST_DRAINED = 2 ** 20;

/** What the two directions of a socket share. */
export interface SocketParts {
  readonly type: SocketType;
  readonly driver: SocketDriver;
  readonly settings: Settings;
  readonly commands: Commands;
  readonly alternation: Alternation | undefined;
  /** False if other code has the socket too, and may have set options that cannot be read. */
  readonly owned: boolean;
}

/** Takes a socket's messages from libzmq. It does so in batches, and ahead of the reader, where that is harmless. */
export class Input {
  /** The messages that have been taken from libzmq and not yet handed out. */
  readonly inbox = new Queue<unknown[]>();
  /** How many bridges are moving this socket's messages inside the addon. While any is, nothing is read ahead. */
  forwarders = 0;
  /** How many messages its readers and bridges have taken, for `statsOf`. */
  received = 0;
  /** Set once an XPublisher with `manual` has begun to receive. */
  manual: ManualSubscriptions | undefined = undefined;
  /** How many messages have been put back. They have been counted as received already. */
  #givenBack = 0;
  readonly #type: SocketType;
  readonly #driver: SocketDriver;
  readonly #settings: Settings;
  readonly #commands: Commands;
  readonly #alternation: Alternation | undefined;
  readonly #filter: SubscriptionFilter | undefined;
  #readAhead: SocketType['readAhead'];
  #isManual = false;
  /** How many messages the next batch asks for. */
  #batch = 1;
  /** How many of the next messages passed libzmq's filter before a subscription changed, and need checking again. */
  #toRefilter = 0;
  #drainsEarly = false;
  #onBehind: (() => void) | undefined = undefined;
  /** Whether `topUp` has left a message in the addon, for a bridge. */
  #prefetched = false;

  constructor({ type, driver, settings, commands, alternation, owned }: SocketParts) {
    this.#type = type;
    this.#driver = driver;
    this.#settings = settings;
    this.#commands = commands;
    this.#alternation = alternation;
    this.#filter = type.filters ? new SubscriptionFilter() : undefined;
    // Reading ahead would defeat `conflate`, which cannot be read from a wrapped socket. libzmq ignores that option
    // on the types that address peers or alternate, so only those can read ahead when wrapped.
    const mayConflate = !owned && !addressesPeers(type) && alternation === undefined;
    this.#readAhead = !type.receives || mayConflate ? 'none' : type.readAhead;
  }

  /** Whether the next message has to come through JavaScript: it has left libzmq already, or needs filtering. */
  get holdsMessages(): boolean {
    return this.inbox.length > 0 || this.#toRefilter > 0 || this.#driver.arriving !== undefined;
  }

  /** The most messages that it reads in one batch. */
  get batchLimit(): number {
    return this.#readAhead === 'many' ? shareOf(this.#settings.receiveMark, BATCH) : 1;
  }

  /** Whether `drainEarly` has been called. */
  get drainsEarly(): boolean {
    return this.#drainsEarly;
  }

  /** Whether `topUp` would take a message into the inbox. If so, the checkups go on until libzmq has none. */
  get hasRoom(): boolean {
    return this.forwarders === 0 && this.inbox.length < this.#reserve;
  }

  /** Whether a read is worth trying after `topUp`. A socket that can neither read ahead nor ask always has to try. */
  get mayHaveMessage(): boolean {
    return this.inbox.length > 0 || this.#prefetched || (this.#type.peeks && this.#readAhead === 'none');
  }

  /**
   * How many messages it takes into the inbox with no reader. libzmq lets go of a peer that has left only when a
   * read finds the end of its queue. ZMQ_EVENTS does such a read, but may not be used on a socket that `peeks`.
   */
  get #reserve(): number {
    if (this.#readAhead === 'none') return 0;
    if (this.#drainsEarly && this.#readAhead === 'many') return this.#settings.receiveMark || Infinity;
    if (addressesPeers(this.#type)) return this.batchLimit;
    return this.#type.peeks ? 1 : 0;
  }

  /** Hands out the next message. */
  pull(): unknown[] | WouldBlock {
    const message = this.#next();
    if (message === undefined) return this.#commands.blocked(READABLE);
    if (this.#givenBack === 0) this.received++;
    else this.#givenBack--;
    this.manual?.noteHandedOut(message);
    if (this.#alternation !== undefined) {
      this.#alternation.next = 'send';
      // A send may have been waiting for this message to be handed out.
      this.#commands.called();
    }
    return message;
  }

  /** Takes back messages, in the order that they were pulled, for the next readers. */
  putBack(messages: readonly unknown[][]): void {
    const { evented } = this.#commands;
    if (evented.closed || messages.length === 0) return;
    for (const message of messages.toReversed()) this.#restore(message);
    this.#givenBack += messages.length;
    evented.markReady(READABLE);
  }

  /** Whether a message can be received now. */
  isReady(): boolean {
    if (this.holdsMessages || this.#type.peeks) {
      const message = this.#next();
      if (message !== undefined) this.#restore(message);
      this.#commands.called();
      return message !== undefined || this.#driver.arriving !== undefined;
    }
    this.#commands.called();
    return (this.askLibzmq() & READABLE) !== 0;
  }

  /** Handles the commands and returns what is ready, unless that would spoil a manual XPublisher's answer. */
  askLibzmq(): Ready {
    if (!this.manual?.awaitingAnswer) return this.#commands.handle();
    return this.manual.protect(() => this.#commands.handle()) ?? 0;
  }

  /** Takes up to `limit` messages from libzmq, and returns how many. */
  fetch(limit: number, sink: MessageSink = this.inbox): number {
    const count = this.#driver.receive(sink, limit);
    if (count > 0) this.#commands.received();
    return count;
  }

  /** Reads ahead, for a checkup. Returns true if it asked libzmq for a message and there was none. */
  topUp(): boolean {
    this.#prefetched = false;
    if (this.forwarders > 0 && this.#type.peeks && this.#readAhead !== 'none') {
      this.#prefetched = this.#driver.prefetch?.() !== undefined;
      return !this.#prefetched;
    }
    if (this.inbox.length >= this.#settings.receiveMark && this.#settings.receiveMark > 0) this.#onBehind?.();
    if (!this.hasRoom) return false;
    const count = this.fetch(Math.min(this.#reserve - this.inbox.length, BATCH));
    return count === 0 && this.#driver.arriving === undefined;
  }

  /**
   * From now on, reads ahead by a whole high-water mark. This is for a socket whose queues libzmq may destroy, or
   * must not find full. `onBehind` is called whenever the inbox has reached that mark.
   */
  drainEarly(onBehind?: () => void): void {
    this.#drainsEarly = true;
    this.#onBehind ??= onBehind;
  }

  /**
   * Hears of an option that is about to be set. An XPublisher keeps track of who sent a request only while `manual` is
   * on, so a request that it still held when that changed would put every later answer out of step.
   */
  prepareForOption(id: number, value: OptionValue): void {
    if (id !== XPUB_MANUAL || Boolean(value) === this.#isManual) return;
    this.manual = undefined;
    while (this.inbox.length < MOST_DRAINED && this.fetch(MOST_DRAINED) > 0);
  }

  /** Hears of an option that has been set. */
  noteOption(id: number, value: OptionValue): void {
    if (id === CONFLATE && value) this.#readAhead = 'none';
    if (id === XPUB_MANUAL) this.#isManual = Boolean(value);
    if (!this.#filter?.note(id, value)) return;
    // Beside the inbox, the addon may hold one message. On the zeromq driver a whole batch may be on its way.
    this.#toRefilter = this.inbox.length + (this.#driver.arriving === undefined ? 1 : BATCH);
  }

  #next(): unknown[] | undefined {
    for (;;) {
      if (this.inbox.length === 0) this.#fill();
      if (this.inbox.length === 0) return undefined;
      const message = this.inbox.shift();
      if (this.#toRefilter === 0) return message;
      this.#toRefilter--;
      if (this.#filter?.admits(message[0] as Buffer)) return message;
    }
  }

  #fill(): void {
    // The zeromq driver takes no batch while another is on its way, and that must not count as finding none.
    if (this.#driver.arriving !== undefined) return;
    if (this.#isManual) {
      // `ManualSubscriptions` binds a private address, which would show on a socket that has no other yet.
      if (this.manual === undefined && !(this.#driver.events() & READABLE)) return;
      this.manual ??= new ManualSubscriptions(this.#driver, this.#settings, this.#commands, this.inbox);
      this.manual.fetch();
      return;
    }
    // A batch that comes up short ends in a receive that finds nothing, which costs two system calls. Batches grow
    // only while they come back full, so that an exchange of single messages does not pay for that twice.
    const limit = Math.min(this.#batch, this.batchLimit);
    this.#batch = this.fetch(limit) === limit ? limit * 4 : 1;
  }

  #restore(message: unknown[]): void {
    this.inbox.unshift(message);
    // The program may have unsubscribed from this message since it was handed out.
    if (this.#filter !== undefined) this.#toRefilter++;
  }
}
