import {
  checkArray,
  checkBoolean,
  checkBytes,
  checkChoice,
  checkInteger,
  checkObject,
  INT32_MAX,
  rangeError,
  toBytes,
} from '../errors/arguments.js';
import { checked, errnoOf, systemError } from '../errors/errors.js';
import { Descriptor } from '../fd/descriptor.js';
import { ForeignDescriptor } from '../fd/foreign-descriptor.js';
import { PRIORITY, READABLE, type Ready, WRITABLE } from '../operation/ready.js';
import { WOULD_BLOCK, type WouldBlock } from '../operation/sentinel.js';
import { EAGAIN, native, selector } from '../platform/native.js';
import {
  ADDRESS_SIZE,
  decodeAddress,
  type Encoded,
  encodeAddress,
  FAMILIES,
  type Family,
  type HostPort,
  type IpAddress,
  NO_ADDRESS,
  socketAddress,
  type UnixAddress,
} from './address.js';
import { optionsOf } from './address-options.js';
import {
  type Datagram,
  lastBatch,
  lastMessage,
  MAX_BATCH,
  MAX_FDS,
  type MessageInfo,
  type OutgoingDatagram,
  receiveBatch,
  receiveMessage,
  type SocketType,
} from './message.js';
import { SocketOptions } from './options.js';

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

export interface SendOptions {
  readonly address?: HostPort | UnixAddress | undefined;
  /** Up to 253 descriptors to pass over a Unix socket. The sender keeps its own. */
  readonly fds?: readonly (number | { readonly fd: number })[] | undefined;
  /** Sends the last byte as TCP urgent data. */
  readonly urgent?: boolean | undefined;
}

export interface ReceiveOptions {
  /** Leaves the message, and its descriptors, for the next read. */
  readonly peek?: boolean | undefined;
  /** Reads TCP urgent data. */
  readonly urgent?: boolean | undefined;
}

// In the order of their numbers in the addon.
const TYPES: readonly SocketType[] = ['stream', 'datagram', 'seqpacket'];
// The kernel lowers this to its own limit.
const LARGEST_BACKLOG = 65_535;
const NO_FDS = new Int32Array(0);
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
const ENOBUFS = errnoOf('ENOBUFS');
const ENOTCONN = errnoOf('ENOTCONN');

const typeNumber = (type: SocketType) => TYPES.indexOf(checkChoice('type', type, TYPES));

/**
 * A non-blocking TCP, UDP or Unix socket. Hosts are numeric, apart from `localhost`, which is `127.0.0.1`.
 * `read` and `readv` throw `EMSGSIZE` for a datagram that did not fit; `receiveMessage` gives its start.
 */
export class Socket extends SocketOptions {
  readonly family: Family;
  readonly type: SocketType;
  #connectingTo: Encoded | undefined;
  /** The kernel tells only once why a connection failed. */
  #connectErrno = 0;
  /** The address that `accept` or `finishConnect` saw. After a reset the kernel no longer tells it. */
  #peer: IpAddress | UnixAddress | undefined;
  #stamped = false;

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
      TYPES[checked(native.socketType(checkInteger('fd', fd, -INT32_MAX)), owned ? 'adopt' : 'borrow')];
    const address = socketAddress(fd, false);
    return new Socket(ForeignDescriptor.from(fd, owned), 'path' in address ? 'Unix' : address.family, type);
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

  override get access(): Ready {
    return READABLE | WRITABLE;
  }

  /** What the socket is bound to, with the port that the system chose. */
  get localAddress(): IpAddress | UnixAddress {
    return socketAddress(this.live('getsockname'), false);
  }

  /** Throws `ENOTCONN` unless the socket is connected, or `accept` or `finishConnect` has found it so. */
  get peerAddress(): IpAddress | UnixAddress {
    const fd = this.live('getpeername');
    return this.#peer ?? socketAddress(fd, true);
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
    // The listener is still readable after any other error, so to call it drained would spin its poll.
    if (result !== EAGAIN) checked(result, 'accept');
    const fd = this.outcome(result, READABLE, 'accept');
    if (fd === WOULD_BLOCK) return fd;
    const socket = new Socket(new Descriptor(fd), this.family, this.type);
    socket.#peer = decodeAddress(peerScratch, 0, peerScratch[ADDRESS_SIZE]);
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
    this.#peer = undefined;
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
    else this.#peer = decodeAddress(peerScratch, 0, checked(result, 'connect', this.#connectingTo));
    return result >= 0;
  }

  /** Closes one direction, or both. */
  shutdown(how: 'read' | 'write' | 'both' = 'write'): void {
    checkChoice('how', how, ['read', 'write', 'both']);
    checked(native.shutdown(this.live('shutdown'), how !== 'write', how !== 'read'), 'shutdown');
  }

  /** Like `read`, but leaves the data for the next read. */
  peek(buffer: Uint8Array): number | WouldBlock {
    const result = receiveMessage(this.live('recv'), checkBytes('buffer', buffer), true, false);
    return this.outcome(result, READABLE, 'recv');
  }

  /** Sends one datagram. Returns the count of bytes. */
  sendTo(data: Uint8Array | string, address: HostPort | UnixAddress): number | WouldBlock {
    return this.#send(toBytes('data', data), encodeAddress(address), NO_FDS, false);
  }

