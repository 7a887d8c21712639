import { checkBoolean, checkBytes, checkInteger, INT32_MAX, rangeError } from '../errors/arguments.js';
import { checked, type SystemError, systemError } from '../errors/errors.js';
import { Fd } from '../fd/fd.js';
import { READABLE, WRITABLE } from '../operation/ready.js';
import { LONGEST_STRUCT, native } from '../platform/native.js';
import { encodeIp, type Family, NO_ADDRESS } from './address.js';

/** Who is at the other end of a Unix socket, as of when it connected. */
export interface PeerCredentials {
  /** Only Linux reports it. */
  readonly pid: number | undefined;
  readonly uid: number;
  readonly gid: number;
}

/** The largest value of each keep-alive setting that Linux takes. */
const KEEP_ALIVE_LIMITS = { keepAliveDelay: 32_767_000, keepAliveInterval: 32_767_000, keepAliveCount: 127 };

export function checkKeepAlive(name: keyof typeof KEEP_ALIVE_LIMITS, value: unknown): number {
  return checkInteger(name, value, 1, KEEP_ALIVE_LIMITS[name]);
}

/** Drops the copies of ICMP errors that `IP_RECVERR` makes the kernel keep. */
export function dropErrorQueue(socket: Fd): void {
  native.dropErrorQueue(socket.fd);
}

const out = new Int32Array(3);

function optionBytes(value: number | Uint8Array): Uint8Array {
  if (typeof value === 'number')
    return new Uint8Array(Int32Array.of(checkInteger('value', value, -INT32_MAX - 1, 2 ** 32 - 1)).buffer);
  const bytes = checkBytes('value', value, 'a number, Buffer or Uint8Array');
  checkInteger('value.length', bytes.length, 0, LONGEST_STRUCT);
  return bytes;
}

/** Checks the two numbers of an option, and names it for an error's message. */
function nameOption(level: number, name: number): string {
  return `level ${checkInteger('level', level)}, option ${checkInteger('name', name, -INT32_MAX - 1)}`;
}

/** The options of a `Socket`. Each asks or tells the kernel, and throws if the socket has no such option. */
export abstract class SocketOptions extends Fd {
  abstract readonly family: Family | undefined;

  /**
   * Sets any option, by the numbers that `setsockopt` takes on this system. A number is passed as a C `int`,
   * and bytes are passed as they are. Beware of `SO_LINGER` with a time, which makes closing block the thread.
   */
  setOption(level: number, name: number, value: number | Uint8Array): void {
    const option = nameOption(level, name);
    const result = native.setOptionBytes(this.live('setsockopt'), level, name, optionBytes(value));
    this.#checked(result, 'setsockopt', option);
  }

  /** Reads any option that is a C `int`, by the numbers that `getsockopt` takes on this system. */
  getOption(level: number, name: number): number;
  /** Reads up to `length` bytes of any option. The result is as long as what the system gave. */
  getOption(level: number, name: number, length: number): Buffer;
  getOption(level: number, name: number, length?: number): number | Buffer {
    const option = nameOption(level, name);
    const value = Buffer.alloc(length === undefined ? 4 : checkInteger('length', length, 0, LONGEST_STRUCT));
    const result = native.getOptionBytes(this.live('getsockopt'), level, name, value);
    const size = this.#checked(result, 'getsockopt', option);
    return length === undefined ? new Int32Array(value.buffer)[0] : value.subarray(0, size);
  }

  /** `TCP_NODELAY`: send small writes at once. */
  get noDelay(): boolean {
    return this.#get('TCP_NODELAY') !== 0;
  }
  set noDelay(on: boolean) {
    this.#setFlag('TCP_NODELAY', 'noDelay', on);
  }

  /** The hop limit of outgoing packets, from 1 to 255. */
  get ttl(): number {
    return this.#get(this.#byFamily('IP_TTL', 'IPV6_UNICAST_HOPS'));
  }
  set ttl(hops: number) {
    this.#setForIp('IP_TTL', 'IPV6_UNICAST_HOPS', checkInteger('ttl', hops, 1, 255));
  }

