import { setImmediate as turn } from 'node:timers/promises';
import { checkLimit, checkWait, codeOf, enterWait, systemError } from '@edgewise/core/internal';
import type { Receiver, Sender, Wait, WouldBlock } from '@edgewise/evented';
import { REP, REQ } from '../constants.js';
import { socketClosed, zmqError } from '../errors.js';
import type { Channel } from './channel.js';
import { TimedIterator } from './timed-iterator.js';

type Action = 'send' | 'receive';

const DEFAULT_QUEUE_LIMIT = 65_536;
const BATCH_LIMIT = 256;

function rethrow(error: unknown): never {
  throw error;
}

/**
 * A channel's receiver and sender, under zeromq's timeout options and error codes. An operation that
 * completes at once passes straight through; only one that has to wait gets a handler.
 */
export class Port {
  readonly channel: Channel;
  readonly receiver: Receiver<unknown[]>;
  sender: Sender<unknown>;
  #queueLimit = DEFAULT_QUEUE_LIMIT;
  /** Set by each operation that succeeds, which shows whether a call has just completed at once. */
  #completed = false;
  /** What the sends that have completed of late are held back by. */
  #pause: Promise<void> | undefined = undefined;

  constructor(channel: Channel) {
    this.channel = channel;
    this.receiver = channel.io.receiver(() => this.#note(channel.pull()), { batchLimit: BATCH_LIMIT });
    this.sender = this.#createSender();
  }

  get queueLimit(): number {
    return this.#queueLimit;
  }

  // Senders of one source share its queue, so the old one's sends keep their places.
  set queueLimit(limit: number) {
    this.#queueLimit = checkLimit('queueLimit', limit);
    this.sender = this.#createSender();
  }

  receive(wait: Wait | undefined): Promise<unknown[]> {
    if (this.channel.receiveTimeout >= 0) return this.run('receive', wait, (w) => this.receiver.receive(w));
    this.#completed = false;
    const promise = this.receiver.receive(wait);
    return this.#completed ? promise : this.#explaining(promise, 'receive', wait, wait);
  }

  send(message: unknown, wait: Wait | undefined): Promise<void> {
    const { sendTimeout } = this.channel;
    if (sendTimeout === 0) return this.#sendOrFail(message, wait);
    if (sendTimeout > 0) return this.run('send', wait, (w) => this.sender.send(message, w));
    this.#completed = false;
    const promise = this.sender.send(message, wait);
    return this.#completed
      ? (this.#pause ?? this.#pace() ?? promise)
      : this.#explaining(promise, 'send', wait, wait);
  }

  /** Sends with a group or a routing id, in options that may hold the wait too. */
  sendLabelled(message: unknown, options: Wait, wait: Wait | undefined): Promise<void> {
    return this.send([message, options], wait ?? options);
  }

  /** Makes a promise settle in its order with those of `send`, which have one handler more. */
  inOrder(promise: Promise<void>): Promise<void> {
    return promise.then(() => this.#pause);
  }

  iterate<T>(
    open: (wait: Wait | undefined) => AsyncIterableIterator<T>,
    wait: Wait | undefined,
  ): AsyncIterableIterator<T> {
    return new TimedIterator(this, open, wait);
  }

  /** Starts an operation under the caller's wait or the socket's timeout, whichever is shorter. */
  run<T>(action: Action, wait: Wait | undefined, start: (wait: Wait | undefined) => Promise<T>): Promise<T> {
    try {
      checkWait(wait);
    } catch (error) {
      return Promise.reject(error);
    }
    const timeout = this.channel[`${action}Timeout`];
    const applies = timeout >= 0 && timeout < (wait?.timeout ?? Infinity);
    const bounded = applies ? { signal: wait?.signal, timeout } : wait;
    this.#completed = false;
    const promise = start(bounded);
    return this.#completed ? promise : this.#explaining(promise, action, wait, bounded);
  }

  #pace(): Promise<void> | undefined {
    this.#pause = this.channel.pace()?.then(() => {
      this.#pause = undefined;
    });
    return this.#pause;
  }

  #note<T>(result: T | WouldBlock): T | WouldBlock {
    this.#completed = typeof result !== 'symbol';
    return result;
  }

  #createSender(): Sender<unknown> {
    const { channel } = this;
    return channel.io.sender((_, message) => this.#note(channel.push(message)), {
      queueLimit: this.#queueLimit,
      batch: (_, messages, start) => channel.pushMany(messages, start),
    });
  }

  // The failure waits for the loop to turn, or a caller that retries at once would starve it.
  #sendOrFail(message: unknown, wait: Wait | undefined): Promise<void> {
    try {
      enterWait(wait);
      if (this.channel.closed) throw socketClosed('send');
      if (this.sender.trySend(message)) return this.sender.flush();
    } catch (error) {
      return Promise.reject(error);
    }
    return turn(this.#optionTimedOut('send', 0)).then(rethrow);
  }

  #explaining<T>(
    promise: Promise<T>,
    action: Action,
    wait: Wait | undefined,
    bounded: Wait | undefined,
  ): Promise<T> {
    const wasClosed = this.channel.closed;
    return promise.catch((error: unknown) => {
      if (error === wait?.signal?.reason) throw error;
      const code = codeOf(error);
      if (code === 'EBADF' && this.channel.closed) {
        throw wasClosed
          ? socketClosed(action)
          : zmqError('EAGAIN', action, 'Socket was closed during the wait');
      }
      const timeout = bounded?.timeout;
      if (code !== 'ETIMEDOUT' || timeout === undefined) throw error;
      if (bounded !== wait) throw this.#optionTimedOut(action, timeout);
      const reason = `timed out after ${timeout} ms: ${this.#obstacle(action)}`;
      throw systemError('ETIMEDOUT', action, undefined, reason);
    });
  }

  #optionTimedOut(action: Action, timeout: number): Error {
    const reason = `The ${action}Timeout of ${timeout} ms passed: ${this.#obstacle(action)}`;
    return zmqError(this.#outOfTurn(action) ? 'EFSM' : 'EAGAIN', action, reason);
  }

  #outOfTurn(action: Action): boolean {
    const { driver, sentLast, relaxed } = this.channel;
    if (driver.type !== REQ && driver.type !== REP) return false;
    return action === 'send' ? sentLast && !relaxed : !sentLast;
  }

  #obstacle(action: Action): string {
    if (!this.#outOfTurn(action)) {
      return action === 'send' ? 'no peer had room for the message' : 'no message arrived';
    }
    if (this.channel.driver.type === REQ) {
      return action === 'send'
        ? 'a Request must receive its reply before it sends again'
        : 'a Request must send before it receives';
    }
    return action === 'send'
      ? 'a Reply must receive a request before it sends'
      : 'a Reply must send its reply before it receives again';
  }
}
