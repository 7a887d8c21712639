import type { Socket, SocketType, UnixAddress, Wait } from '@edgewise/core';
import { enterWait } from '@edgewise/core/internal';
import type { BackgroundErrorOptions } from '../socket/background-errors.js';
import { Listener } from '../socket/listener.js';
import { checkUnixAddress } from './create.js';
import { SocketFile } from './socket-file.js';

export interface PathListenOptions extends BackgroundErrorOptions, Wait {
  /** The most connections waiting to be accepted. Defaults to the most that the system allows. */
  readonly backlog?: number | undefined;
}

/** A listener on a Unix address. */
export abstract class PathListener<Connection> extends Listener<Connection, UnixAddress> {
  readonly #file: SocketFile | undefined;

  /** @internal */
  protected constructor(socket: Socket, options: BackgroundErrorOptions, file: SocketFile | undefined) {
    super(socket, options);
    this.#file = file;
  }

  /** Stops listening, and removes the file that `bind` made, unless another has replaced it. Connections stay open. */
  override close(): void {
    this.#file?.remove();
    super.close();
  }
}

export function listenAt<T extends object>(
  address: UnixAddress,
  type: SocketType,
  options: PathListenOptions,
  build: (socket: Socket, file: SocketFile | undefined) => T,
): T {
  enterWait(options);
  return SocketFile.bind(checkUnixAddress(address), type, (socket, file) => {
    socket.listen(options.backlog);
    return build(socket, file);
  });
}
