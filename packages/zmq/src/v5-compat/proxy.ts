import { codedError, typeError } from '@edgewise/core/internal';
import { Socket } from './socket.js';

/** For each pair of types that can be joined, how many frames of a message are its envelope. */
const ENVELOPES: Record<string, number | undefined> = {
  'push/pull': 0,
  'pull/push': 0,
  'xpub/xsub': 0,
  'router/dealer': 2,
  'xrep/xreq': 2,
};

/**
 * Sends each socket's messages on through the other, until they are closed. The types must be `push` and `pull`
 * in either order, `xpub` and `xsub`, `router` and `dealer`, or `xrep` and `xreq`.
 *
 * @param capture Is sent a copy of each message from the backend. That of a `dealer` lacks its first two frames,
 * the routing id and the empty one.
 */
export function proxy(frontend: Socket, backend: Socket, capture?: Socket): void {
  for (const [name, socket] of Object.entries({ frontend, backend, ...(capture && { capture }) })) {
    if (!(socket instanceof Socket)) throw typeError(name, 'a socket of v5-compat', socket);
  }
  const types = `${frontend.type}/${backend.type}`;
  const envelope = ENVELOPES[types];
  if (envelope === undefined) {
    throw codedError(
      'ENOTSUP',
      `proxy joins ${Object.keys(ENVELOPES).join(', ')}; ${types} is not supported`,
    );
  }
  frontend.on('message', (...frames: Buffer[]) => backend.send(frames));
  backend.on('message', (...frames: Buffer[]) => {
    frontend.send(frames);
    capture?.send(frames.slice(envelope));
  });
}
