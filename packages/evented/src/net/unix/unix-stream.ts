import {
  type Fd,
  type PeerCredentials,
  type Socket,
  type UnixAddress,
  type Wait,
  WOULD_BLOCK,
} from '@edgewise/core';
import { optionsOf, rangeError, toBytes } from '@edgewise/core/internal';
import { endOfStream } from '../../flow/reader.js';
import { buildOn, type FromFdOptions, type StreamOptions } from '../../stream/byte-stream.js';
import { adopt } from '../socket/adopt.js';
import { checkQueueLimit, SocketStream } from '../socket/socket-stream.js';
import { dialUnix, pairOf } from './create.js';
import { checkFds, type DataWithFds, type Passable, type PassedFds } from './passed-fds.js';
import { type Attachment, attach, UnixSource } from './unix-source.js';

/**
 * A Unix stream socket, which can also carry descriptors. Those that come with the bytes of any kind of
 * read are kept for `takeFds`, and closed with the stream if nobody takes them.
 */
export class UnixStream extends SocketStream<UnixAddress> {
  readonly #passed: PassedFds;

  private constructor(socket: Socket, options: StreamOptions) {
    const source = new UnixSource(socket);
    super(socket, source, options);
    this.#passed = source.passed;
  }

  /** Connects, and waits while the listener's backlog is full. Cancelling leaves nothing open. */
  static async connect(
    address: UnixAddress & StreamOptions & Wait,
    options: StreamOptions & Wait = {},
  ): Promise<UnixStream> {
    options = optionsOf(address, options);
    const settings = checkQueueLimit(options);
    return buildOn(await dialUnix(address, 'stream', options), (socket) => new UnixStream(socket, settings));
  }

  /** Two streams, connected to each other. */
  static pair(options: StreamOptions = {}): [UnixStream, UnixStream] {
    return pairOf('stream', (socket) => new UnixStream(socket, options));
  }

  /** A stream on a connected Unix socket from elsewhere. Throws, and takes nothing, if it is anything else. */
  static override fromFd(fd: number, options: FromFdOptions = {}): UnixStream {
    const kind = { unix: true, type: 'stream', listening: false } as const;
    return adopt(fd, options, kind, (socket) => new UnixStream(socket, options).inherited());
  }

  /** @internal */
  static from(socket: Socket, options: StreamOptions = {}): UnixStream {
    return new UnixStream(socket, options);
  }

  /** Who is at the other end, as of when it connected. */
  get peerCredentials(): PeerCredentials {
    return this.socket.peerCredentials;
  }

  /**
   * Like `write`, with up to 253 descriptors that go with the first byte. The peer gets duplicates; keep
   * yours open until this settles. Cancelling is as for `write`.
   */
  async sendFds(data: Uint8Array | string, fds: readonly Passable[], wait?: Wait): Promise<void> {
    const bytes = toBytes('data', data);
    const attachment: Attachment = { fds: checkFds(fds) };
    if (bytes.length === 0) throw rangeError('data', 'at least one byte, to carry descriptors', data);
    await this.write(attach(bytes, attachment), wait);
    if (attachment.refusal !== undefined) throw attachment.refusal;
  }

  /** The next chunk, with what `takeFds` then gives. Rejects as `receive` and `takeFds` do. Safe to cancel. */
  receiveFds(wait?: Wait): Promise<DataWithFds> {
    const { input } = this;
    const attempt = () => {
      if (input.buffered.length === 0 && !input.fill()) return WOULD_BLOCK;
      if (input.buffered.length === 0) throw endOfStream();
      // If this throws, the chunk is still there.
      const fds = this.takeFds();
      return { data: input.next() as Buffer, fds };
    };
    return this.lane.run({ attempt }, wait);
  }

  /**
   * The descriptors that have arrived and not been taken, in order. Each is here no later than the byte that
   * it was sent with. If some were dropped it throws once: `EMFILE`, or `ENOBUFS` past 1,024 untaken.
   */
  takeFds(): Fd[] {
    return this.#passed.take();
  }
}
