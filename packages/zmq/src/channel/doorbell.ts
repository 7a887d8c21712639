// ZMQ_FD rings when libzmq's other threads have left commands for a socket. Any call on the socket may
// handle those commands and so silence the ring, though they were what the other direction was waiting for.
// This is the one place that makes up for it.
import { setImmediate, setTimeout } from 'node:timers';
import { Registration } from '@edgewise/core';
import { PollEvented, Ready, type Source } from '@edgewise/evented';
import type { SocketDriver, Watchable } from '../driver/driver.js';

const { WRITABLE } = Ready;

const LONGEST_RETRY = 100;

/** Registers with the reactor. If that fails, `owned` is closed. */
export function watch(watchable: Watchable, owned: boolean): PollEvented<Source> {
  try {
    const { fd } = watchable;
    const io = new PollEvented<Source>(fd === undefined ? new Registration() : { fd }, { doorbell: true });
    watchable.attach?.(io);
    return io;
  } catch (error) {
    if (owned) watchable.close();
    throw error;
  }
}

export class Doorbell {
  readonly #io: PollEvented<Source>;
  readonly #driver: SocketDriver;
  /** The directions that the reactor will not try again unless it is told to. */
  #parked: Ready = 0;
  #recheckDue = false;
  /** Whether ZMQ_EVENTS has claimed room for a send, and nothing but that send's failure has followed. */
  #prompted = false;
  #retryDue = false;
  #retryDelay = 1;

  constructor(io: PollEvented<Source>, driver: SocketDriver) {
    this.#io = io;
    this.#driver = driver;
  }

  /** To be called before any call into libzmq, with the direction that it attempts, or 0. */
  using(direction: Ready): void {
    if (this.#parked === 0) return;
    this.#parked &= ~direction;
    if (direction !== WRITABLE) this.#prompted = false;
    if (this.#parked === 0 || this.#recheckDue) return;
    this.#recheckDue = true;
    setImmediate(() => this.#recheck());
  }

  /** Hears that a message has moved. */
  moved(): void {
    this.#prompted = false;
    this.#retryDelay = 1;
  }

  /** Hears that a direction would block. */
  blocked(direction: Ready): void {
    this.#parked |= direction;
    const { retryInterval } = this.#driver;
    if (retryInterval !== undefined) this.#retryLater(retryInterval);
  }

  /** Has the reactor try those of the directions that are parked. */
  ring(ready: Ready): void {
    const woken = ready & this.#parked;
    this.#parked &= ~woken;
    if (woken !== 0) this.#io.markReady(woken);
  }

  #recheck(): void {
    this.#recheckDue = false;
    if (this.#parked === 0 || this.#io.closed) return;
    let ready = this.#driver.events() & this.#parked;
    // A mandatory Router claims room while any peer has some, and a noDrop publisher always. Believing that
    // twice would spin. Yet the reading just made may have silenced the true ring, so try again later.
    if (ready & WRITABLE && this.#prompted) {
      ready &= ~WRITABLE;
      this.#retryLater(LONGEST_RETRY);
    } else if (ready & WRITABLE) this.#prompted = true;
    this.ring(ready);
  }

  #retryLater(longest: number): void {
    if (this.#retryDue) return;
    this.#retryDue = true;
    setTimeout(() => {
      this.#retryDue = false;
      this.#retryDelay = Math.min(this.#retryDelay * 2, longest);
      this.ring(this.#parked);
    }, this.#retryDelay).unref();
  }
}
