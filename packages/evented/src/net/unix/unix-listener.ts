import type { Socket, UnixAddress } from '@edgewise/core';
import { optionsOf } from '@edgewise/core/internal';
import type { StreamOptions } from '../../stream/byte-stream.js';
import { type AdoptOptions, adopt } from '../socket/adopt.js';
import type { BackgroundErrorOptions } from '../socket/background-errors.js';
import { checkQueueLimit } from '../socket/socket-stream.js';
import { listenAt, PathListener, type PathListenOptions } from './path-listener.js';
import type { SocketFile } from './socket-file.js';
import { UnixStream } from './unix-stream.js';

export interface UnixListenOptions extends PathListenOptions, StreamOptions {}

/** A receiver of Unix stream connections. */
export class UnixListener extends PathListener<UnixStream> {
  /** @internal */
  readonly streamOptions: StreamOptions;

  private constructor(socket: Socket, options: StreamOptions & BackgroundErrorOptions, file?: SocketFile) {
    const settings = checkQueueLimit(options);
    super(socket, options, file);
    this.streamOptions = settings;
  }

  /** Listens, without waiting. Rejects with `EADDRINUSE` if the path exists. */
  static override async bind(
    address: UnixAddress & UnixListenOptions,
    options: UnixListenOptions = {},
  ): Promise<UnixListener> {
    options = optionsOf(address, options);
    return listenAt(address, 'stream', options, (socket, file) => new UnixListener(socket, options, file));
  }

  /** Accepts on a listening Unix stream socket from elsewhere, whose file it never removes. */
  static fromFd(
    fd: number,
    options: AdoptOptions & StreamOptions & BackgroundErrorOptions = {},
  ): UnixListener {
    const kind = { unix: true, type: 'stream', listening: true } as const;
    return adopt(fd, options, kind, (socket) => new UnixListener(socket, options));
  }

  /** @internal */
  protected wrap(socket: Socket): UnixStream {
    return UnixStream.from(socket, this.streamOptions);
  }
}
