// A program for zeromq 5 may send from a loop that never lets the event loop turn, or exit just after a send. So each
// call gives libzmq all that it has room for, the earlier messages first. That is why the messages wait here, and
// not in the socket's own queue, which moves on only when the event loop turns.

import type { WouldBlock } from '@edgewise/core';
import { closedError, Ready, setImmediate, throwLater, WOULD_BLOCK } from '@edgewise/core/internal';
import type { SocketIo } from '../io/socket-io.js';
import { toFrames } from '../libzmq/message.js';

/** Is called with no argument on success. */
export type Callback = (error?: Error) => void;

/** A callback that sends again starts a chain. After this many calls in a chain, the event loop gets a turn. */
const CALLBACKS_PER_TURN = 64;

interface QueuedSend {
  readonly frames: unknown;
  readonly callback: Callback | undefined;
  next: QueuedSend | undefined;
}

/** @internal Sends messages in order, and keeps those that have to wait, however many they are. */
export class SendQueue {
  readonly #io: SocketIo;
  readonly #onError: Callback;
  #first: QueuedSend | undefined = undefined;
  #last: QueuedSend | undefined = undefined;
  #paused = false;
  #awaitingRoom = false;
  /** The calls that report how sends have ended, which have yet to be made. */
  readonly #reports: (() => void)[] = [];
  #reporting = false;

  /** @param onError Hears of the failure of a message that has no callback. */
  constructor(io: SocketIo, onError: Callback) {
    this.#io = io;
    this.#onError = onError;
  }

  /**
   * If this very message fails at once and has no callback, what `onError` throws reaches the caller. After `close`
   * such a message is dropped in silence, as in zeromq 5, since a timer or a reply often outlives its socket.
   */
  add(message: unknown, callback: Callback | undefined): void {
    this.#sendQueued();
    try {
      if (this.#first || this.#paused || !this.#trySend(message)) this.#enqueue(message, callback);
      else if (callback) this.#reports.push(callback);
    } catch (error) {
      if (callback) this.#reports.push(() => callback(error as Error));
      else if (!this.#io.closed) this.#onError(error as Error);
    } finally {
      this.#followUp();
    }
  }

  /** How many messages are waiting. */
  count(): number {
    let count = 0;
    for (let entry = this.#first; entry; entry = entry.next) count++;
    return count;
  }

  pause(): void {
    this.#paused = !this.#io.closed;
  }

  resume(): void {
    this.#paused = false;
    this.#sendQueued();
    this.#followUp();
  }

  /** Gives libzmq as much as it has room for, closes the socket, and fails the rest. */
  close(): void {
    this.#paused = false;
    this.#sendQueued();
    this.#io.close();
    this.resume();
  }

  #trySend(message: unknown): boolean {
    if (this.#io.closed) throw closedError('send');
    return this.#io.output.push(message) !== WOULD_BLOCK;
  }

  #enqueue(message: unknown, callback: Callback | undefined): void {
    // The caller may change its array as soon as `send` returns.
    const entry = { frames: toFrames(message), callback, next: undefined };
    if (this.#last) this.#last.next = entry;
    else this.#first = entry;
    this.#last = entry;
  }

  /** Runs none of the program's code. */
  #sendQueued(): void {
    for (let entry = this.#first; entry && !this.#paused; entry = this.#first) {
      try {
        if (!this.#trySend(entry.frames)) return;
        if (entry.callback) this.#reports.push(entry.callback);
      } catch (error) {
        // To drop what is queued at `close` is not an error.
        const report = entry.callback ?? (this.#io.closed ? undefined : this.#onError);
        if (report) this.#reports.push(() => report(error as Error));
      }
      this.#first = entry.next;
      if (entry.next === undefined) this.#last = undefined;
    }
  }

  #followUp(): void {
    const needsRoom = this.#first !== undefined && !this.#paused;
    if (needsRoom && !this.#awaitingRoom) this.#awaitRoom();
    // A wait that is no longer needed would keep the process alive.
    else if (!needsRoom && this.#awaitingRoom) this.#io.evented.markReady(Ready.WRITABLE);
    if (this.#reports.length > 0 && !this.#reporting) this.#report();
  }

  #awaitRoom(): void {
    const attempt = (): undefined | WouldBlock => {
      this.#sendQueued();
      return this.#first && !this.#paused && this.#reports.length === 0 ? WOULD_BLOCK : undefined;
    };
    const finish = () => {
      this.#awaitingRoom = false;
      this.#followUp();
    };
    this.#awaitingRoom = true;
    // The wait fails only if the socket closes, and `close` empties the queue.
    this.#io.evented.writeWith(attempt).then(finish, finish);
  }

  #report(): void {
    this.#reporting = true;
    for (let count = 0; this.#reports.length > 0; ) {
      if (count >= CALLBACKS_PER_TURN) {
        setImmediate(() => this.#report());
        return;
      }
      for (const report of this.#reports.splice(0)) {
        count++;
        try {
          report();
        } catch (error) {
          throwLater(error);
        }
      }
    }
    this.#reporting = false;
  }
}
