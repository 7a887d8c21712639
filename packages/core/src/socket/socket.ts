import { checkBoolean, checkChoice, checkInteger, checkObject, INT32_MAX } from '../errors/arguments.js';
import { checked, errnoOf, systemError } from '../errors/errors.js';
import { Descriptor } from '../fd/descriptor.js';
import { ForeignDescriptor } from '../fd/foreign-descriptor.js';
import { READABLE, WRITABLE } from '../operation/ready.js';
import { WOULD_BLOCK, type WouldBlock } from '../operation/sentinel.js';
import { EAGAIN, native } from '../platform/native.js';
import {
  ADDRESS_SIZE,
  type AddressFormat,
  decodeAddress,
  type Encoded,
  encodeAddress,
  FAMILIES,
  type Family,
  type HostPort,
  IP_OR_UNIX,
  type IpAddress,
  socketAddress,
  type UnixAddress,
} from './address.js';
import { optionsOf } from './address-options.js';
import {
  type Datagram,
  lastBatch,
  MAX_BATCH,
  receiveBatch,
  SOCKET_TYPES,
  type SocketType,
} from './message.js';
import { SocketTransfers } from './transfers.js';

export type { SocketType };

/** Options that only work if they are set before binding. */
export interface BindOptions {
  /** Defaults to true for a TCP listener, so that a restarted server can have its port back at once. */
  readonly reuseAddress?: boolean | undefined;
  readonly reusePort?: boolean | undefined;
  readonly v6Only?: boolean | undefined;
}

export interface ListenOptions extends BindOptions {
  /** The most connections waiting to be accepted. Defaults to the most that the system allows. */
  readonly backlog?: number | undefined;
}

// The default backlog. The kernel lowers it to its own limit.
const LARGEST_BACKLOG = 65_535;
const peerScratch = new Uint8Array(ADDRESS_SIZE + 1);
const BACKLOG_FULL = 'the listener has too many connections waiting';
// What `accept` reports of a connection that failed while it waited. The listener itself is sound.
const LOST_CONNECTION = [
  'ECONNABORTED',
  'EPROTO',
  'ENETDOWN',
  'ENETUNREACH',
  'EHOSTDOWN',
  'EHOSTUNREACH',
].map(errnoOf);
const ENOTCONN = errnoOf('ENOTCONN');

const typeNumber = (type: SocketType) => SOCKET_TYPES.indexOf(checkChoice('type', type, SOCKET_TYPES));

/**
 * A non-blocking TCP, UDP or Unix socket. Hosts are numeric, apart from `localhost`, which is `127.0.0.1`.
 * `read` and `readv` throw `EMSGSIZE` for a datagram that did not fit; `receiveMessage` gives its start.
 */
export class Socket extends SocketTransfers<HostPort | UnixAddress, IpAddress | UnixAddress> {
  readonly family: Family;
  readonly type: SocketType;
  #connectingTo: Encoded | undefined;
  /** Why the connection failed. It is kept because the kernel reports it only once. */
  #connectErrno = 0;
  /** Whether `descriptor.peer` came from the kernel and cannot change, so that `peerAddress` need not ask again. */
  #established = false;

  private constructor(descriptor: Descriptor, family: Family, type: SocketType) {
    super(descriptor);
    this.family = family;
    this.type = type;
  }

  /** A socket that is neither bound nor connected. */
  static create(family: Family, type: SocketType = 'stream'): Socket {
    checkChoice('family', family, Object.keys(FAMILIES));
    const fd = checked(native.socket(FAMILIES[family], typeNumber(type)), 'socket');
    return new Socket(new Descriptor(fd), family, type);
  }

  /** Two Unix sockets, connected to each other. */
  static pair(type: SocketType = 'stream'): [Socket, Socket] {
    const fds = new Int32Array(2);
    checked(native.socketPair(typeNumber(type), fds), 'socketpair');
    return [
      new Socket(new Descriptor(fds[0]), 'Unix', type),
      new Socket(new Descriptor(fds[1]), 'Unix', type),
    ];
  }

