// On a manual XPublisher, `subscribe` applies to libzmq's "last pipe". libzmq (xpub.cpp) has a queue of received
// frames, and beside it a queue of pipes with one entry for each request to subscribe or unsubscribe. Each frame
// that is received makes the next of those pipes the last pipe. That goes wrong in two ways:
//
// - When libzmq handles the departure of any subscriber, it forgets the last pipe. So no command may be handled
//   between the receipt of a request and the program's answer, although another loop may be sending meanwhile.
// - A plain message from an XSubscriber has no pipe in the queue, and uses up that of the next request. Each request
//   behind it would be answered to the wrong subscriber. A receive with `manual` off uses up no pipe, so this file
//   reads on in that way until it has the request whose pipe was taken. No command may be handled then either, or
//   libzmq would grant the new requests by itself.
//
// Where the commands cannot be paused, a send waits for the answer, and the requests that are queued behind a plain
// message get none.
//
// One fault is beyond repair here. libzmq leaves the pipe of a subscriber that has gone in its queue of pipes, and
// knows it only by its address in memory. If a newcomer's pipe gets that address while the old request is still
// unread, the answer goes to the newcomer. Nothing in libzmq's API tells the two apart.

import { type Queue, Ready, throwLater } from '@edgewise/core/internal';
import type { SocketDriver } from '../driver/driver.js';
import { XPUB_MANUAL } from '../libzmq/constants.js';
import { warnOnce } from '../libzmq/warnings.js';
import { CommandPause } from './command-pause.js';
import type { Commands } from './commands.js';
import type { Settings } from './settings.js';

const { READABLE, WRITABLE } = Ready;

/** How many turns of the event loop a request is protected for while it waits for its reader. */
const TURNS_FOR_READER = 3;

/** libzmq takes any frame that begins with 0 or 1 for a request, and ends a message there. */
function isRequest(message: unknown[] | undefined): boolean {
  return message !== undefined && (message.at(-1) as Buffer)[0] <= 1;
}

/** Receives for a manual XPublisher, so that each answer goes to the subscriber that asked. */
export class ManualSubscriptions {
  /** Whether the program may be about to answer a request. Calls that handle commands then belong in `protect`. */
  awaitingAnswer = false;
  readonly #driver: SocketDriver;
  readonly #commands: Commands;
  readonly #inbox: Queue<unknown[]>;
  readonly #pause: CommandPause;
  /** The request whose pipe is libzmq's last pipe. */
  #answerable: unknown[] | undefined = undefined;
  #lastHandedOut: unknown[] | undefined = undefined;
  /** Whether libzmq's pipes may be ahead of its frames. That lasts until it has no frames left. */
  #outOfStep = false;
  #fetching = false;
  /** Whether libzmq may have queued more requests since the present fetch took its first message. */
  #disturbed = false;
  #turnsLeft = 0;

  constructor(driver: SocketDriver, settings: Settings, commands: Commands, inbox: Queue<unknown[]>) {
    this.#driver = driver;
    this.#commands = commands;
    this.#inbox = inbox;
    this.#pause = new CommandPause(driver, settings);
  }

  /** Takes the next message into the inbox, and any more that it takes to find whose pipe is now the last. */
  fetch(): void {
    if (this.#fetching) return;
    this.#fetching = this.awaitingAnswer = true;
    this.#disturbed = false;
    this.#fetch().catch(throwLater);
  }

  /** Hears of a call that has to handle commands, such as a bind. */
  noteUnprotectedCall(): void {
    this.#disturbed = true;
  }

  noteHandedOut(message: unknown[]): void {
    this.#lastHandedOut = message;
    if (message !== this.#answerable) this.#stopAwaiting();
  }

  /** Hears that the program answers. Returns whether libzmq would apply that to the sender of the last message. */
  beginAnswer(): boolean {
    const message = this.#lastHandedOut;
    this.#stopAwaiting();
    if (!isRequest(message)) return false;
    if (message !== this.#answerable) warnOnce('EDGEWISE_ZMQ_UNKNOWN_SUBSCRIBER');
    return message === this.#answerable;
  }

  /** Returns the result of a call that would handle commands, or undefined if it has to wait for the answer. */
  protect<T>(call: () => T): T | undefined {
    return this.#pause.during(call);
  }

  /**
   * Whether a checkup may handle commands. The event loop has turned by then, so a program that answers at once has
   * done so. But on the zeromq driver the request may still be in the inbox, if its reader had spent the budget.
   */
  allowsCheckup(): boolean {
    const unread = this.#answerable !== undefined && this.#answerable !== this.#lastHandedOut;
    if (this.#fetching || (unread && this.#turnsLeft-- > 0)) return false;
    this.#stopAwaiting();
    return true;
  }

  #stopAwaiting(): void {
    if (!this.awaitingAnswer || this.#fetching) return;
    this.awaitingAnswer = false;
    this.#commands.wake(WRITABLE);
  }

  // Only the zeromq driver makes this wait, for a few microtasks at a time.
  async #fetch(): Promise<void> {
    const driver = this.#driver;
    const messages: unknown[][] = [];
    try {
      // Each frame of a message would use up a pipe, so the addon stops after the first.
      const taken = driver.beginMessage?.();
      if (taken === 'nothing' || (taken !== 'part' && driver.receive(messages, 1) === 0)) return;
      if (driver.arriving) await driver.arriving;
      // The zeromq driver has taken them all. libzmq may have queued requests between two frames, so there is no
      // telling how many pipes are used up.
      if (messages[0]?.length > 1) this.#outOfStep = true;
      while (!this.#outOfStep && !isRequest(messages.at(-1)) && !this.#commands.evented.closed) {
        const count = this.#disturbed
          ? undefined
          : this.#pause.during(() => this.#receiveWithoutPipe(messages));
        if (driver.arriving) await driver.arriving;
        if (count === 0) break;
        if (count === undefined) this.#outOfStep = true;
      }
      if (messages.length === 0) driver.receive(messages, 1);
    } finally {
      this.#fetching = false;
      if (messages.length > 0 && !this.#commands.evented.closed) this.#deliver(messages);
      else this.#stopAwaiting();
    }
  }

  #receiveWithoutPipe(messages: unknown[][]): number {
    const driver = this.#driver;
    driver.setOption(XPUB_MANUAL, 'Bool', 'manual', false);
    try {
      return driver.receive(messages, 1);
    } finally {
      driver.setOption(XPUB_MANUAL, 'Bool', 'manual', true);
    }
  }

  // The request goes before the plain messages, since its pipe may be forgotten while the program handles those.
  #deliver(messages: unknown[][]): void {
    const request = this.#outOfStep ? undefined : messages.findLast(isRequest);
    this.#answerable = request;
    this.#turnsLeft = TURNS_FOR_READER;
    if (request !== undefined) this.#inbox.push(request);
    for (const message of messages) if (message !== request) this.#inbox.push(message);
    this.#outOfStep &&= (this.#driver.events() & READABLE) !== 0;
    this.#commands.received();
    this.#commands.wake(READABLE);
  }
}
