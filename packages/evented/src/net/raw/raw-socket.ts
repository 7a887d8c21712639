import {
  type Datagram,
  END,
  type End,
  type OutgoingDatagram,
  Ready,
  WOULD_BLOCK,
  type WouldBlock,
} from '@edgewise/core';
import { checkBytes, RawFd, rangeError, systemError } from '@edgewise/core/internal';
import { buildOn } from '../../stream/byte-stream.js';
import { ICMP_ERRORS } from '../ip/icmp-errors.js';
import { type AdoptOptions, buildOrRelease, isOwned } from '../socket/adopt.js';
import { type DatagramOptions, DatagramSocket } from '../socket/datagram-socket.js';
import { RetriedSends } from '../socket/retried-sends.js';

/** A datagram that has arrived, with the `sockaddr` of its sender. It can be sent back as it is. */
export type RawMessage = Datagram<Buffer>;

const NO_ERRORS = new Set<unknown>();

/**
 * A socket of any family that keeps the bounds of messages, such as ICMP, netlink or packet sockets. Its addresses
 * are the bytes of a `sockaddr`. Families, types and protocols are the numbers of this system's C headers.
 *
 * On an IP socket, ICMP errors go to `onError` and `takeError()`, as on a `UdpSocket`. Any other error rejects one
 * receive or send, and leaves the socket usable. So does the `ENOBUFS` with which netlink says that it lost messages.
 *
 * @example
 * using socket = RawSocket.open(16, 3); // AF_NETLINK, SOCK_RAW
 * socket.bind(new Uint8Array(Uint32Array.of(16, 0, 1).buffer)); // a sockaddr_nl for changes of links
 * for await (const { data } of socket) console.log(data);
 */
export class RawSocket extends DatagramSocket<RawMessage, Uint8Array, Buffer> {
  /** @internal */
  declare protected readonly socket: RawFd;
  readonly #isIp: boolean;
  readonly #retried: RetriedSends;

  private constructor(socket: RawFd, options: DatagramOptions) {
    super(socket, options);
    this.#isIp = socket.family === 'IPv4' || socket.family === 'IPv6';
    this.#retried = new RetriedSends(this.state.writes);
  }

  /** Makes a socket from the arguments of socket(2). The type must not be `SOCK_STREAM`. */
  static open(family: number, type: number, protocol = 0, options: DatagramOptions = {}): RawSocket {
    return buildOn(RawFd.create(family, type, protocol), (socket) => {
      if (socket.type !== 'stream') return new RawSocket(socket, options);
      throw rangeError('type', 'one that keeps the bounds of messages, unlike SOCK_STREAM', type);
    });
  }

  /** A socket from elsewhere. Throws, and takes nothing, if it is a stream or no socket. */
  static fromFd(fd: number, options: AdoptOptions & DatagramOptions = {}): RawSocket {
    const owned = isOwned(options);
    return buildOrRelease(RawFd.fromElsewhere(fd, owned), (socket) => {
      if (socket.type !== 'stream') return new RawSocket(socket, options);
      const reason = `descriptor ${fd} is a stream socket, which ByteStream.fromFd takes`;
      throw systemError('EINVAL', owned ? 'adopt' : 'borrow', undefined, reason);
    });
  }

  /** Binds the socket, at once. */
  bind(address: Uint8Array): void {
    this.socket.bind(address);
  }

  /** Sets the one peer, at once. Sends that are pending and name no address then go to that peer. */
  connect(address: Uint8Array): void {
    this.socket.connect(address);
    // The old peer may have been full, which says nothing about the new one.
    this.state.mark(Ready.WRITABLE);
  }

  /** @internal */
  protected get delayedErrors(): ReadonlySet<unknown> {
    return this.#isIp ? ICMP_ERRORS : NO_ERRORS;
  }

  /** @internal */
  protected pull(): RawMessage | WouldBlock | End {
    try {
      const message = this.receiveMessage();
      if (message === WOULD_BLOCK) return message;
      const [data, info] = message;
      if (info.end) return END;
      // A connection names no sender.
      const address = (info.address as Buffer | undefined) ?? Buffer.alloc(0);
      return this.counted(info.truncated ? { data, address, truncated: true } : { data, address });
    } catch (error) {
      return this.outlast(error);
    }
  }

  /** @internal */
  protected pushDatagram({ data, address }: OutgoingDatagram<Uint8Array>): unknown {
    const send = () => this.socket.sendMessage(data, { address });
    const announcesRoom = this.#isIp || (this.socket.family === 'Unix' && !address?.length);
    if (announcesRoom) return this.whenReady(this.state.writes, send);
    const receiver =
      address === undefined ? '' : checkBytes('address', address, 'the bytes of a sockaddr').join();
    return this.#retried.attempt(receiver, send);
  }

  /** @internal */
  protected batchableDatagram({
    data,
    address,
  }: OutgoingDatagram<Uint8Array>): OutgoingDatagram<Uint8Array> | undefined {
    return this.#retried.pending ? undefined : { data, address };
  }
}