  /** `SO_KEEPALIVE`: probe an idle connection. */
  get keepAlive(): boolean {
    return this.#get('SO_KEEPALIVE') !== 0;
  }
  set keepAlive(on: boolean) {
    this.#setFlag('SO_KEEPALIVE', 'keepAlive', on);
  }

  /** The idle time before the first probe, in ms. It is rounded up to seconds. */
  get keepAliveDelay(): number {
    return this.#get('TCP_KEEPIDLE') * 1000;
  }
  set keepAliveDelay(delay: number) {
    this.#set('TCP_KEEPIDLE', Math.ceil(checkKeepAlive('keepAliveDelay', delay) / 1000));
  }

  /** The time from one unanswered probe to the next, in ms. It is rounded up to seconds. */
  get keepAliveInterval(): number {
    return this.#get('TCP_KEEPINTVL') * 1000;
  }
  set keepAliveInterval(interval: number) {
    this.#set('TCP_KEEPINTVL', Math.ceil(checkKeepAlive('keepAliveInterval', interval) / 1000));
  }

  /** How many probes may go unanswered before the connection fails with `ETIMEDOUT`, from 1 to 127. */
  get keepAliveCount(): number {
    return this.#get('TCP_KEEPCNT');
  }
  set keepAliveCount(count: number) {
    this.#set('TCP_KEEPCNT', checkKeepAlive('keepAliveCount', count));
  }

  /**
   * `SO_LINGER` in seconds, or `null` for off. With 0, closing resets the connection. With more, closing
   * blocks the thread for up to that long while data is unsent. macOS lowers it to 327.
   */
  get linger(): number | null {
    checked(native.getLinger(this.live('getsockopt'), out), 'getsockopt');
    return out[0] < 0 ? null : out[0];
  }
  set linger(seconds: number | null) {
    const value = seconds === null ? -1 : checkInteger('linger', seconds, 0, 65_535);
    checked(native.setLinger(this.live('setsockopt'), value), 'setsockopt');
  }

  /** `SO_RCVBUF` in bytes. Linux doubles what is set, and caps it. */
  get receiveBufferSize(): number {
    return this.#get('SO_RCVBUF');
  }
  set receiveBufferSize(bytes: number) {
    this.#set('SO_RCVBUF', checkInteger('receiveBufferSize', bytes, 1));
  }

  /** `SO_SNDBUF` in bytes. Linux doubles what is set, and caps it. */
  get sendBufferSize(): number {
    return this.#get('SO_SNDBUF');
  }
  set sendBufferSize(bytes: number) {
    this.#set('SO_SNDBUF', checkInteger('sendBufferSize', bytes, 1));
  }

  /** `SO_REUSEADDR`. Set it before binding. */
  get reuseAddress(): boolean {
    return this.#get('SO_REUSEADDR') !== 0;
  }
  set reuseAddress(on: boolean) {
    this.#setFlag('SO_REUSEADDR', 'reuseAddress', on);
  }

  /** `SO_REUSEPORT`: let several sockets bind one port. Set it before binding. */
  get reusePort(): boolean {
    return this.#get('SO_REUSEPORT') !== 0;
  }
  set reusePort(on: boolean) {
    this.#setFlag('SO_REUSEPORT', 'reusePort', on);
  }

  /** `IPV6_V6ONLY`: keep IPv4 off an IPv6 socket. Set it before binding. */
  get v6Only(): boolean {
    return this.#get('IPV6_V6ONLY') !== 0;
  }
  set v6Only(on: boolean) {
    this.#setFlag('IPV6_V6ONLY', 'v6Only', on);
  }

  /** `SO_BROADCAST`: allow sending to a broadcast address. */
  get broadcast(): boolean {
    return this.#get('SO_BROADCAST') !== 0;
  }
  set broadcast(on: boolean) {
    this.#setFlag('SO_BROADCAST', 'broadcast', on);
  }

