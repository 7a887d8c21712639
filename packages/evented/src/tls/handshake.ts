import type { TLSSocket } from 'node:tls';
import type { Wait } from '@edgewise/core';
import {
  clearTimeout,
  closedError,
  codeOf,
  enterWait,
  ownError,
  setTimeout,
  systemError,
  type Target,
  typeError,
} from '@edgewise/core/internal';
import { bounded } from '../net/socket/bounded.js';
import { ByteStream } from '../stream/byte-stream.js';
import type { Role, Verdict } from './role.js';
import { TlsSource } from './tls-source.js';
import { sendAlert, wireOf } from './wire.js';

/** Throws, and leaves the stream as it was, unless a handshake can begin on it. */
export function checkCarrier(stream: ByteStream, wait: Wait): void {
  if (!(stream instanceof ByteStream)) throw typeError('stream', 'a ByteStream', stream);
  enterWait(wait);
  if (stream.lane.closed) throw closedError('handshake');
  if (!stream.lane.idle)
    throw systemError(
      'EBUSY',
      'handshake',
      undefined,
      'a pending read would take the bytes of the handshake',
    );
}

/**
 * Takes the carrier over, and closes it if the handshake fails or is cancelled.
 * @param limit The server's `handshakeTimeout`.
 */
export async function handshake(
  carrier: ByteStream,
  role: Role,
  wait: Wait,
  limit = Infinity,
): Promise<TlsSource> {
  const { peer = {} } = carrier.lane.group;
  const wire = wireOf(carrier);
  let source: TlsSource | undefined;
  let timer: NodeJS.Timeout | undefined;
  const shakeHands = () =>
    new Promise<TlsSource>((resolve, reject) => {
      const fail = (error: Error) =>
        reject(carrier.lane.attribute(isHangUp(error) ? hangUp(peer) : ownError(error)));
      const expire = () =>
        fail(systemError('ETIMEDOUT', 'handshake', peer, `not done in ${limit} ms (handshakeTimeout)`));
      if (limit < Infinity) timer = setTimeout(expire, limit);
      wire.on('error', fail);
      carrier.lane.onClose(() => {
        source?.close();
        wire.destroy();
        if (source === undefined) fail(closedError('handshake', peer));
      });
      // The source listens at once, since data or an alert can come in the same chunk as the end of the handshake.
      const done = (socket: TLSSocket, verdict: Verdict) => {
        source = new TlsSource(socket, wire, carrier, verdict);
        resolve(source);
      };
      role.start(wire, done, fail);
    });
  try {
    return await bounded('handshake', peer, wait, shakeHands);
  } catch (error) {
    // In TLS 1.3 a client is done before the server has checked it, and would take a plain close for an empty reply.
    if (role.isServer && wire.bytesWritten > 0 && !sendAlert(carrier)) carrier.abort();
    carrier.close();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** Node's error for a peer that has left names no system call, and says little. */
function isHangUp(error: Error): boolean {
  return codeOf(error) === 'ECONNRESET' && !('syscall' in error);
}

function hangUp(peer: Target): Error {
  return systemError('ECONNRESET', 'handshake', peer, 'the peer left during the TLS handshake');
}
