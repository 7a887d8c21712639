// libzmq's other threads tell a socket everything by commands: that a peer has come, gone, subscribed, sent or
// made room. These facts shape this file, the one owner of their handling:
//
// - A socket acts on commands only during a call. A send looks at them once a millisecond at most.
// - ZMQ_FD rings when there are some, and any call may handle them and so silence it unseen.
// - A peer that has gone keeps its memory and its routing id until a read finds the end of its queue.
//
// So after each ring, and after any call, the socket is settled before the event loop sleeps: its commands are
// handled, its queues are looked at, and whatever can go on is woken.
import { clearInterval, setImmediate, setInterval, setTimeout } from '@edgewise/core/internal';
import { type PollEvented, Ready, type Source, WOULD_BLOCK, type WouldBlock } from '@edgewise/evented';
import type { SocketDriver } from '../driver/driver.js';
import type { SocketType } from '../libzmq/socket-types.js';
import { type Settings, shareOf } from './settings.js';
import { watch } from './watch.js';

const { READABLE, WRITABLE } = Ready;

const LONGEST_RETRY_MS = 100;
const SENDS_PER_LOOK = 128;
const SENDS_PER_LOSSLESS_LOOK = 1024;

/** The reading that settling a socket takes. */
export interface Upkeep {
  /** Reads what is to be read with no reader. Returns true if that found libzmq empty, which handles commands. */
  run(rang: boolean): boolean;
  /** Whether `run` would take a message. */
  hasRoom(): boolean;
  /** Whether a read is worth trying, on a socket whose ZMQ_EVENTS may not be read. */
  mayHaveInput(): boolean;
}

/** Changes whenever a socket of this thread may have given another news, and after each turn of the loop. */
let epoch = 0;

function advanceEpoch(): void {
  epoch = (epoch + 1) & 0xfffffff;
}

/** Handles one socket's commands. The operations on that socket report to it. */
export class Commands {
  static #due: Commands[] = [];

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
  /** The directions that the reactor will not try again unless it is told to. */
  #parked: Ready = 0;
  #unsettled = false;
  #queued = false;
  #rang = false;
  /** Whether sends have been woken on a claim of room, and nothing but their failure has followed. */
  #prompted = false;
  #retryDue = false;
  #retryDelay = 1;
  #epoch = -1;

  /** @param owned False if other code has the socket too, whose calls go unreported. */
  constructor(type: SocketType, driver: SocketDriver, settings: Settings, owned: boolean, upkeep: Upkeep) {
    this.#type = type;
    this.#driver = driver;
    this.#settings = settings;
    this.#upkeep = upkeep;
    this.#owned = owned;
    const self = new WeakRef(this);
    this.evented = watch(driver, owned, Commands.#onRing(self));
    if (driver.fd === undefined) Commands.#lookRegularly(self);
  }

  /** Handles the commands now. It always claims room where ZMQ_EVENTS may not be read. */
  look(): Ready {
    this.#epoch = epoch;
    if (!this.#owned) this.sendsAllowed = 1;
    else
      this.sendsAllowed = this.#type.drops
        ? shareOf(this.#settings.sendMark, SENDS_PER_LOOK)
        : SENDS_PER_LOSSLESS_LOOK;
    this.#unsettle();
    return this.#ask();
  }

  /**
   * Makes sure that a send acts on all that the program can know of the peers. A socket that drops must also
   * hear of room in time, or it would drop thousands of messages for no reason.
   */
  beforeSend(): void {
    if (this.#epoch !== epoch || this.sendsAllowed <= 0) this.look();
    else this.#unsettle();
  }

  sent(count: number): void {
    this.totalSent += count;
    this.sendsAllowed -= count;
    this.#moved();
    if (this.#type.subscribes) advanceEpoch();
  }

  received(): void {
    this.called();
    this.#moved();
  }

  /** Hears of a call that does not send. */
  called(): void {
    advanceEpoch();
    this.#prompted = false;
    this.#unsettle();
  }

  /** Hears that an operation is about to return `WOULD_BLOCK`. */
  blocked(direction: Ready): WouldBlock {
    this.#parked |= direction;
    if (direction === READABLE) this.#prompted = false;
    // A receive that finds nothing has itself done all that settling would, unless a send waits.
    if (this.#parked & WRITABLE || this.#driver.arriving !== undefined) this.#unsettle();
    else this.#unsettled = false;
    const { retryInterval } = this.#driver;
    if (retryInterval !== undefined) this.#retryLater(retryInterval);
    return WOULD_BLOCK;
  }

  /** Has the reactor try those of the directions that are parked. */
  wake(ready: Ready): void {
    const woken = ready & this.#parked;
    this.#parked &= ~woken;
    if (woken !== 0) this.evented.markReady(woken);
  }

  // The reactor and the timer have the socket only weakly, so that it can be collected.
  static #onRing(self: WeakRef<Commands>): () => void {
    return () => {
      const commands = self.deref();
      if (commands === undefined) return;
      // The reactor is about to try both directions.
      commands.#parked = 0;
      commands.#prompted = false;
      commands.#rang = true;
      commands.#unsettle();
    };
  }

  static #lookRegularly(self: WeakRef<Commands>): void {
    const timer = setInterval(() => {
      const commands = self.deref();
      if (commands === undefined || commands.evented.closed) clearInterval(timer);
      else commands.called();
    }, LONGEST_RETRY_MS).unref();
  }

  static #settleAll(): void {
    const due = Commands.#due;
    Commands.#due = [];
    for (const commands of due) {
      commands.#queued = false;
      if (commands.#unsettled && !commands.evented.closed) commands.#settle();
    }
    advanceEpoch();
  }

  #unsettle(): void {
    this.#unsettled = true;
    if (this.#queued) return;
    this.#queued = true;
    if (Commands.#due.push(this) === 1) setImmediate(Commands.#settleAll);
  }

  #moved(): void {
    this.#prompted = false;
    this.#retryDelay = 1;
  }

  #ask(): Ready {
    if (!this.#type.peeks) return this.#driver.events();
    this.#driver.handleCommands();
    return WRITABLE;
  }

  #settle(): void {
    const upkeep = this.#upkeep;
    const rang = this.#rang;
    this.#unsettled = this.#rang = false;
    const empty = upkeep.run(rang);
    let ready = empty && this.#type.peeks ? WRITABLE : this.#ask();
    if (ready & READABLE && upkeep.hasRoom()) this.#unsettle();
    if (upkeep.mayHaveInput()) ready |= READABLE;
    ready &= this.#parked;
    // A socket can claim room that a waiting send cannot use: for another peer, say. Believing that twice would
    // spin. Yet the calls just made may have silenced the true ring, so try again later.
    if (ready & WRITABLE && this.#prompted) {
      ready &= ~WRITABLE;
      this.#retryLater(LONGEST_RETRY_MS);
    } else if (ready & WRITABLE) this.#prompted = true;
    this.wake(ready);
  }

  #retryLater(longest: number): void {
    if (this.#retryDue) return;
    this.#retryDue = true;
    setTimeout(() => {
      this.#retryDue = false;
      this.#retryDelay = Math.min(this.#retryDelay * 2, longest);
      this.wake(this.#parked);
    }, this.#retryDelay).unref();
  }
}
