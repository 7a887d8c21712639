// libzmq's other threads tell a socket everything by commands: that a peer has come, gone, subscribed, sent or
// made room. These facts shape this file, the one owner of their handling:
//
// - A socket acts on commands only during a call. A send checks for them once a millisecond at most.
// - ZMQ_FD signals when there are some, and any call may handle them, which resets that signal unseen.
// - A peer that has gone keeps its memory and its routing id until a read finds the end of its queue.
//
// So after each signal, and after any call, the socket gets a checkup before the event loop sleeps. A checkup
// handles the commands, reads ahead, and wakes whatever can go on.

import type { Source, WouldBlock } from '@edgewise/core';
import {
  Backoff,
  clearInterval,
  Ready,
  setImmediate,
  setInterval,
  setTimeout,
  WOULD_BLOCK,
} from '@edgewise/core/internal';
import type { PollEvented } from '@edgewise/evented';
import type { SocketDriver } from '../driver/driver.js';
import type { SocketType } from '../libzmq/socket-types.js';
import { type Settings, shareOf } from './settings.js';
import { watch } from './watch.js';

const { READABLE, WRITABLE } = Ready;

const LONGEST_RETRY_MS = 100;
/** The most sends between two handlings of the commands, on a socket that drops messages and on one that waits. */
const DROPPING_SENDS = 128;
const WAITING_SENDS = 1024;

/** What `Commands` needs from the other parts of its socket. */
export interface Upkeep {
  /** False puts the checkup off until the next turn of the event loop. */
  allowsCheckup(): boolean;
  /**
   * Reads ahead, for a checkup. Returns true if that found libzmq empty, since such a read handles the commands.
   * @param signalled Whether ZMQ_FD has signalled since the last checkup.
   */
  readAhead(signalled: boolean): boolean;
  /** Whether `readAhead` would take a message. */
  canReadAhead(): boolean;
  /** Whether a read is worth trying, on a socket whose ZMQ_EVENTS may not be read. */
  mayHaveInput(): boolean;
  /** Whether a send that waits for this peer is worth trying again. */
  mayHaveRoom(peer: string): boolean;
}

/**
 * Changes whenever the program may have learned something about its peers: after each turn of the event loop, and
 * after any call on any socket of this thread other than a plain send. The first send of an epoch handles commands.
 */
let epoch = 0;

function advanceEpoch(): void {
  epoch = (epoch + 1) & 0xfffffff;
}

/** Handles one socket's commands. Every operation on that socket reports to it. */
export class Commands {
  /** The sockets that may need a checkup in this turn of the event loop. */
  static #queue: Commands[] = [];

  readonly evented: PollEvented<Source>;
  /** How many messages may be sent before `beforeSend` has to be called again. */
  sendsAllowed = 0;
  /** How many messages libzmq has taken, for `statsOf`. */
  totalSent = 0;
  readonly #type: SocketType;
  readonly #driver: SocketDriver;
  readonly #settings: Settings;
  readonly #upkeep: Upkeep;
  readonly #owned: boolean;
  readonly #retryDelay = new Backoff(1, LONGEST_RETRY_MS);
  /** The directions that have blocked, and that the reactor will not try again unless it is told to. */
  #parked: Ready = 0;
  #needsCheckup = false;
  #inQueue = false;
  #signalled = false;
  /** Whether a checkup has woken the waiting sends, and nothing has happened since but their failure. */
  #wokeSendsInVain = false;
  #retryScheduled = false;
  /** The epoch in which the commands were last handled. */
  #epoch = -1;

  /** @param owned False if other code has the socket too, whose calls go unreported. */
  constructor(type: SocketType, driver: SocketDriver, settings: Settings, owned: boolean, upkeep: Upkeep) {
    this.#type = type;
    this.#driver = driver;
    this.#settings = settings;
    this.#upkeep = upkeep;
    this.#owned = owned;
    this.evented = Commands.#watch(new WeakRef(this), driver, owned);
  }