  /** Sends data with an address, descriptors or the urgent flag. Returns the count of bytes. */
  sendMessage(data: Uint8Array | string, options: SendOptions = {}): number | WouldBlock {
    const { address, fds = [], urgent = false } = checkObject('options', options);
    const bytes = toBytes('data', data);
    if (checkArray('fds', fds).length > MAX_FDS)
      throw rangeError('fds.length', `at most ${MAX_FDS}`, fds.length);
    // The kernel would drop the descriptors in both of these cases, and report success.
    if (fds.length > 0 && this.family !== 'Unix')
      throw rangeError('fds', 'empty unless the socket is a Unix one', fds);
    if (fds.length > 0 && bytes.length === 0 && this.type === 'stream') {
      throw rangeError('data', 'at least one byte, to carry descriptors over a stream', data);
    }
    const numbers = Int32Array.from(fds, (each) =>
      checkInteger('fds[]', typeof each === 'object' ? each?.fd : each, -1),
    );
    return this.#send(
      bytes,
      address === undefined ? undefined : encodeAddress(address),
      numbers,
      checkBoolean('urgent', urgent),
    );
  }

  /** Reads into `buffer`, and says who sent it, what came with it, and whether it fitted. */
  receiveMessage(buffer: Uint8Array, options: ReceiveOptions = {}): MessageInfo | WouldBlock {
    const { peek = false, urgent = false } = checkObject('options', options);
    checkBytes('buffer', buffer);
    // An empty packet reads just like the end, except that only the packet comes with a timestamp.
    if (this.type === 'seqpacket' && !this.#stamped) {
      native.setOption(this.live('recvmsg'), 'SO_TIMESTAMP', 1);
      this.#stamped = true;
    }
    const result = receiveMessage(
      this.live('recvmsg'),
      buffer,
      checkBoolean('peek', peek),
      checkBoolean('urgent', urgent),
    );
    const length = this.outcome(result, READABLE, 'recvmsg');
    if (urgent && !peek) this.descriptor.drained(PRIORITY);
    return length === WOULD_BLOCK ? length : lastMessage(length, buffer.length, this.type);
  }

  /** Sends the first datagrams, up to 64, with one system call. Returns how many went. */
  sendMany(datagrams: readonly OutgoingDatagram[]): number | WouldBlock {
    const pairs: Uint8Array[] = [];
    let first: Encoded | undefined;
    for (const datagram of checkArray('datagrams', datagrams).slice(0, MAX_BATCH)) {
      const { data, address } = checkObject('datagrams[]', datagram);
      const target = address === undefined ? undefined : encodeAddress(address);
      if (pairs.length === 0) first = target;
      pairs.push(toBytes('data', data), target?.bytes ?? NO_ADDRESS);
    }
    const fd = this.#liveForMessages('sendmmsg');
    return pairs.length === 0
      ? 0
      : this.transferred(
          this.#sent(native.sendMany(fd, pairs)),
          pairs.length / 2,
          WRITABLE,
          'sendmmsg',
          first,
        );
  }

  /** Receives up to `count` datagrams (64 at most) of up to `maxLength` bytes (16 MiB at most) with one system call. */
  receiveMany(count = MAX_BATCH, maxLength = 65_536): Datagram[] | WouldBlock {
    checkInteger('count', count, 1, MAX_BATCH);
    checkInteger('maxLength', maxLength, 1, 16 * 1024 * 1024);
    const result = receiveBatch(this.#liveForMessages('recvmmsg'), count, maxLength);
    const received = this.transferred(result, count, READABLE, 'recvmmsg');
    return received === WOULD_BLOCK ? received : lastBatch(received);
  }

  override dup(): Socket {
    return new Socket(this.duplicate(), this.family, this.type);
  }

  /** @internal */
  protected override readSome(fd: number, buffer: Uint8Array, offset: number, length: number): number {
    return this.type === 'stream'
      ? native.recv(fd, buffer, offset, length)
      : native.recvv(fd, [buffer.subarray(offset, offset + length)]);
  }

  /** @internal */
  protected override writeSome(fd: number, data: Uint8Array, offset: number, length: number): number {
    return this.#sent(native.send(fd, data, offset, length));
  }

  /** @internal */
  protected override readVector(fd: number, buffers: Uint8Array[]): number {
    return native.recvv(fd, buffers);
  }

  /** @internal */
  protected override writeVector(fd: number, chunks: Uint8Array[]): number {
    return this.#sent(native.sendv(fd, chunks));
  }

  // On a stream, part of a message could be sent, and the end would read as empty messages for ever.
  #liveForMessages(syscall: string): number {
    const fd = this.live(syscall);
    if (this.type === 'stream') throw systemError('ENOTSUP', syscall, undefined, 'a stream has no datagrams');
    return fd;
  }

  #bindWith(address: HostPort | UnixAddress, options: BindOptions): void {
    const { reuseAddress, reusePort, v6Only } = checkObject('options', options);
    if (reuseAddress !== undefined) this.reuseAddress = reuseAddress;
    if (reusePort !== undefined) this.reusePort = reusePort;
    if (v6Only !== undefined && (checkBoolean('v6Only', v6Only) || this.family === 'IPv6'))
      this.v6Only = v6Only;
    this.bind(address);
  }

  // macOS refuses a datagram that its receiver, or the network interface, has no room for, and gives no event
  // when there is room again. The selector that runs there reports the socket as writable after a pause.
  #sent(result: number): number {
    if (selector !== 'libuv' || this.type !== 'datagram') return result;
    const refused = result === ENOBUFS;
    this.descriptor.refusals = refused ? this.descriptor.refusals + 1 : 0;
    return refused ? EAGAIN : result;
  }

  #send(
    data: Uint8Array,
    target: Encoded | undefined,
    fds: Int32Array,
    urgent: boolean,
  ): number | WouldBlock {
    const result = native.sendMessage(this.live('sendmsg'), data, target?.bytes ?? NO_ADDRESS, fds, urgent);
    return this.transferred(this.#sent(result), data.length, WRITABLE, 'sendmsg', target);
  }
}
