import type { HostPort, IpAddress, Socket, Wait } from '@edgewise/core';
import { codeOf, optionsOf } from '@edgewise/core/internal';
import { buildOn, type FromFdOptions, type StreamOptions } from '../../stream/byte-stream.js';
import { checkEndpoint, type LookupOptions } from '../ip/names.js';
import { adopt } from '../socket/adopt.js';
import { SocketStream } from '../socket/socket-stream.js';
import { dial } from './dial.js';
import { applyTcpOptions, checkTcpOptions, type TcpOptions } from './tcp-options.js';

export interface TcpConnectOptions extends TcpOptions, LookupOptions, Wait {
  /** The address to connect from. Its host is not looked up. */
  readonly localAddress?: HostPort | undefined;
}

/**
 * A TCP connection.
 *
 * @example
 * await using stream = await TcpStream.connect({ host: 'localhost', port: 7000 }, { timeout: 5000 });
 * await stream.end('ping');
 * console.log(String(await stream.readToEnd()));
 */
export class TcpStream extends SocketStream<IpAddress> {
  // The kernel forgets the peer on a reset, which is just when a program wants to name it.
  readonly #peer: IpAddress | undefined;

  private constructor(socket: Socket, options: StreamOptions) {
    super(socket, socket, options);
    this.#peer = peerOf(socket);
  }

  /**
   * Connects to the addresses of the host one after another, until one answers. The signal and the timeout cover the
   * lookup and every attempt; cancelling leaves nothing open.
   */
  static async connect(
    address: HostPort & TcpConnectOptions,
    options: TcpConnectOptions = {},
  ): Promise<TcpStream> {
    options = optionsOf(address, options);
    const settings = checkTcpOptions(options);
    const local =
      options.localAddress === undefined ? undefined : checkEndpoint(options.localAddress, 'local');
    const socket = await dial(address, options, (each) => {
      applyTcpOptions(each, settings);
      if (local) each.bind(local);
    });
    return buildOn(socket, () => new TcpStream(socket, settings));
  }

  /** A stream on a connected TCP socket from elsewhere. Throws, and takes nothing, if it is anything else. */
  static override fromFd(fd: number, options: FromFdOptions & TcpOptions = {}): TcpStream {
    const settings = checkTcpOptions(options);
    return adopt(fd, options, { unix: false, type: 'stream', listening: false }, (socket) => {
      applyTcpOptions(socket, settings);
      return new TcpStream(socket, settings).inherited();
    });
  }

  /** @internal */
  static from(socket: Socket, options: StreamOptions = {}): TcpStream {
    return new TcpStream(socket, options);
  }

  /** The other end. It is still known after a reset, and after closing. */
  override get peerAddress(): IpAddress {
    return this.#peer ?? super.peerAddress;
  }

  /** `TCP_NODELAY`: send small writes at once. */
  get noDelay(): boolean {
    return this.socket.noDelay;
  }
  set noDelay(on: boolean) {
    this.socket.noDelay = on;
  }

  /** The hop limit of outgoing packets, from 1 to 255. */
  get ttl(): number {
    return this.socket.ttl;
  }
  set ttl(hops: number) {
    this.socket.ttl = hops;
  }

  /** `SO_KEEPALIVE`: probe an idle connection. */
  get keepAlive(): boolean {
    return this.socket.keepAlive;
  }
  set keepAlive(on: boolean) {
    this.socket.keepAlive = on;
  }

  /** The idle time before the first probe, in ms, rounded up to seconds. */
  get keepAliveDelay(): number {
    return this.socket.keepAliveDelay;
  }
  set keepAliveDelay(delay: number) {
    this.socket.keepAliveDelay = delay;
  }

  /** The time from one unanswered probe to the next, in ms, rounded up to seconds. */
  get keepAliveInterval(): number {
    return this.socket.keepAliveInterval;
  }
  set keepAliveInterval(interval: number) {
    this.socket.keepAliveInterval = interval;
  }

  /** How many probes may go unanswered before the connection fails with `ETIMEDOUT`, from 1 to 127. */
  get keepAliveCount(): number {
    return this.socket.keepAliveCount;
  }
  set keepAliveCount(count: number) {
    this.socket.keepAliveCount = count;
  }

  /** Closes with a reset: unsent data is dropped, and the peer gets `ECONNRESET` rather than an end. */
  reset(): void {
    if (this.closed) return;
    const { guard } = this.incoming;
    guard?.waive();
    if (guard) guard.delaysReset = false;
    try {
      this.socket.linger = 0;
    } finally {
      this.close();
    }
  }
}

function peerOf(socket: Socket): IpAddress | undefined {
  try {
    return socket.peerAddress as IpAddress;
  } catch (error) {
    // The BSDs say EINVAL once the connection is gone.
    if (codeOf(error) === 'ENOTCONN' || codeOf(error) === 'EINVAL') return undefined;
    throw error;
  }
}
