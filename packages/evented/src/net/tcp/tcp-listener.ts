import { type HostPort, type IpAddress, type ListenOptions, Socket, type Wait } from '@edgewise/core';
import { optionsOf } from '@edgewise/core/internal';
import { buildOn } from '../../stream/byte-stream.js';
import { openAt } from '../ip/bind.js';
import type { LookupOptions } from '../ip/names.js';
import { type AdoptOptions, adopt } from '../socket/adopt.js';
import type { BackgroundErrorOptions } from '../socket/background-errors.js';
import { Listener } from '../socket/listener.js';
import { applyTcpOptions, checkTcpOptions, type TcpOptions } from './tcp-options.js';
import { TcpStream } from './tcp-stream.js';

export interface TcpListenOptions
  extends ListenOptions,
    TcpOptions,
    BackgroundErrorOptions,
    LookupOptions,
    Wait {}

/**
 * A receiver of TCP connections.
 *
 * @example
 * using listener = await TcpListener.bind({ port: 7000 });
 * for await (const stream of listener) void serve(stream);
 */
export class TcpListener extends Listener<TcpStream, IpAddress> {
  /** @internal */
  readonly streamOptions: TcpOptions;

  private constructor(socket: Socket, options: TcpOptions & BackgroundErrorOptions) {
    const settings = checkTcpOptions(options);
    super(socket, options);
    this.streamOptions = settings;
  }

  /** Listens, by default on `127.0.0.1` and a free port. It waits only to look up a name. Safe to cancel. */
  static override async bind(
    address: HostPort & TcpListenOptions = {},
    options: TcpListenOptions = {},
  ): Promise<TcpListener> {
    options = optionsOf(address, options);
    const socket = await openAt(address, 'local', options, (at) => Socket.listen(at, options));
    return buildOn(socket, () => new TcpListener(socket, options));
  }

  /** Accepts on a listening TCP socket from elsewhere. Throws, and takes nothing, if it is anything else. */
  static fromFd(fd: number, options: AdoptOptions & TcpOptions & BackgroundErrorOptions = {}): TcpListener {
    const kind = { unix: false, type: 'stream', listening: true } as const;
    return adopt(fd, options, kind, (socket) => new TcpListener(socket, options));
  }

  /** @internal */
  protected override prepare(socket: Socket): void {
    applyTcpOptions(socket, this.streamOptions);
  }

  /** @internal */
  protected wrap(socket: Socket): TcpStream {
    return TcpStream.from(socket, this.streamOptions);
  }
}
