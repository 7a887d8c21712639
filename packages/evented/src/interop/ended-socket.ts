// Closing a socket with input unread sends a reset, which destroys what the peer has not yet been given.
import type { Socket as NodeSocket } from 'node:net';
import { Socket } from '@edgewise/core';
import { CloseGuard, clearTimeout, setTimeout } from '@edgewise/core/internal';

/** How long a socket whose descriptor is unknown waits for its peer to end. */
const LINGER_MS = 5000;

/** Guards what a socket of Node's wrote before it was ended. Returns the way to close it. */
export function protectEnded(socket: NodeSocket, liveness: { readonly refed: boolean }): () => void {
  const duplicate = duplicateOf(socket);
  if (duplicate === undefined) return () => drainAndDestroy(socket);
  const guard = new DuplicateGuard(socket, duplicate, liveness);
  guard.wrote(1, true);
  guard.end();
  socket.once('close', () => duplicate.close());
  return () => duplicate.close();
}

/** Closes Node's socket with the duplicate. Left open, it would read the input that shows a peer to be at work. */
class DuplicateGuard extends CloseGuard {
  readonly #socket: NodeSocket;

  constructor(socket: NodeSocket, duplicate: Socket, liveness: { readonly refed: boolean }) {
    super(duplicate, liveness);
    this.#socket = socket;
  }

  override takeOver(): void {
    this.#socket.destroy();
    super.takeOver();
  }
}

// Node does not promise the descriptor, and has none on Windows or for TLS over a stream.
function duplicateOf(socket: NodeSocket): Socket | undefined {
  let borrowed: Socket | undefined;
  try {
    borrowed = Socket.borrow((socket as { _handle?: { fd?: number } })._handle?.fd ?? -1);
    return borrowed.dup();
  } catch {
    return undefined;
  } finally {
    borrowed?.close();
  }
}

function drainAndDestroy(socket: NodeSocket): void {
  if (socket.destroyed) return;
  const timer = setTimeout(() => socket.destroy(), LINGER_MS).unref();
  const discard = () => {
    while (socket.read() !== null);
  };
  socket.once('close', () => clearTimeout(timer));
  socket.on('readable', discard);
  discard();
}
