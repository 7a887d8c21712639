// The driver that runs on the sockets of the zeromq package, and needs no addon of ours.
import type { Driver } from '../driver.js';
import { loadZeromq } from '../upstream.js';
import type { Zeromq } from './api.js';
import { attempt } from './outcome.js';
import { ZeromqSocket } from './socket.js';

export function zeromqDriver(): Driver {
  const zeromq = loadZeromq() as Zeromq;
  return {
    version: zeromq.version,
    capability: zeromq.capability,
    curveKeyPair: () => zeromq.curveKeyPair(),
    context(shared) {
      const context = shared ? zeromq.context : new zeromq.Context();
      return {
        getOption: (id) => attempt('get a context option', () => context.getInt32Option(id) as number),
        setOption: (id, value) => attempt('set a context option', () => context.setInt32Option(id, value)),
        socket: (type) =>
          new ZeromqSocket(
            attempt('create a socket', () => new zeromq.Socket(type, { context })),
            false,
          ),
      };
    },
  };
}
