import {
  checkArray,
  checkBoolean,
  checkBytes,
  checkInteger,
  checkObject,
  rangeError,
  toBytes,
} from '../errors/arguments.js';
import { errnoOf, systemError } from '../errors/errors.js';
import { PRIORITY, READABLE, type Ready, WRITABLE } from '../operation/ready.js';
import { WOULD_BLOCK, type WouldBlock } from '../operation/sentinel.js';
import { EAGAIN, native, selector } from '../platform/native.js';
import {
  type AddressFormat,
  type Destination,
  type HostPort,
  NO_ADDRESS,
  type UnixAddress,
} from './address.js';
import {
  lastMessage,
  MAX_BATCH,
  MAX_FDS,
  type MessageInfo,
  type OutgoingDatagram,
  receiveMessage,
  type SocketType,
} from './message.js';
import { SocketOptions } from './options.js';

export interface SendOptions<Address = HostPort | UnixAddress> {
  readonly address?: Address | undefined;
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

const NO_FDS = new Int32Array(0);
const ENOBUFS = errnoOf('ENOBUFS');

/** How a socket sends and receives. It takes addresses as a `To`, and reports them as a `From`. */
export abstract class SocketTransfers<To, From> extends SocketOptions {
  abstract readonly type: SocketType;
  abstract readonly localAddress: From;
  abstract readonly peerAddress: From;
  #stamped = false;

  /** @internal */
  protected abstract get addresses(): AddressFormat<To, From>;

  /** @internal Whether descriptors that come with a message are received. If not, the kernel closes them. */
  protected abstract get takesFds(): boolean;

  override get access(): Ready {
    return READABLE | WRITABLE;
  }

  /** Like `read`, but leaves the data for the next read. */
  peek(buffer: Uint8Array): number | WouldBlock {
    const result = receiveMessage(this.live('recv'), checkBytes('buffer', buffer), true, false, false);
    return this.outcome(result, READABLE, 'recv');
  }

  /** Sends one datagram. Returns the count of bytes. */
  sendTo(data: Uint8Array | string, address: To): number | WouldBlock {
    return this.#send(toBytes('data', data), this.addresses.encode(address), NO_FDS, false);
  }

  /** Sends data with an address, descriptors or the urgent flag. Returns the count of bytes. */
  sendMessage(data: Uint8Array | string, options: SendOptions<To> = {}): number | WouldBlock {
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
      address === undefined ? undefined : this.addresses.encode(address),
      numbers,
      checkBoolean('urgent', urgent),
    );
  }

  /** Reads into `buffer`, and says who sent it, what came with it, and whether it fitted. */
  receiveMessage(buffer: Uint8Array, options: ReceiveOptions = {}): MessageInfo<From> | WouldBlock {
    const { peek = false, urgent = false } = checkObject('options', options);
    checkBytes('buffer', buffer);
    // An empty packet and the end of input both read as 0 bytes. With SO_TIMESTAMP on, only the packet comes with a
    // timestamp.
    if (this.type === 'seqpacket' && !this.#stamped) {
      native.setOption(this.live('recvmsg'), 'SO_TIMESTAMP', 1);
      this.#stamped = true;
    }
    const result = receiveMessage(
      this.live('recvmsg'),
      buffer,
      checkBoolean('peek', peek),
      checkBoolean('urgent', urgent),
      this.takesFds,
    );
    const length = this.outcome(result, READABLE, 'recvmsg');
    if (urgent && !peek) this.descriptor.drained(PRIORITY);
    if (length === WOULD_BLOCK) return length;
    return lastMessage(length, buffer.length, this.type, this.addresses);
  }

  /** Sends the first datagrams, up to 64, with one system call. Returns how many went. */
  sendMany(datagrams: readonly OutgoingDatagram<To>[]): number | WouldBlock {
    const pairs: Uint8Array[] = [];
    let first: Destination | undefined;
    for (const datagram of checkArray('datagrams', datagrams).slice(0, MAX_BATCH)) {
      const { data, address } = checkObject('datagrams[]', datagram);
      const target = address === undefined ? undefined : this.addresses.encode(address);
      if (pairs.length === 0) first = target;
      pairs.push(toBytes('data', data), target?.bytes ?? NO_ADDRESS);
    }
    const fd = this.liveForMessages('sendmmsg');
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

  /** @internal Refuses a stream, which could send part of a message, and whose end reads as empty ones for ever. */
  protected liveForMessages(syscall: string): number {
    const fd = this.live(syscall);
    if (this.type === 'stream') throw systemError('ENOTSUP', syscall, undefined, 'a stream has no datagrams');
    return fd;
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
    target: Destination | undefined,
    fds: Int32Array,
    urgent: boolean,
  ): number | WouldBlock {
    const result = native.sendMessage(this.live('sendmsg'), data, target?.bytes ?? NO_ADDRESS, fds, urgent);
    return this.transferred(this.#sent(result), data.length, WRITABLE, 'sendmsg', target);
  }
}
