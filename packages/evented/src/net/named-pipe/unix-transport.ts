import { lstatSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Socket } from '@edgewise/core';
import { codeOf } from '@edgewise/core/internal';
import { dialUnix } from '../unix/create.js';
import { UnixListener } from '../unix/unix-listener.js';
import { LOCAL_PREFIX, type Transport } from './transport.js';

/**
 * Removes the file of a server that has gone. On Windows a pipe's name is free again after a crash, and this makes it
 * so on Unix.
 */
function removeIfAbandoned(path: string): void {
  try {
    // A live listener refuses a datagram socket as the wrong type, and so gets no connection from this.
    Socket.connect({ path }, { type: 'datagram' }).close();
  } catch (error) {
    if (codeOf(error) !== 'ECONNREFUSED') return;
    try {
      if (lstatSync(path).isSocket()) unlinkSync(path);
    } catch {
      // The file is gone already, or is another user's. In the second case the bind fails and says so.
    }
  }
}

export const unixTransport: Transport = {
  pathOf(name) {
    const short = name.replace(LOCAL_PREFIX, '');
    return short.includes('/') ? short : join(tmpdir(), `${short}.sock`);
  },

  async listen(path, backlog) {
    removeIfAbandoned(path);
    const listener = await UnixListener.bind({ path }, { backlog });
    const sockets = listener.sockets();
    return { lane: listener.lane, accept: () => sockets.next(), close: () => listener.close() };
  },

  connect: (path, wait) => dialUnix({ path }, 'stream', wait),
};