  /** Whether this host receives the multicast that the socket sends. */
  get multicastLoop(): boolean {
    return this.#get(this.#byFamily('IP_MULTICAST_LOOP', 'IPV6_MULTICAST_LOOP')) !== 0;
  }
  set multicastLoop(on: boolean) {
    this.#setForIp('IP_MULTICAST_LOOP', 'IPV6_MULTICAST_LOOP', Number(checkBoolean('multicastLoop', on)));
  }

  /** The hop limit of outgoing multicast, from 0 to 255. */
  get multicastTtl(): number {
    return this.#get(this.#byFamily('IP_MULTICAST_TTL', 'IPV6_MULTICAST_HOPS'));
  }
  set multicastTtl(hops: number) {
    this.#setForIp('IP_MULTICAST_TTL', 'IPV6_MULTICAST_HOPS', checkInteger('multicastTtl', hops, 0, 255));
  }

  /** Whether `listen` has been called, here or in the process that the socket came from. */
  get listening(): boolean {
    return this.#get('SO_ACCEPTCONN') !== 0;
  }

  /** Who is at the other end of a Unix socket. */
  get peerCredentials(): PeerCredentials {
    checked(native.peerCredentials(this.live('getsockopt'), out), 'getsockopt');
    return { pid: out[0] || undefined, uid: out[1] >>> 0, gid: out[2] >>> 0 };
  }

  /** Receives a multicast group. `via` names an interface: by its IPv4 address, or as `'::%eth0'`. */
  joinMulticast(group: string, via?: string): void {
    this.#setMembership(true, group, via);
  }

  leaveMulticast(group: string, via?: string): void {
    this.#setMembership(false, group, via);
  }

  /** Sends multicast through an interface, named as for `joinMulticast`. */
  setMulticastInterface(via: string): void {
    const { bytes } = encodeIp('via', via, 0);
    checked(native.setMulticastInterface(this.live('setsockopt'), bytes), 'setsockopt', { host: via });
  }

  /** Returns and clears the error that the socket has met in the background, or `null`. */
  takeError(): SystemError | null {
    const errno = this.takeErrno();
    return errno === 0 ? null : systemError(errno, 'getsockopt', this.descriptor.peer);
  }

  /** @internal */
  protected takeErrno(): number {
    checked(native.takeError(this.live('getsockopt'), out), 'getsockopt');
    if (out[0] !== 0) this.descriptor.drained(READABLE | WRITABLE);
    return out[0];
  }

  #setMembership(join: boolean, group: string, via: string | undefined): void {
    const target = encodeIp('group', group, 0);
    const local = via === undefined ? undefined : encodeIp('via', via, 0);
    if (local && local.family !== target.family) throw rangeError('via', `an ${target.family} address`, via);
    const result = native.setMembership(
      this.live('setsockopt'),
      join,
      target.bytes,
      local?.bytes ?? NO_ADDRESS,
    );
    checked(result, 'setsockopt', { host: group });
  }

  #byFamily(ipv4: string, ipv6: string): string {
    return this.family === 'IPv6' ? ipv6 : ipv4;
  }

  // Packets to a mapped address follow the IPv4 option, which not every system lets an IPv6 socket set.
  #setForIp(ipv4: string, ipv6: string, value: number): void {
    this.#set(this.#byFamily(ipv4, ipv6), value);
    if (this.family === 'IPv6') native.setOption(this.live('setsockopt'), ipv4, value);
  }

  #get(option: string): number {
    return this.#checked(native.getOption(this.live('getsockopt'), option), 'getsockopt', option);
  }

  #set(option: string, value: number): void {
    this.#checked(native.setOption(this.live('setsockopt'), option, value), 'setsockopt', option);
  }

  #setFlag(option: string, name: string, on: boolean): void {
    this.#set(option, Number(checkBoolean(name, on)));
  }

  #checked(result: number, syscall: string, option: string): number {
    if (result >= 0) return result;
    const error = systemError(result, syscall);
    error.message += ` ${option}`;
    throw error;
  }
}
