import {
  checkLimit,
  checkWait,
  codeOf,
  enterWait,
  QUEUE_LIMIT,
  setImmediate,
  timeoutError,
} from '@edgewise/core/internal';
import type { Receiver, Sender, Wait } from '@edgewise/evented';
import type { SocketIo } from '../io/socket-io.js';
import { REQ_RELAXED, XPUB_MANUAL } from '../libzmq/constants.js';
import { socketClosed, zmqError } from '../libzmq/errors.js';
import { peerOf } from '../libzmq/message.js';
import { addressesPeers } from '../libzmq/socket-types.js';

type Action = 'send' | 'receive';

const BATCH_LIMIT = 256;

/** A wait whose timeout is the socket's `sendTimeout` or `receiveTimeout`, since the caller's was longer. */
class OptionWait implements Wait {
  constructor(
    readonly signal: AbortSignal | undefined,
    readonly timeout: number,
  ) {}
}

/** A socket's calls that can wait, under zeromq's timeout options and error codes. */
export class Calls {
  readonly io: SocketIo;
  receiver!: Receiver<unknown[]>;
  sender!: Sender<unknown>;
  #queueLimit = QUEUE_LIMIT;
  /** Set while the promises of completed sends are being held back. See driver/addon/pacer.ts. */
  #pause: Promise<void> | undefined = undefined;

  constructor(io: SocketIo) {
    this.io = io;
    this.renew();
  }

  get queueLimit(): number {
    return this.#queueLimit;
  }

  set queueLimit(limit: number) {
    this.#queueLimit = checkLimit('queueLimit', limit);
    this.renew();
  }

  /** Applies a change of the options. The queues belong to the source, so pending calls keep their places. */
  renew(): void {
    const { type, evented, input, output, settings } = this.io;
    this.receiver = evented.receiver(() => input.pull(), {
      // A manual XPublisher can answer only the last subscription that it has taken.
      batchLimit: settings.given(XPUB_MANUAL) ? 1 : BATCH_LIMIT,
      putBack: (messages) => input.putBack(messages),
      mapError: (error, wait) => this.explain('receive', error, wait),
    });
    this.sender = evented.sender((_, message) => output.push(message), {
      queueLimit: this.#queueLimit,
      batch: (_, messages, start) => output.pushMany(messages, start),
      destination: addressesPeers(type) ? (message) => peerOf(type, message) : undefined,
      mapError: (error, wait) => this.explain('send', error, wait),
    });
  }

  receive(wait: Wait | undefined): Promise<unknown[]> {
    if (wait === undefined && this.io.settings.receiveTimeout < 0 && !this.io.closed)
      return this.receiver.receive();
    try {
      return this.receiver.receive(this.enter('receive', wait));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  send(message: unknown, wait: Wait | undefined): Promise<void> {
    const { io } = this;
    let promise: Promise<void>;
    if (wait === undefined && io.settings.sendTimeout < 0 && !io.closed) promise = this.sender.send(message);
    else promise = this.#sendWithin(message, wait);
    const pause = this.#pause ?? this.#pace();
    return pause === undefined ? promise : promise.then(() => pause);
  }

  /** Sends with a group or a routing id, in options that may hold the wait too. */
  sendLabelled(message: unknown, options: Wait, wait: Wait | undefined): Promise<void> {
    return this.send([message, options], wait ?? options);
  }

  /** Holds a promise back for as long as those of earlier sends are, so that they resolve in order. */
  inOrder(promise: Promise<void>): Promise<void> {
    return promise.then(() => this.#pause);
  }

  /** Checks that a call can begin, and gives the caller's wait or the socket's timeout, whichever is shorter. */
  enter(action: Action, wait: Wait | undefined): Wait | undefined {
    enterWait(wait);
    if (this.io.closed) throw socketClosed(action);
    return this.#shorter(action, wait);
  }

  /** Like `enter`, for a step of an iterator, which ends rather than throws on a closed socket. */
  bound(action: Action, wait: Wait | undefined): Wait | undefined {
    checkWait(wait);
    return this.#shorter(action, wait);
  }

  /** Gives the error of a call that was waiting the code that zeromq would, and a message that says why. */
  explain(action: Action, error: unknown, wait: Wait | undefined): unknown {
    if (error === wait?.signal?.reason) return error;
    const code = codeOf(error);
    if (code === 'EBADF') {
      // There is a cause if `await using` gave up on a stalled peer.
      const { cause, message } = error as Error;
      if (cause === undefined) return zmqError('EAGAIN', action, 'Socket was closed during the wait');
      return Object.assign(zmqError('EAGAIN', action, message), { cause });
    }
    if (code !== 'ETIMEDOUT' || wait?.timeout === undefined) return error;
    if (wait instanceof OptionWait) return this.#optionTimedOut(action, wait.timeout);
    return timeoutError(action, wait.timeout, undefined, this.#obstacle(action));
  }

  #shorter(action: Action, wait: Wait | undefined): Wait | undefined {
    const { sendTimeout, receiveTimeout } = this.io.settings;
    const timeout = action === 'send' ? sendTimeout : receiveTimeout;
    return timeout >= 0 && timeout < (wait?.timeout ?? Infinity)
      ? new OptionWait(wait?.signal, timeout)
      : wait;
  }

  #sendWithin(message: unknown, wait: Wait | undefined): Promise<void> {
    try {
      const bounded = this.enter('send', wait);
      if (this.io.settings.sendTimeout !== 0) return this.sender.send(message, bounded);
      // An empty `sendAll` gives a promise that waits for the event loop if the budget is spent, as a send's does.
      if (this.sender.trySend(message)) return this.sender.sendAll([]);
    } catch (error) {
      return Promise.reject(error);
    }
    // The failure waits for the loop to turn, or a caller that retries at once would starve it.
    const error = this.#optionTimedOut('send', 0);
    return new Promise((_, reject) => setImmediate(reject, error));
  }

  #pace(): Promise<void> | undefined {
    this.#pause = this.io.output.pace()?.then(() => {
      this.#pause = undefined;
    });
    return this.#pause;
  }

  #optionTimedOut(action: Action, timeout: number): Error {
    const reason = `The ${action}Timeout of ${timeout} ms passed: ${this.#obstacle(action)}`;
    return zmqError(this.#breach(action) ? 'EFSM' : 'EAGAIN', action, reason);
  }

  #breach(action: Action): string | undefined {
    return this.io.alternation?.breach(action, Boolean(this.io.settings.given(REQ_RELAXED)));
  }

  #obstacle(action: Action): string {
    return (
      this.#breach(action) ?? (action === 'send' ? 'no peer had room for the message' : 'no message arrived')
    );
  }
}
