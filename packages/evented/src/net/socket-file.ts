import { lstatSync, unlinkSync } from 'node:fs';
import { isAbsolute } from 'node:path';
import { Socket, type SocketType, type UnixAddress } from '@edgewise/core';
import { buildOn } from '../stream/byte-stream.js';

const open = new Set<SocketFile>();
const unreachable = new FinalizationRegistry<SocketFile>((file) => {
  file.remove();
  file.socket.close();
});

function removeAll(): void {
  for (const file of open) file.remove();
}

function identify(path: string): string | undefined {
  try {
    const stats = lstatSync(path, { bigint: true });
    return stats.isSocket() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The file that binding a Unix socket has just made. It is removed on closing, collection and exit, unless
 * another has taken its place. The open socket pins the inode, so no other file can have its number.
 */
export class SocketFile {
  /** Held, so that collection cannot close it before the file is removed. */
  readonly socket: Socket;
  readonly #path: string;
  readonly #identity: string | undefined;

  private constructor(socket: Socket, path: string) {
    this.socket = socket;
    // The working directory may change. Normalizing would be wrong for `..` after a symbolic link.
    this.#path = isAbsolute(path) ? path : `${process.cwd()}/${path}`;
    this.#identity = identify(this.#path);
    if (open.size === 0) process.on('exit', removeAll);
    open.add(this);
  }

  /** Binds a new socket and builds a handle on it, or leaves nothing behind. An abstract name has no file. */
  static bind<T extends object>(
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

  /** Must come before the socket is closed. */
  remove(): void {
    if (!open.delete(this)) return;
    if (open.size === 0) process.off('exit', removeAll);
    try {
      if (this.#identity !== undefined && identify(this.#path) === this.#identity) unlinkSync(this.#path);
    } catch {
      // Closing cannot fail. A process that has dropped its privileges may have to leave the file.
    }
  }
}