  /** A TCP or Unix socket that is bound and listening. */
  static listen(
    address: (HostPort | UnixAddress) & ListenOptions & { readonly type?: SocketType } = {},
    options: ListenOptions & { readonly type?: SocketType } = {},
  ): Socket {
    options = optionsOf(address, options);
    const { type = 'stream', backlog, reuseAddress = true } = options;
    return Socket.#prepare(address, type, (socket) => {
      socket.#bindWith(address, { ...options, reuseAddress });
      socket.listen(backlog);
    });
  }

  /** A UDP or Unix datagram socket that is bound. */
  static override bind(
    address: (HostPort | UnixAddress) & BindOptions = {},
    options: BindOptions = {},
  ): Socket {
    options = optionsOf(address, options);
    return Socket.#prepare(address, 'datagram', (socket) => socket.#bindWith(address, options));
  }

  /** A socket that has begun to connect. Wait until it is writable, then call `finishConnect`. */
  static connect(
    address: (HostPort | UnixAddress) & { readonly type?: SocketType },
    options: { readonly type?: SocketType } = {},
  ): Socket {
    const { type = 'stream' } = optionsOf(address, options);
    return Socket.#prepare(address, type, (socket) => socket.connect(address));
  }

  /** Takes ownership of a socket. Throws `ENOTSOCK`, and takes nothing, if it is not one. */
  static override adopt(fd: number): Socket {
    return Socket.#fromElsewhere(fd, true);
  }

  /** Uses a socket that something else owns. */
  static override borrow(fd: number): Socket {
    return Socket.#fromElsewhere(fd, false);
  }

  static #fromElsewhere(fd: number, owned: boolean): Socket {
    const type =
      SOCKET_TYPES[
        checked(native.socketType(checkInteger('fd', fd, -INT32_MAX)), owned ? 'adopt' : 'borrow')
      ];
    const address = socketAddress(fd, false);
    const socket = new Socket(
      ForeignDescriptor.from(fd, owned),
      'path' in address ? 'Unix' : address.family,
      type,
    );
    const length = native.socketName(fd, true, peerScratch);
    if (length >= 0) socket.#notePeer(length);
    return socket;
  }

  static #prepare(
    address: HostPort | UnixAddress,
    type: SocketType,
    setUp: (socket: Socket) => void,
  ): Socket {
    const socket = Socket.create(encodeAddress(address).family, type);
    try {
      setUp(socket);
      return socket;
    } catch (error) {
      socket.close();
      throw error;
    }
  }

  /** @internal */
  protected get addresses(): AddressFormat<HostPort | UnixAddress, IpAddress | UnixAddress> {
    return IP_OR_UNIX;
  }

  /** @internal */
  protected get takesFds(): boolean {
    return this.family === 'Unix';
  }

  /** What the socket is bound to, with the port that the system chose. */
  get localAddress(): IpAddress | UnixAddress {
    return socketAddress(this.live('getsockname'), false);
  }

  /** Throws `ENOTCONN` unless the socket is connected, or `accept` or `finishConnect` has found it so. */
  get peerAddress(): IpAddress | UnixAddress {
    const fd = this.live('getpeername');
    return (this.#established && this.descriptor.peer) || socketAddress(fd, true);
  }

  /** Binds a socket from `create`. A Unix socket's file stays after it is closed. */
  bind(address: HostPort | UnixAddress): void {
    const target = encodeAddress(address);
    checked(native.bind(this.live('bind'), target.bytes), 'bind', target);
  }

  /** Makes a bound socket take connections. */
  listen(backlog = LARGEST_BACKLOG): void {
    checked(native.listen(this.live('listen'), checkInteger('backlog', backlog)), 'listen');
  }

  /**
   * The next connection. One that was aborted while it waited is passed over. After `EMFILE` the connection
   * is still waiting, and no new edge says so: call this again once a descriptor is free.
   */
  accept(): Socket | WouldBlock {
    const listener = this.live('accept');
    this.descriptor.unblock();
    let result: number;
    do result = native.accept(listener, peerScratch);
    while (result < 0 && LOST_CONNECTION.includes(result));
    // After an error such as EMFILE the listener is still readable. `outcome` would mark it as drained, and the poll
    // would report it again at once, so the error is thrown here.
    if (result !== EAGAIN) checked(result, 'accept');
    const fd = this.outcome(result, READABLE, 'accept');
    if (fd === WOULD_BLOCK) return fd;
    const socket = new Socket(new Descriptor(fd), this.family, this.type);
    socket.#notePeer(peerScratch[ADDRESS_SIZE]);
    return socket;
  }

  /**
   * Begins to connect: wait until the socket is writable, then call `finishConnect`. On a datagram socket
   * it sets the one peer. Throws `EAGAIN` if the backlog of a Unix listener is full.
   */
  connect(address: HostPort | UnixAddress): void {
    const target = encodeAddress(address);
    const fd = this.live('connect');
    this.descriptor.unblock();
    const result = native.connect(fd, target.bytes);
    if (result < 0)
      throw systemError(result, 'connect', target, result === EAGAIN ? BACKLOG_FULL : undefined);
    this.#connectingTo = target;
    this.#connectErrno = 0;
    this.#established = false;
    // Every socket but a TCP one is connected by now.
    const pending = this.type === 'stream' && this.family !== 'Unix';
    this.descriptor.peer = pending ? undefined : decodeAddress(target.bytes, 0, target.bytes.length);
    // An unconnected socket reports a hang-up, which no longer holds.
    this.descriptor.drained(READABLE | WRITABLE);
  }

  /** Whether the connection is made; false while it is in progress. Throws the reason if it failed. */
  finishConnect(): boolean {
    const fd = this.live('connect');
    this.#connectErrno ||= this.takeErrno();
    checked(this.#connectErrno, 'connect', this.#connectingTo);
    const result = native.socketName(fd, true, peerScratch);
    if (result === ENOTCONN) this.descriptor.drained(WRITABLE);
    else this.#notePeer(checked(result, 'connect', this.#connectingTo));
    return result >= 0;
  }

  /** Closes one direction, or both. */
  shutdown(how: 'read' | 'write' | 'both' = 'write'): void {
    checkChoice('how', how, ['read', 'write', 'both']);
    const result = native.shutdown(this.live('shutdown'), how !== 'write', how !== 'read');
    checked(result, 'shutdown', this.descriptor.peer);
  }

  /** Receives up to `count` datagrams (64 at most) of up to `maxLength` bytes (16 MiB at most) with one system call. */
  receiveMany(count = MAX_BATCH, maxLength = 65_536): Datagram[] | WouldBlock {
    checkInteger('count', count, 1, MAX_BATCH);
    checkInteger('maxLength', maxLength, 1, 16 * 1024 * 1024);
    const result = receiveBatch(this.liveForMessages('recvmmsg'), count, maxLength);
    const received = this.transferred(result, count, READABLE, 'recvmmsg');
    return received === WOULD_BLOCK ? received : lastBatch(received);
  }

  override dup(): Socket {
    const descriptor = this.duplicate();
    descriptor.peer = this.descriptor.peer;
    return new Socket(descriptor, this.family, this.type);
  }

  /** Keeps the peer's address, which the kernel has just written into `peerScratch`. */
  #notePeer(length: number): void {
    this.descriptor.peer = decodeAddress(peerScratch, 0, length);
    this.#established = this.type !== 'datagram';
  }

  #bindWith(address: HostPort | UnixAddress, options: BindOptions): void {
    const { reuseAddress, reusePort, v6Only } = checkObject('options', options);
    if (reuseAddress !== undefined) this.reuseAddress = reuseAddress;
    if (reusePort !== undefined) this.reusePort = reusePort;
    if (v6Only !== undefined && (checkBoolean('v6Only', v6Only) || this.family === 'IPv6'))
      this.v6Only = v6Only;
    this.bind(address);
  }
}
