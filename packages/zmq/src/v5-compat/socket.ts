import { EventEmitter } from 'node:events';
import {
  checkFunction,
  checkObject,
  checkString,
  closedError,
  codedError,
  nextTick,
} from '@edgewise/core/internal';
import type { MessageLike, Socket as PromiseSocket, Readable, Writable } from '../api.js';
import { ZMQ_SNDMORE, ZMQ_SUBSCRIBE, ZMQ_UNSUBSCRIBE } from './constants.js';
import { Monitor } from './monitor.js';
import { accessor, type Option, type OptionValue, options } from './options.js';
import { ReceiveLoop } from './receive-loop.js';
import { type Callback, SendQueue } from './send-queue.js';
import { SOCKET_CLASSES, type SocketType } from './socket-types.js';

/** The options that are properties of a socket. */
export interface ShortOptions {
  affinity: number;
  backlog: number;
  connect_timeout: number;
  curve_publickey: string | Buffer;
  curve_secretkey: string | Buffer;
  curve_server: number | boolean;
  curve_serverkey: string | Buffer;
  heartbeat_ivl: number;
  heartbeat_timeout: number;
  heartbeat_ttl: number;
  get identity(): string;
  set identity(value: string | Buffer);
  readonly last_endpoint: string;
  linger: number;
  readonly mechanism: number;
  plain_password: string | Buffer;
  plain_server: number | boolean;
  plain_username: string | Buffer;
  rate: number;
  rcvbuf: number;
  reconnect_ivl: number;
  recovery_ivl: number;
  sndbuf: number;
  zap_domain: string | Buffer;
}

export interface Socket extends ShortOptions {}

/**
 * A socket of zeromq 5. It emits `message` with one argument for each frame, `bind`, `unbind`, and `error` for a
 * failure that has no callback. A socket that can receive keeps the process alive until it is closed.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the properties are defined from `options`
export class Socket extends EventEmitter {
  /** Programs keep their own data on a socket. */
  [key: string]: unknown;

  type: SocketType;
  readonly #socket: PromiseSocket;
  readonly #sends: SendQueue | undefined;
  readonly #receives: ReceiveLoop | undefined;
  #monitor: Monitor | undefined = undefined;
  /** The frames that were sent with `ZMQ_SNDMORE`, which wait for the end of their message. */
  #begun: MessageLike[] | undefined = undefined;

  constructor(type: SocketType) {
    super();
    if (!Object.hasOwn(SOCKET_CLASSES, type)) throw new TypeError(`Invalid socket type: ${String(type)}`);
    const socket = new SOCKET_CLASSES[type]();
    this.type = type;
    this.#socket = socket;
    if ('send' in socket) {
      this.#sends = new SendQueue(socket as PromiseSocket & Writable, (error) => this.emit('error', error));
    }
    if ('receive' in socket) this.#receives = new ReceiveLoop(socket as PromiseSocket & Readable, this);
  }

  get closed(): boolean {
    return this.#socket.closed;
  }

  /** Listens on an address, then emits `bind` and calls back. */
  bind(address: string, callback?: Callback): this {
    return this.#changeBinding('bind', address, callback);
  }

  bindSync(address: string): void {
    this.#socket.bindSync(address);
  }

  /** Stops listening on an address, then emits `unbind` and calls back. */
  unbind(address: string, callback?: Callback): this {
    return this.#changeBinding('unbind', address, callback);
  }

  unbindSync(address: string): void {
    this.#socket.unbindSync(address);
  }

  connect(address: string): this {
    this.#socket.connect(address);
    return this;
  }

  disconnect(address: string): this {
    this.#socket.disconnect(address);
    return this;
  }

  /**
   * Queues a frame or an array of frames, and calls back once libzmq has the message. A Buffer must not be
   * changed until then. With `ZMQ_SNDMORE` in `flags` the next call continues the message, and only the callback
   * of the last call counts.
   */
  send(message: MessageLike | MessageLike[], flags?: number | null, callback?: Callback): this {
    if (this.#sends === undefined) throw codedError('ENOTSUP', `A ${this.type} socket cannot send`);
    const done = optional(callback);
    const more = (flags ?? 0) & ZMQ_SNDMORE;
    if (!more && this.#begun === undefined) {
      // Like any other value, `undefined` goes as its text.
      this.#sends.add(message === undefined ? 'undefined' : message, done);
      return this;
    }
    const frames = this.#begun ?? [];
    for (const frame of Array.isArray(message) ? message : [message]) frames.push(frame);
    this.#begun = more ? frames : undefined;
    if (!more) this.#sends.add(frames, done);
    return this;
  }

  /** Always throws, as it does in `zeromq/v5-compat`. */
  read(): void {
    throw codedError('ENOTSUP', "read() has been removed: listen with on('message') instead");
  }

  /** Stops emitting messages and sending them, until `resume`. */
  pause(): void {
    this.#sends?.pause();
    this.#receives?.pause();
  }

  resume(): void {
    this.#sends?.resume();
    this.#receives?.resume();
  }

  /** Closes the socket. Queued messages go to libzmq while it has room, and the rest call back with an error. */
  close(): this {
    this.#sends?.beforeClose();
    this.#socket.close();
    this.#receives?.resume();
    return this;
  }

  /**
   * Starts emitting `listen`, `bind_error`, `accept`, `accept_error`, `connect`, `connect_delay`,
   * `connect_retry`, `disconnect`, `close` and `close_error`, each with a value, an address and an error. Events
   * come as they happen, so the arguments, which set a polling rate in zeromq 5, have no effect.
   */
  monitor(_interval?: number, _count?: number): this {
    this.#monitor ??= new Monitor(this.#socket.events, this);
    this.#monitor.start();
    return this;
  }

  unmonitor(): this {
    this.#monitor?.stop();
    return this;
  }

  subscribe(prefix: string | Buffer): this {
    return this.setsockopt(ZMQ_SUBSCRIBE, prefix);
  }

  unsubscribe(prefix: string | Buffer): this {
    return this.setsockopt(ZMQ_UNSUBSCRIBE, prefix);
  }

  setsockopt(option: Option, value: unknown): this {
    accessor('set', option)(this.#socket, value);
    return this;
  }

  getsockopt(option: Option): OptionValue {
    return accessor('get', option)(this.#socket) as OptionValue;
  }

  #changeBinding(action: 'bind' | 'unbind', address: string, callback: Callback | undefined): this {
    const done = optional(callback);
    checkString('address', address);
    if (this.closed) throw closedError(action);
    // On the next tick, what a listener throws is an uncaught exception and not a rejection.
    this.#socket[action](address).then(
      () =>
        nextTick(() => {
          this.emit(action, address);
          done?.();
        }),
      (error) => nextTick(() => (done ? done(error) : this.emit('error', error))),
    );
    return this;
  }
}

for (const name of Object.keys(options) as (keyof typeof options)[]) {
  Object.defineProperty(Socket.prototype, name, {
    get(this: Socket) {
      return this.getsockopt(name);
    },
    set(this: Socket, value: unknown) {
      this.setsockopt(name, value);
    },
  });
}

function optional(callback: Callback | undefined): Callback | undefined {
  return callback ? checkFunction('callback', callback) : undefined;
}

/** A new socket, with each of `properties`, such as `identity` or `linger`, assigned to it. */
export function createSocket(type: SocketType, properties: Record<string, unknown> = {}): Socket {
  const socket = new Socket(type);
  try {
    return Object.assign(socket, checkObject('options', properties ?? {}));
  } catch (error) {
    socket.close();
    throw error;
  }
}
