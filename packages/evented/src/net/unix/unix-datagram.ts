import {
  type Datagram,
  type Fd,
  type OutgoingDatagram,
  type PeerCredentials,
  Socket,
  type UnixAddress,
  type Wait,
  WOULD_BLOCK,
  type WouldBlock,
} from '@edgewise/core';
import { enterWait, optionsOf, systemError } from '@edgewise/core/internal';
import { buildOn } from '../../stream/byte-stream.js';
import { type AdoptOptions, adopt } from '../socket/adopt.js';
import { type DatagramOptions, DatagramSocket } from '../socket/datagram-socket.js';
import { RetriedSends } from '../socket/retried-sends.js';
import { checkUnixAddress, pairOf } from './create.js';
import type { Passable } from './passed-fds.js';
import { SocketFile } from './socket-file.js';

/** A datagram that has arrived. The path of a sender that is not bound is `''`. */
export interface UnixMessage extends Datagram<UnixAddress> {
  /** Present if descriptors came with it. They are the receiver's to close. */
  readonly fds?: Fd[];
  /** Present if descriptors were dropped because the process may open no more. */
  readonly fdsTruncated?: true;
}

interface WithFds {
  /** Up to 253 descriptors to pass. Keep them open until the send settles. */
  readonly fds?: readonly Passable[] | undefined;
}

// Linux reports ECONNRESET if the peer connects to another socket and so drops datagrams that it had not read.
const DELAYED_ERRORS = new Set<unknown>(['ECONNRESET']);

/** A Unix datagram socket. Unlike UDP it drops nothing: a send waits while its receiver is full. */
export class UnixDatagram extends DatagramSocket<UnixMessage, UnixAddress, UnixAddress, WithFds> {
  /** @internal */
  declare protected readonly socket: Socket;
  readonly #file: SocketFile | undefined;
  readonly #addressed: RetriedSends;

  private constructor(socket: Socket, options: DatagramOptions, file?: SocketFile) {
    super(socket, options);
    this.#file = file;
    this.#addressed = new RetriedSends(this.state.writes);
  }

  /** Binds, without waiting. Rejects with `EADDRINUSE` if the path exists. Closing removes the file. */
  static override async bind(
    address: UnixAddress & DatagramOptions & Wait,
    options: DatagramOptions & Wait = {},
  ): Promise<UnixDatagram> {
    options = optionsOf(address, options);
    enterWait(options);
    return SocketFile.bind(
      checkUnixAddress(address),
      'datagram',
      (socket, file) => new UnixDatagram(socket, options, file),
    );
  }

  /** A socket with one peer and no name, so it gets no replies. It does not wait. */
  static async connect(
    address: UnixAddress & DatagramOptions & Wait,
    options: DatagramOptions & Wait = {},
  ): Promise<UnixDatagram> {
    options = optionsOf(address, options);
    enterWait(options);
    const socket = Socket.connect(checkUnixAddress(address), { type: 'datagram' });
    return buildOn(socket, () => new UnixDatagram(socket, options));
  }

  /** A socket with no name, which can send anywhere and gets no replies. */
  static unbound(options: DatagramOptions = {}): UnixDatagram {
    return buildOn(Socket.create('Unix', 'datagram'), (socket) => new UnixDatagram(socket, options));
  }

  /** Two sockets, connected to each other. */
  static pair(options: DatagramOptions = {}): [UnixDatagram, UnixDatagram] {
    return pairOf('datagram', (socket) => new UnixDatagram(socket, options));
  }

  /** A Unix datagram socket from elsewhere, whose file it never removes. */
  static fromFd(fd: number, options: AdoptOptions & DatagramOptions = {}): UnixDatagram {
    const kind = { unix: true, type: 'datagram', listening: false } as const;
    return adopt(fd, options, kind, (socket) => new UnixDatagram(socket, options));
  }

  /**
   * Sets the one peer, after the sends that are pending. From then on only its datagrams arrive, and sends
   * need no address. Safe to cancel.
   */
  connect(address: UnixAddress, wait?: Wait): Promise<void> {
    return this.connectAfterSends(() => this.socket.connect(checkUnixAddress(address)), wait);
  }

  /** Who made the pair. Other datagram sockets have no credentials, and throw `ENOTCONN`. */
  get peerCredentials(): PeerCredentials {
    const credentials = this.socket.peerCredentials;
    // Linux reports an id of -1 rather than fail.
    if (credentials.uid !== 0xffff_ffff) return credentials;
    throw systemError('ENOTCONN', 'getsockopt', undefined, 'only a pair has credentials');
  }

  override close(): void {
    this.#file?.remove();
    super.close();
  }

  /** @internal */
  protected get delayedErrors(): ReadonlySet<unknown> {
    return DELAYED_ERRORS;
  }

  /** @internal */
  protected pull(): UnixMessage | WouldBlock {
    try {
      const message = this.receiveMessage();
      if (message === WOULD_BLOCK) return message;
      const [data, { address, truncated, fds, fdsTruncated }] = message;
      return this.counted({
        data,
        address: address as UnixAddress,
        ...(truncated && { truncated }),
        ...(fds.length > 0 && { fds }),
        ...(fdsTruncated && { fdsTruncated }),
      });
    } catch (error) {
      return this.outlast(error);
    }
  }

  /** @internal */
  protected pushDatagram({ data, address, fds }: OutgoingDatagram<UnixAddress> & WithFds): unknown {
    const to = destination(address);
    const send = () => this.socket.sendMessage(data, { address: to, fds });
    if (to === undefined) return this.whenReady(this.state.writes, send);
    return this.#addressed.attempt(to.path, () => this.call(send));
  }

  /** @internal */
  protected batchableDatagram({
    data,
    address,
    fds,
  }: OutgoingDatagram<UnixAddress> & WithFds): OutgoingDatagram | undefined {
    const to = destination(address);
    return fds !== undefined || this.#addressed.pending ? undefined : { data, address: to };
  }
}

// A sender with no name has the path `''`. A reply to that path is sent to the connected peer.
function destination(address: UnixAddress | undefined): UnixAddress | undefined {
  const to = address === undefined ? undefined : checkUnixAddress(address);
  return to?.path === '' ? undefined : to;
}
