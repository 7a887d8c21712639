import { EventEmitter } from 'node:events';
import {
  checkFunction,
  checkObject,
  checkString,
  closedError,
  codedError,
  nextTick,
  STATS,
  typeError,
} from '@edgewise/core/internal';
import { statsOf } from '@edgewise/evented/internal';
import type { Message, MessageLike, Socket as PromiseSocket } from '../api.js';
import { callsOf } from '../socket/socket-handle.js';
import * as Z from './constants.js';
import { applyEnvironment } from './context.js';
import { Monitor } from './monitor.js';
import { idOf, type Option, type OptionValue, options, readOption, writeOption } from './options.js';
import { ReceiveLoop } from './receive-loop.js';
import { type Callback, SendQueue } from './send-queue.js';
import { SOCKET_CLASSES, type SocketType, types } from './socket-types.js';

/** The options that are properties of a socket. */
export interface ShortOptions {
  /** Chooses which I/O threads may serve new connections, with one bit for each. The default, 0, allows them all. */
  affinity: number;
  /** The most connections that may wait to be accepted. */
  backlog: number;
  /** Gives up an attempt to connect after this many ms. It is the promise API's `connectTimeout`. */
  connect_timeout: number;
  /** This socket's public key for CURVE. It is the promise API's `curvePublicKey`. */
  curve_publickey: string | Buffer;
  /** This socket's secret key for CURVE. It is the promise API's `curveSecretKey`. */
  curve_secretkey: string | Buffer;
  /** Makes this socket a CURVE server. It is the promise API's `curveServer`. */
  curve_server: number | boolean;
  /** The server's public key, which makes this socket a CURVE client. It is the promise API's `curveServerKey`. */
  curve_serverkey: string | Buffer;
  /** Pings each peer at this interval in ms. It is the promise API's `heartbeatInterval`, and can make libzmq abort. */
  heartbeat_ivl: number;
  /** Drops a connection that is silent for this many ms after a ping. It is the promise API's `heartbeatTimeout`. */
  heartbeat_timeout: number;
  /**
   * Asks the peer to drop the connection after this many ms of silence. It is the promise API's
   * `heartbeatTimeToLive`.
   */
  heartbeat_ttl: number;
  /** The name by which a `router` knows this socket. It is the promise API's `routingId`. */
  get identity(): string;
  set identity(value: string | Buffer);
  /** The address that was last bound or connected, with the port that a `*` came to mean. */
  readonly last_endpoint: string;
  /** How many ms unsent messages are kept after `close`, or -1 for no limit. */
  linger: number;
  /** Tells which security mechanism is selected: 0 for none, 1 for PLAIN, 2 for CURVE and 3 for GSSAPI. */
  readonly mechanism: number;
  /** The password that a PLAIN client sends, unencrypted. It is the promise API's `plainPassword`. */
  plain_password: string | Buffer;
  /** Makes this socket a PLAIN server. It is the promise API's `plainServer`. */
  plain_server: number | boolean;
  /** The user name that a PLAIN client sends. It is the promise API's `plainUsername`. */
  plain_username: string | Buffer;
  /** Limits a multicast transport to this many kilobits a second. */
  rate: number;
  /** The size of the kernel's receive buffer in bytes. It is the promise API's `receiveBufferSize`. */
  rcvbuf: number;
  /** How many ms the socket waits before it connects again. It is the promise API's `reconnectInterval`. */
  reconnect_ivl: number;
  /**
   * How many ms a multicast sender keeps data for receivers that missed it. It is the promise API's
   * `recoveryInterval`.
   */
  recovery_ivl: number;
  /** The size of the kernel's send buffer in bytes. It is the promise API's `sendBufferSize`. */
  sndbuf: number;
  /** The domain that an authenticator is told. It is the promise API's `zapDomain`. */
  zap_domain: string | Buffer;
}

interface State {
  readonly socket: PromiseSocket;
  readonly sends: SendQueue | undefined;
  readonly receives: ReceiveLoop | undefined;
  monitor?: Monitor;
  /** What was sent with `ZMQ_SNDMORE`, and waits for the end of its message. */
  begun?: { frames: MessageLike[]; callbacks: Callback[] } | undefined;
}

// Private fields would be missing from an object that was made by `Socket.call(this, type)`.
const states = new WeakMap<Socket, State>();

function stateOf(self: Socket): State {
  const state = states.get(self);
  if (state === undefined) throw typeError('this', 'a socket on which Socket has been called', self);
  return state;
}

