import { Ready, type WouldBlock } from '@edgewise/evented';
import type { MessageSink, OptionValue, SocketDriver } from '../driver/driver.js';
import { CONFLATE } from '../libzmq/constants.js';
import { addressesPeers, type SocketType } from '../libzmq/socket-types.js';
import type { Commands } from './commands.js';
import { Inbox } from './inbox.js';
import { type Settings, shareOf } from './settings.js';
import { SubscriptionFilter } from './subscription-filter.js';
import type { Turns } from './turns.js';

const { READABLE } = Ready;

const BATCH = 256;

/** What the two directions of a socket share. */
export interface SocketParts {
  readonly type: SocketType;
  readonly driver: SocketDriver;
  readonly settings: Settings;
  readonly commands: Commands;
  readonly turns: Turns | undefined;
  /** False if other code has the socket too, and may have set options that cannot be read. */
  readonly owned: boolean;
}

/** The way in: takes messages from libzmq, in batches and ahead of their reader where that changes nothing. */
export class Input {
  readonly inbox = new Inbox();
  /** How many bridges are taking its messages in the addon. It then reads nothing ahead into JavaScript. */
  forwarders = 0;
  /** How many messages its readers and bridges have taken, for `statsOf`. */
  received = 0;
  /** How many messages have been put back. They have been counted as received already. */
  #givenBack = 0;
  readonly #type: SocketType;
  readonly #driver: SocketDriver;
  readonly #settings: Settings;
  readonly #commands: Commands;
  readonly #turns: Turns | undefined;
  readonly #filter: SubscriptionFilter | undefined;
  #readAhead: SocketType['readAhead'];
  #batch = 1;
  /** How many of the next messages may have passed a filter that has changed since. */
  #suspects = 0;
  #rescuing = false;
  #onBehind: (() => void) | undefined = undefined;
  #prefetched = false;

  constructor({ type, driver, settings, commands, turns, owned }: SocketParts) {
    this.#type = type;
    this.#driver = driver;
    this.#settings = settings;
    this.#commands = commands;
    this.#turns = turns;
    this.#filter = type.filters ? new SubscriptionFilter() : undefined;
    // A socket of another's may have `conflate`, which libzmq ignores on the types that have peers to tell apart.
    const mayConflate = !owned && !addressesPeers(type) && turns === undefined;
    this.#readAhead = !type.receives || mayConflate ? 'none' : type.readAhead;
  }

  /** Whether the next message is already out of libzmq, or has to be seen in JavaScript. */
  get holdsMessages(): boolean {
    return this.inbox.length > 0 || this.#suspects > 0 || this.#driver.arriving !== undefined;
  }

  /** The most messages that it reads in one batch. */
  get batchLimit(): number {
    return this.#readAhead === 'many' ? shareOf(this.#settings.receiveMark, BATCH) : 1;
  }

  /** Whether its messages are safer here than in libzmq. See `rescue`. */
  get rescuing(): boolean {
    return this.#rescuing;
  }

  /** Whether `topUp` would take a message into the inbox. */
  get hasRoom(): boolean {
    return this.forwarders === 0 && this.inbox.length < this.#reserve;
  }

  /** Whether a read is worth trying after `topUp`, which has looked if it was allowed to. */
  get mayHaveMessage(): boolean {
    return this.inbox.length > 0 || this.#prefetched || (this.#type.peeks && this.#readAhead === 'none');
  }

  /** How many messages it keeps in the inbox with no reader. Looking at a queue is what ends a peer that has left. */
  get #reserve(): number {
    if (this.#readAhead === 'none') return 0;
    if (this.#rescuing && this.#readAhead === 'many') return this.#settings.receiveMark || Infinity;
    if (addressesPeers(this.#type)) return this.batchLimit;
    return this.#type.peeks ? 1 : 0;
  }

  pull(): unknown[] | WouldBlock {
    const message = this.#next();
    if (message === undefined) return this.#commands.blocked(READABLE);
    if (this.#givenBack === 0) this.received++;
    else this.#givenBack--;
    if (this.#turns !== undefined) this.#passTurn(this.#turns);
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
    return (this.#commands.look() & READABLE) !== 0;
  }

  /** Takes up to `limit` messages from libzmq, and returns how many. */
  fetch(limit: number, sink: MessageSink = this.inbox): number {
    const count = this.#driver.receive(sink, limit);
    if (count > 0) this.#commands.received();
    return count;
  }

  /** Reads what it keeps with no reader. Returns true if it looked and libzmq had nothing. */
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
   * From now on, takes as many messages out of libzmq as its high-water mark, for a socket whose queues libzmq
   * may destroy, or must not find full. `onBehind` is told when it has that many.
   */
  rescue(onBehind?: () => void): void {
    this.#rescuing = true;
    this.#onBehind ??= onBehind;
  }

  /** Hears of an option that has been set. */
  noteOption(id: number, value: OptionValue): void {
    if (id === CONFLATE && value) this.#readAhead = 'none';
    if (!this.#filter?.note(id, value)) return;
    // Beside the inbox, the addon may hold one message. On the zeromq driver a whole batch may be on its way.
    this.#suspects = this.inbox.length + (this.#driver.arriving === undefined ? 1 : BATCH);
  }

  #next(): unknown[] | undefined {
    for (;;) {
      if (this.inbox.length === 0) this.#fill();
      const message = this.inbox.shift();
      if (message === undefined || this.#suspects === 0) return message;
      this.#suspects--;
      if (this.#filter?.admits(message[0] as Buffer)) return message;
    }
  }

  // Batches grow only while messages are plentiful, since the receive that finds none costs two system calls,
  // and one of those is all that an exchange of single messages needs.
  #fill(): void {
    // While a batch is on its way the driver takes no other, which says nothing of how many there are.
    if (this.#driver.arriving !== undefined) return;
    const limit = Math.min(this.#batch, this.batchLimit);
    this.#batch = this.fetch(limit) === limit ? limit * 4 : 1;
  }

  #restore(message: unknown[]): void {
    this.inbox.unshift(message);
    // The filter may have changed since it was pulled.
    if (this.#filter !== undefined) this.#suspects++;
  }

  #passTurn(turns: Turns): void {
    turns.next = 'send';
    this.#commands.called();
  }
}
