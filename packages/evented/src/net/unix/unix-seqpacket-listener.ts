import type { Socket, UnixAddress } from '@edgewise/core';
import { optionsOf } from '@edgewise/core/internal';
import { type AdoptOptions, adopt } from '../socket/adopt.js';
import type { BackgroundErrorOptions } from '../socket/background-errors.js';
import { checkMessageOptions, type MessageOptions } from '../socket/message-socket.js';
import { listenAt, PathListener, type PathListenOptions } from './path-listener.js';
import type { SocketFile } from './socket-file.js';
import { UnixSeqpacket } from './unix-seqpacket.js';

export interface UnixSeqpacketListenOptions extends PathListenOptions, MessageOptions {}

/** A receiver of Unix seqpacket connections. */
export class UnixSeqpacketListener extends PathListener<UnixSeqpacket> {
  /** @internal */
  readonly streamOptions: MessageOptions;

  private constructor(socket: Socket, options: MessageOptions & BackgroundErrorOptions, file?: SocketFile) {
    const settings = checkMessageOptions(options);
    super(socket, options, file);
    this.streamOptions = settings;
  }

  /** Listens, without waiting. Rejects with `EADDRINUSE` if the path exists. */
  static override async bind(
    address: UnixAddress & UnixSeqpacketListenOptions,
    options: UnixSeqpacketListenOptions = {},
  ): Promise<UnixSeqpacketListener> {
    options = optionsOf(address, options);
    return listenAt(
      address,
      'seqpacket',
      options,
      (socket, file) => new UnixSeqpacketListener(socket, options, file),
    );
  }

  /** Accepts on a listening Unix seqpacket socket from elsewhere, whose file it never removes. */
  static fromFd(
    fd: number,
    options: AdoptOptions & MessageOptions & BackgroundErrorOptions = {},
  ): UnixSeqpacketListener {
    const kind = { unix: true, type: 'seqpacket', listening: true } as const;
    return adopt(fd, options, kind, (socket) => new UnixSeqpacketListener(socket, options));
  }

  /** @internal */
  protected wrap(socket: Socket): UnixSeqpacket {
    return UnixSeqpacket.from(socket, this.streamOptions);
  }
}
