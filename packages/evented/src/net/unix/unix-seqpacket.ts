import {
  END,
  type End,
  type Fd,
  type OutgoingDatagram,
  type PeerCredentials,
  Ready,
  type Socket,
  type UnixAddress,
  type Wait,
  WOULD_BLOCK,
  type WouldBlock,
} from '@edgewise/core';
import { CloseGuard, codeOf, optionsOf, systemError, UNSHARED_FD } from '@edgewise/core/internal';
import { endOfStream } from '../../flow/reader.js';
import { buildOn } from '../../stream/byte-stream.js';
import { type AdoptOptions, adopt } from '../socket/adopt.js';
import { checkMessageOptions, type MessageOptions, MessageSocket } from '../socket/message-socket.js';
import { dialUnix, pairOf } from './create.js';
import { checkFds, type DataWithFds, type Passable, PassedFds } from './passed-fds.js';

type Packet = Uint8Array | string;

/**
 * A Unix connection that keeps the bounds of messages: each send is one value at the other end. Descriptors
 * are passed as on a `UnixStream`. A packet over `maxLength` is dropped, and that receive rejects with
 * `EMSGSIZE`.
 */
export class UnixSeqpacket extends MessageSocket<Buffer, Packet, UnixAddress> {
  /** @internal */
  declare protected readonly socket: Socket;
  readonly #passed = new PassedFds();
  readonly #guard: CloseGuard;
  /**
   * The kernel reports a reset once, ahead of the packets that came before it. It is kept until those have been read.
   */
  #reset: unknown = undefined;

  private constructor(socket: Socket, options: MessageOptions) {
    super(socket, options);
    this.#guard = new CloseGuard(socket, this.state);
  }

  /** Connects, and waits while the listener's backlog is full. Cancelling leaves nothing open. */
  static async connect(
    address: UnixAddress & MessageOptions & Wait,
    options: MessageOptions & Wait = {},
  ): Promise<UnixSeqpacket> {
    options = optionsOf(address, options);
    const settings = checkMessageOptions(options);
    return buildOn(
      await dialUnix(address, 'seqpacket', options),
      (socket) => new UnixSeqpacket(socket, settings),
    );
  }

  /** Two connections, each the other's peer. */
  static pair(options: MessageOptions = {}): [UnixSeqpacket, UnixSeqpacket] {
    return pairOf('seqpacket', (socket) => new UnixSeqpacket(socket, options));
  }

  /** A connected seqpacket socket from elsewhere. Throws, and takes nothing, if it is anything else. */
  static fromFd(fd: number, options: AdoptOptions & MessageOptions = {}): UnixSeqpacket {
    const kind = { unix: true, type: 'seqpacket', listening: false } as const;
    return adopt(fd, options, kind, (socket) => new UnixSeqpacket(socket, options));
  }

  /** @internal */
  static from(socket: Socket, options: MessageOptions = {}): UnixSeqpacket {
    return new UnixSeqpacket(socket, options);
  }

  override get fd(): number {
    // The caller may give the number to a child process, whose input a lingering close must not take.
    this.#guard.share();
    return super.fd;
  }

  /** @internal */
  get [UNSHARED_FD](): number {
    return this.socket.fd;
  }

  /** Who is at the other end, as of when it connected. */
  get peerCredentials(): PeerCredentials {
    return this.socket.peerCredentials;
  }

  /** Sends a packet with up to 253 descriptors. Keep them open until this settles. Safe to cancel. */
  async sendFds(data: Uint8Array | string, fds: readonly Passable[], wait?: Wait): Promise<void> {
    const options = { fds: checkFds(fds) };
    return this.afterSends(
      () => this.whenReady(this.state.writes, () => this.socket.sendMessage(data, options)),
      wait,
    );
  }

  /** The next packet, with what `takeFds` then gives. Rejects as `receive` and `takeFds` do. Safe to cancel. */
  receiveFds(wait?: Wait): Promise<DataWithFds> {
    const attempt = () => {
      const data = this.next();
      if (data === END) throw endOfStream();
      if (data === WOULD_BLOCK) return data;
      try {
        return { data, fds: this.takeFds() };
      } catch (error) {
        this.putBack([data]);
        throw error;
      }
    };
    return this.lane.run({ attempt }, wait);
  }

  /**
   * The descriptors of the packets received so far that have not been taken, in order. If some were dropped
   * it throws once: `EMFILE`, or `ENOBUFS` past 1,024 untaken.
   */
  takeFds(): Fd[] {
    return this.#passed.take();
  }

  /** Tells the peer, after the pending sends, that no more will come. Receiving goes on. Safe to cancel. */
  end(wait?: Wait): Promise<void> {
    return this.afterSends(() => {
      this.socket.shutdown('write');
      // The guard only needs to know that something may have been written. It asks the kernel what is unread.
      this.#guard.wrote(1, true);
      this.#guard.end();
      // Later sends must fail now, even if the peer is full.
      this.state.mark(Ready.WRITE_CLOSED);
    }, wait);
  }

  override close(): void {
    this.#passed.close();
    super.close();
  }

  /** @internal */
  protected pull(): Buffer | WouldBlock | End {
    let message: ReturnType<typeof this.receiveMessage>;
    try {
      message = this.receiveMessage();
    } catch (error) {
      if (error !== this.#reset) throw error;
      message = this.receiveMessage();
    }
    if (message === WOULD_BLOCK) return message;
    const [data, info] = message;
    if (info.end && this.#reset !== undefined) throw this.#reset;
    if (info.end) return END;
    if (!info.truncated) {
      this.#passed.add(info);
      return this.counted(data);
    }
    for (const fd of info.fds) fd.close();
    throw systemError(
      'EMSGSIZE',
      'recvmsg',
      undefined,
      `a packet longer than maxLength, ${data.length} bytes, was dropped`,
    );
  }

  /** @internal */
  protected push(value: Packet): unknown {
    return this.whenReady(this.state.writes, () => this.socket.write(value));
  }

  /** @internal */
  protected batchable(data: Packet): OutgoingDatagram {
    return { data };
  }

  /** @internal */
  protected call<T>(syscall: () => T): T {
    try {
      return syscall();
    } catch (error) {
      if (codeOf(error) === 'ECONNRESET') this.#reset = error;
      throw error;
    }
  }
}
