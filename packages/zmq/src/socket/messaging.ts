// Sending and receiving, as interfaces and as methods to add to a class. A socket has only the directions that
// its type allows, which single inheritance cannot express.
import { WRITER } from '@edgewise/core/internal';
import type { Receiver, Sender, Wait } from '@edgewise/evented';
import type { Message, MessageLike } from '../libzmq/message.js';
import { ReceiveIterator, TimedIterator } from './iterators.js';
import { callsOf, type SocketHandle } from './socket-handle.js';

/** The receiving side of a socket, apart from its options. */
export interface Receiving<M> extends Receiver<M> {
  /**
   * The next message, as an array of frames. Concurrent calls are served in order. One that is aborted or
   * times out consumes nothing.
   */
  receive(wait?: Wait): Promise<M>;
  /** If a subclass overrides `receive`, this and `values` call that method. The other calls give plain frames. */
  [Symbol.asyncIterator](): AsyncIterableIterator<M>;
}

/** The sending side of a socket, apart from its options. */
export interface Sending<M, O extends object[] = []>
  extends Omit<Sender<O extends [] ? M : [M, ...O]>, 'send'> {
  /**
   * The most sends that may wait for room; further ones reject with `ENOBUFS`. On a Router, a Stream or a Server
   * it is for each peer. Defaults to 65,536.
   */
  queueLimit: number;
  /** The ms without progress after which `await using` gives up on pending sends. Defaults to 5,000. */
  disposeTimeout: number;
  /**
   * Sends one frame or an array of them, whole or not at all, and resolves once libzmq has a copy.
   * Concurrent calls go in order. One that is aborted or times out sends nothing.
   *
   * While more than 8 MiB of large frames are on their way to a fast peer, it resolves up to 20 ms late, which keeps a
   * loop from copying far ahead. Sockets that drop messages, and sockets on `inproc://`, never have that delay.
   */
  send(message: M, ...options: [...O, wait?: Wait]): Promise<void>;
}

/** A socket that receives messages of the form `M`. */
export interface Readable<M extends object[] = Message[]> extends Receiving<M> {
  /** The properties of each message's connection for `metadataOf` to report, such as `User-Id` and `Peer-Address`. */
  metadata: readonly string[];
  /** The size of the kernel's receive buffer in bytes, or -1 for the system's default. */
  receiveBufferSize: number;
  /**
   * The most messages to queue from each peer, or 0 for no limit. Defaults to 1,000.
   *
   * While messages are plentiful, the socket also reads ahead by a quarter of this, and by 256 messages at most. A
   * Router, a Stream and a Server do so even with no reader, and a Reply reads one request ahead. A Request, an
   * XPublisher, a Dish and any socket with `conflate` do not read ahead.
   */
  receiveHighWaterMark: number;
  /** Milliseconds after which `receive` and each step of a loop reject with `EAGAIN`, or -1 for never. */
  receiveTimeout: number;
}

/** A socket that sends messages of the form `M`, with the further arguments `O`. */
export interface Writable<
  M extends MessageLike | MessageLike[] = MessageLike | MessageLike[],
  O extends [...object[]] = [],
> extends Sending<M, O> {
  /**
   * If false, frames of 16 KiB or more are lent to libzmq and not copied, so they must never be changed or
   * transferred afterwards. They are still copied wherever lending is not safe: in a worker, on a socket that uses
   * `inproc://` or connects to `ws://`, and from any memory but an ordinary, transferable ArrayBuffer. Received
   * frames of 64 KiB or more, WebAssembly memory, and resizable and shared buffers are therefore copied.
   */
  copy: boolean;
  /** How many network hops a multicast packet may make. Defaults to 1. */
  multicastHops: number;
  /** The size of the kernel's send buffer in bytes, or -1 for the system's default. */
  sendBufferSize: number;
  /** The most messages to queue for each peer, or 0 for no limit. Defaults to 1,000. */
  sendHighWaterMark: number;
  /** Milliseconds after which `send` rejects with `EAGAIN`, or -1 for never. */
  sendTimeout: number;
}

const receiving: Receiving<unknown[]> & ThisType<SocketHandle & Receiving<unknown[]>> = {
  receive(wait) {
    return callsOf(this).receive(wait);
  },
  tryReceive() {
    return callsOf(this).receiver.tryReceive();
  },
  values(wait) {
    if (this.receive !== receiving.receive) return new ReceiveIterator(this, wait);
    const calls = callsOf(this);
    return new TimedIterator(calls, (each) => calls.receiver.values(each), wait);
  },
  batches(wait) {
    const calls = callsOf(this);
    return new TimedIterator(calls, (each) => calls.receiver.batches(each), wait);
  },
  [Symbol.asyncIterator]() {
    return this.values();
  },
  '@@observable'() {
    return callsOf(this).receiver['@@observable']();
  },
};

const { observable } = Symbol as { observable?: symbol };
if (observable) Object.assign(receiving, { [observable]: receiving['@@observable'] });

const sending: Sending<unknown> & { readonly [WRITER]: unknown } & ThisType<SocketHandle> = {
  get [WRITER]() {
    return callsOf(this as unknown as SocketHandle).sender;
  },
  get queueLimit() {
    return callsOf(this as unknown as SocketHandle).queueLimit;
  },
  set queueLimit(limit) {
    callsOf(this as unknown as SocketHandle).queueLimit = limit;
  },
  get disposeTimeout() {
    return callsOf(this as unknown as SocketHandle).io.evented.disposeTimeout;
  },
  set disposeTimeout(timeout) {
    callsOf(this as unknown as SocketHandle).io.evented.disposeTimeout = timeout;
  },
  send(message, wait) {
    return callsOf(this).send(message, wait);
  },
  trySend(message) {
    return callsOf(this).sender.trySend(message);
  },
  sendAll(messages, wait) {
    const calls = callsOf(this);
    return calls.inOrder(calls.sender.sendAll(messages, wait));
  },
  flush(wait) {
    const calls = callsOf(this);
    return calls.inOrder(calls.sender.flush(wait));
  },
};

/** Adds to a class those of the methods that it does not define itself. */
function mix({ prototype }: { prototype: SocketHandle }, methods: object): void {
  for (const key of Reflect.ownKeys(methods)) {
    if (Object.hasOwn(prototype, key)) continue;
    Object.defineProperty(prototype, key, {
      ...Object.getOwnPropertyDescriptor(methods, key),
      enumerable: false,
    });
  }
}

export function addReceiving(target: { prototype: SocketHandle }): void {
  mix(target, receiving);
}

export function addSending(target: { prototype: SocketHandle }): void {
  mix(target, sending);
}
