import { Socket, type SocketType, type UnixAddress } from '@edgewise/core';
import { OwnedSocketFile } from '@edgewise/core/internal';
import { buildOn } from '../../stream/byte-stream.js';

const unreachable = new FinalizationRegistry<SocketFile>((file) => {
  file.remove();
  file.socket.close();
});

/** The file of a bound Unix socket, which is also removed when the socket's handle is collected. */
export class SocketFile extends OwnedSocketFile {
  /** This reference keeps the socket from being collected, and so closed, before the file is removed. */
  readonly socket: Socket;

  private constructor(socket: Socket, path: string) {
    super(path);
    this.socket = socket;
  }

  /** Binds a new socket and builds a handle on it, or leaves nothing behind. An abstract name has no file. */
  static override bind<T extends object>(
    { path }: UnixAddress,
    type: SocketType,
    build: (socket: Socket, file: SocketFile | undefined) => T,
  ): T {
    return buildOn(Socket.create('Unix', type), (socket) => {
      socket.bind({ path });
      const file = path[0] === '\0' ? undefined : new SocketFile(socket, path);
      try {
        const handle = build(socket, file);
        if (file) unreachable.register(handle, file);
        return handle;
      } catch (error) {
        file?.remove();
        throw error;
      }
    });
  }
}