  /** Handles the commands now, and returns what is ready. Where ZMQ_EVENTS may not be read, that is `WRITABLE`. */
  handle(): Ready {
    this.#epoch = epoch;
    if (!this.#owned) this.sendsAllowed = 1;
    else
      this.sendsAllowed = this.#type.drops ? shareOf(this.#settings.sendMark, DROPPING_SENDS) : WAITING_SENDS;
    this.#requestCheckup();
    return this.#askLibzmq();
  }

  /**
   * Makes sure that a send acts on all that the program can know of the peers. A socket that drops must also
   * hear of room in time, or it would drop thousands of messages for no reason.
   */
  beforeSend(): void {
    if (this.#epoch !== epoch || this.sendsAllowed <= 0) this.handle();
    else this.#requestCheckup();
  }

  /**
   * Makes sure that what libzmq says of a peer's room is up to date. After a checkup it is so already, and handling
   * the commands again would call for another checkup, without end.
   */
  beforeAskingForRoom(): void {
    if (this.#needsCheckup && this.#epoch !== epoch) this.handle();
  }

  sent(count: number): void {
    this.totalSent += count;
    this.sendsAllowed -= count;
    this.#progressed();
    // A subscription can reach a publisher of this thread, whose next send must act on it.
    if (this.#type.subscribes) advanceEpoch();
  }

  received(): void {
    this.called();
    this.#progressed();
  }

  /** Hears of a call that does not send. */
  called(): void {
    advanceEpoch();
    this.#wokeSendsInVain = false;
    this.#requestCheckup();
  }

  /** Hears that libzmq has refused an operation, and returns what that operation is to return. */
  blocked(direction: Ready): WouldBlock {
    this.park(direction);
    if (direction === READABLE) this.#wokeSendsInVain = false;
    // A receive that finds nothing has handled the commands, so only a waiting send still needs the checkup.
    if (this.#parked & WRITABLE || this.#driver.arriving !== undefined) this.#requestCheckup();
    else this.#needsCheckup = false;
    const { retryInterval } = this.#driver;
    if (retryInterval !== undefined) this.#retryLater(retryInterval);
    return WOULD_BLOCK;
  }

  /** Hears that operations in this direction wait to be woken. */
  park(direction: Ready): void {
    this.#parked |= direction;
  }

  /** Has the reactor try those of the directions that are parked. */
  wake(ready: Ready): void {
    const woken = ready & this.#parked;
    this.#parked &= ~woken;
    if (woken !== 0) this.evented.markReady(woken);
  }

  // The reactor and the timer refer to the socket only weakly, so that it can be collected.
  static #watch(self: WeakRef<Commands>, driver: SocketDriver, owned: boolean): PollEvented<Source> {
    const evented = watch(driver, owned, {
      onRing() {
        const commands = self.deref();
        if (commands !== undefined) commands.#onSignal();
      },
      hasRoom(peer) {
        const commands = self.deref();
        return commands === undefined || commands.#upkeep.mayHaveRoom(peer);
      },
    });
    if (driver.fd !== undefined) return evented;
    // With no descriptor to signal, only a timer can bring on the checkups of an idle socket.
    const timer = setInterval(() => {
      const commands = self.deref();
      if (commands === undefined || evented.closed) clearInterval(timer);
      else commands.called();
    }, LONGEST_RETRY_MS).unref();
    return evented;
  }

  static #runCheckups(): void {
    const queue = Commands.#queue;
    Commands.#queue = [];
    for (const commands of queue) {
      commands.#inQueue = false;
      if (!commands.#needsCheckup || commands.evented.closed) continue;
      if (commands.#upkeep.allowsCheckup()) commands.#checkup();
      else commands.#requestCheckup();
    }
    advanceEpoch();
  }

  #onSignal(): void {
    // The reactor is about to try both directions.
    this.#parked = 0;
    this.#wokeSendsInVain = false;
    this.#signalled = true;
    this.#requestCheckup();
  }

  #requestCheckup(): void {
    this.#needsCheckup = true;
    if (this.#inQueue) return;
    this.#inQueue = true;
    if (Commands.#queue.push(this) === 1) setImmediate(Commands.#runCheckups);
  }

  #progressed(): void {
    this.#wokeSendsInVain = false;
    this.#retryDelay.reset();
  }

  #askLibzmq(): Ready {
    if (!this.#type.peeks) return this.#driver.events();
    this.#driver.handleCommands();
    return WRITABLE;
  }

  #checkup(): void {
    const upkeep = this.#upkeep;
    const signalled = this.#signalled;
    this.#needsCheckup = this.#signalled = false;
    const handled = upkeep.readAhead(signalled);
    let ready = handled && this.#type.peeks ? WRITABLE : this.#askLibzmq();
    if (ready & READABLE && upkeep.canReadAhead()) this.#requestCheckup();
    if (upkeep.mayHaveInput()) ready |= READABLE;
    ready &= this.#parked;
    // A socket can claim room that a waiting send cannot use, such as room for another peer. The send then fails,
    // which asks for another checkup, so waking it every time would spin. But the failed send may have reset the
    // signal of real room, so it is tried again on a timer.
    if (ready & WRITABLE && this.#wokeSendsInVain) {
      ready &= ~WRITABLE;
      this.#retryLater(LONGEST_RETRY_MS);
    } else if (ready & WRITABLE) this.#wokeSendsInVain = true;
    this.wake(ready);
  }

  #retryLater(longest: number): void {
    if (this.#retryScheduled) return;
    this.#retryScheduled = true;
    setTimeout(() => {
      this.#retryScheduled = false;
      this.wake(this.#parked);
    }, this.#retryDelay.next(longest)).unref();
  }
}
