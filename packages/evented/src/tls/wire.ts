// A TlsStream runs on a carrier, the ByteStream that it has taken over. The wire is the Node stream through which
// `node:tls` reaches that carrier.
//
// Passing the encrypted bytes through JavaScript costs up to several times the CPU (rows tls-echo and tls-send). So
// where the carrier is a socket, Node gets a duplicate of its descriptor, and reads and writes that by itself. The
// carrier keeps the original, because Node closes its own at any error, and cannot linger or watch a paused socket.
import { Socket as NodeSocket } from 'node:net';
import { Socket } from '@edgewise/core';
import { duplicateForNode } from '@edgewise/core/internal';
import type { ByteStream } from '../stream/byte-stream.js';
import { CiphertextStream } from './ciphertext-stream.js';

export type Wire = NodeSocket | CiphertextStream;

/** An unencrypted "handshake failure" alert. A peer fails on it in a handshake, and also after one. */
const ALERT = Buffer.of(21, 3, 3, 0, 2, 2, 40);

/** The wire does not stay half-open, so that Node fails a handshake whose peer has left. */
export function wireOf(carrier: ByteStream): Wire {
  const socket = socketOf(carrier);
  // Node's writes must not overtake the carrier's, and an error that the kernel has reported will not come again.
  const atRest = carrier.output.lane.idle && carrier.incoming.failure === undefined;
  const fd = socket && atRest ? duplicateForNode(socket) : undefined;
  if (fd === undefined) return new CiphertextStream(carrier);

  carrier.watchOnlyErrors();
  const wire = new NodeSocket({ fd, readable: true, writable: true }).unref();
  const { buffered } = carrier.input;
  if (buffered.length > 0) wire.unshift(buffered.take(buffered.length));
  return wire;
}

/** The stream socket that a carrier reads and writes, if it has one. */
export function socketOf(carrier: ByteStream): Socket | undefined {
  const { source } = carrier.output;
  const socket = source.writesTo ?? source;
  return socket instanceof Socket && socket.type === 'stream' ? socket : undefined;
}

/** Makes the peer's next read fail, on any kind of carrier. Returns false if the carrier has no room for that. */
export function sendAlert(carrier: ByteStream): boolean {
  try {
    return carrier.trySend(ALERT);
  } catch {
    // The carrier has ended, failed or been closed.
    return false;
  }
}
