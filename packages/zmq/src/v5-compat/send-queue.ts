import { closedError, nextTick, throwLater } from '@edgewise/core/internal';
import type { MessageLike, Socket, Writable } from '../api.js';
import { BURST, turn } from './burst.js';

/** Is called with no argument on success. */
export type Callback = (error?: Error) => void;

type Message = MessageLike | MessageLike[];

interface QueuedSend {
  readonly message: Message;
  readonly callback: Callback | undefined;
  next: QueuedSend | undefined;
}

/** @internal Sends messages in order, and keeps those that have to wait, however many they are. */
export class SendQueue {
  readonly #socket: Socket & Writable;
  readonly #onError: (error: unknown) => void;
  #first: QueuedSend | undefined = undefined;
  #last: QueuedSend | undefined = undefined;
  /** What the queue is waiting for: room in the socket, or the end of a burst. */
  #awaited: 'room' | 'turn' | undefined = undefined;
  #paused = false;
  #allowance = BURST;

  /** @param onError Hears of the failure of a message that has no callback. */
  constructor(socket: Socket & Writable, onError: (error: unknown) => void) {
    this.#socket = socket;
    this.#onError = onError;
  }

  add(message: Message, callback: Callback | undefined): void {
    if (this.#awaited === undefined && !this.#paused) {
      this.#send(message, callback);
      return;
    }
    const entry = { message: snapshot(message), callback, next: undefined };
    if (this.#last) this.#last.next = entry;
    else this.#first = entry;
    this.#last = entry;
  }

  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    this.#paused = false;
    this.#drain();
  }

  /** Gives libzmq as much as it has room for. The rest fails once the socket has closed. */
  beforeClose(): void {
    this.#paused = false;
    while (this.#first && this.#awaited !== 'room') this.#sendFirst(this.#first);
  }

  #drain(): void {
    while (this.#first && this.#awaited === undefined && !this.#paused) this.#sendFirst(this.#first);
  }

  #sendFirst({ message, callback, next }: QueuedSend): void {
    this.#first = next;
    if (next === undefined) this.#last = undefined;
    this.#send(message, callback);
  }

  #send(message: Message, callback: Callback | undefined): void {
    const socket = this.#socket;
    if (socket.closed) {
      if (callback) nextTick(callback, closedError('send'));
      return;
    }
    try {
      if (!socket.trySend(message)) {
        this.#sendLater(snapshot(message), callback);
        return;
      }
      if (callback) nextTick(callback);
    } catch (error) {
      this.#fail(error, callback);
    }
    if (--this.#allowance > 0) return;
    this.#allowance = BURST;
    this.#await('turn', turn());
  }

  #sendLater(message: Message, callback: Callback | undefined): void {
    const sending = this.#socket.send(message).then(
      () => callback && nextTick(callback),
      (error) => (callback || !this.#socket.closed) && this.#fail(error, callback),
    );
    this.#await('room', sending);
  }

  #fail(error: unknown, callback: Callback | undefined): void {
    nextTick(callback ?? this.#onError, error);
  }

  #await(what: 'room' | 'turn', promise: Promise<unknown>): void {
    this.#awaited = what;
    promise
      .then(() => {
        this.#awaited = undefined;
        this.#drain();
      })
      .catch(throwLater);
  }
}

/** The caller may change its array as soon as `send` returns. */
function snapshot(message: Message): Message {
  return Array.isArray(message) ? message.slice() : message;
}