/** @internal Makes an object a socket. */
export function setUp(self: Socket, type: SocketType): void {
  if (!Object.hasOwn(types, type)) throw new TypeError(`Invalid socket type: ${String(type)}`);
  applyEnvironment();
  const socket = new SOCKET_CLASSES[types[type]]();
  const { io } = callsOf(socket);
  self.type = type;
  states.set(self, {
    socket,
    sends: io.type.sends ? new SendQueue(io, (error) => self.emit('error', error)) : undefined,
    receives: io.type.receives ? new ReceiveLoop(io, self) : undefined,
  });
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

  declare type: SocketType;

  constructor(type: SocketType) {
    super();
    setUp(this, type);
  }

  /** @internal */
  [STATS](): ReturnType<typeof statsOf> {
    const { socket, sends } = stateOf(this);
    return { ...statsOf(socket), queued: sends?.count() ?? 0 };
  }

  get closed(): boolean {
    return stateOf(this).socket.closed;
  }

  /** Listens on an address, then emits `bind` and calls back. */
  bind(address: string, callback?: Callback): this {
    changeBinding(this, 'bind', address, optional(callback));
    return this;
  }

  bindSync(address: string): this {
    stateOf(this).socket.bindSync(address);
    return this;
  }

  /** Stops listening on an address, then emits `unbind` and calls back. */
  unbind(address: string, callback?: Callback): this {
    changeBinding(this, 'unbind', address, optional(callback));
    return this;
  }

  unbindSync(address: string): this {
    stateOf(this).socket.unbindSync(address);
    return this;
  }

  connect(address: string): this {
    stateOf(this).socket.connect(address);
    return this;
  }

  disconnect(address: string): this {
    stateOf(this).socket.disconnect(address);
    return this;
  }

  /**
   * Sends a frame or an array of frames, and calls back once libzmq has the message. If there is room, both happen
   * before this returns. Otherwise the message is queued, and its Buffers must not be changed until the callback.
   * With `ZMQ_SNDMORE` in `flags`, the next call continues the message.
   */
  send(message: MessageLike | MessageLike[], flags?: number | null, callback?: Callback): this {
    const state = stateOf(this);
    if (state.sends === undefined) throw codedError('ENOTSUP', `A ${this.type} socket cannot send`);
    const done = optional(callback)?.bind(this);
    const more = (flags ?? 0) & Z.ZMQ_SNDMORE;
    if (!more && state.begun === undefined) {
      // Like any other value, `undefined` goes as its text.
      state.sends.add(message === undefined ? 'undefined' : message, done);
      return this;
    }
    const { frames, callbacks } = state.begun ?? { frames: [], callbacks: [] };
    for (const frame of Array.isArray(message) ? message : [message]) frames.push(frame);
    if (done) callbacks.push(done);
    state.begun = more ? { frames, callbacks } : undefined;
    if (!more) state.sends.add(frames, combine(callbacks));
    return this;
  }

  /** The frames of the next message, or `null` if none has arrived. It is meant for a socket that is paused. */
  read(): Message[] | null {
    return stateOf(this).receives?.read() ?? null;
  }

  /** Stops emitting messages and sending them, until `resume`. */
  pause(): void {
    const { sends, receives } = stateOf(this);
    sends?.pause();
    receives?.pause();
  }

  resume(): void {
    const { sends, receives } = stateOf(this);
    receives?.resume();
    sends?.resume();
  }

  /** Lets the socket keep the process alive, which is the default. */
  ref(): void {
    stateOf(this).socket.ref();
    followRef(stateOf(this));
  }

  /** Lets the process exit while the socket is open. */
  unref(): void {
    stateOf(this).socket.unref();
    followRef(stateOf(this));
  }

  /** Closes the socket. Queued messages go to libzmq while it has room, and the rest call back with an error. */
  close(): this {
    const { socket, sends, receives } = stateOf(this);
    (sends ?? socket).close();
    receives?.resume();
    return this;
  }

  /**
   * Starts emitting `listen`, `bind_error`, `accept`, `accept_error`, `connect`, `connect_delay`,
   * `connect_retry`, `disconnect`, `close` and `close_error`, each with a value, an address and an error. Events
   * come as they happen, so the arguments, which set a polling rate in zeromq 5, have no effect.
   */
  monitor(_interval?: number, _count?: number): this {
    const state = stateOf(this);
    state.monitor ??= new Monitor(state.socket.events, this);
    state.monitor.run(true);
    followRef(state);
    return this;
  }

  unmonitor(): this {
    const state = stateOf(this);
    state.monitor?.run(false);
    followRef(state);
    return this;
  }

  subscribe(prefix: string | Buffer): this {
    return this.setsockopt('_subscribe', prefix);
  }

  unsubscribe(prefix: string | Buffer): this {
    return this.setsockopt('_unsubscribe', prefix);
  }

  setsockopt(option: Option, value: unknown): this {
    writeOption(stateOf(this).socket, option, value);
    return this;
  }

  getsockopt(option: Option): OptionValue {
    const { socket, receives } = stateOf(this);
    if (idOf(option) !== Z.ZMQ_EVENTS) return readOption(socket, option);
    const readable = receives?.holdsMessage || socket.readable;
    return (readable ? Z.ZMQ_POLLIN : 0) | (socket.writable ? Z.ZMQ_POLLOUT : 0);
  }

  /** @internal Before zeromq 5 had `closed`, programs asked its native socket, which was under this name. */
  get _zmq(): { state: number } {
    return { state: this.closed ? Z.STATE_CLOSED : Z.STATE_READY };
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

function followRef({ socket, receives, monitor }: State): void {
  receives?.followRef();
  monitor?.followRef(socket.hasRef());
}

function changeBinding(self: Socket, action: 'bind' | 'unbind', address: string, done?: Callback): void {
  checkString('address', address);
  if (self.closed) throw closedError(action);
  // On the next tick, what a listener throws is an uncaught exception and not a rejection.
  stateOf(self)
    .socket[action](address)
    .then(
      () =>
        nextTick(() => {
          self.emit(action, address);
          done?.();
        }),
      (error) => nextTick(() => (done ? done(error) : self.emit('error', error))),
    );
}

function combine(callbacks: Callback[]): Callback | undefined {
  if (callbacks.length <= 1) return callbacks[0];
  return (...outcome) => {
    for (const callback of callbacks) callback(...outcome);
  };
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
