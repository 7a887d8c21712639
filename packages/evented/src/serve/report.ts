// What `serve` prints when it has no `onError`. A health probe or a client that leaves is routine, and its stack
// shows nothing to mend, so it gets one line. Anything else may be a fault of the handler, and keeps its stack.
import { codeOf } from '@edgewise/core/internal';

/** The codes of a peer that has left, stalled or sent what a codec refuses. */
const PEER_FAILURES = new Set([
  ...['ECONNRESET', 'ECONNABORTED', 'ECONNREFUSED', 'ENETRESET', 'ENOTCONN', 'EPIPE', 'ETIMEDOUT'],
  ...['EHOSTUNREACH', 'EHOSTDOWN', 'ENETUNREACH', 'ENETDOWN'],
  ...['ERR_END_OF_STREAM', 'ERR_FRAME_TRUNCATED', 'ERR_FRAME_TOO_LONG', 'ERR_FRAME_TOO_SHORT'],
  ...['ERR_INVALID_JSON', 'ERR_JSON_TOO_DEEP', 'ERR_ENCODING_INVALID_ENCODED_DATA'],
]);

export function report(error: unknown, connection: object): void {
  const peer = nameOfPeer(connection);
  const heading = peer === undefined ? 'A connection failed:' : `A connection from ${peer} failed:`;
  const code = String(codeOf(error));
  const routine = PEER_FAILURES.has(code) || code.startsWith('ERR_SSL_');
  // OpenSSL's messages end in a line break.
  console.error('%s', heading, routine ? String(error).replace(/\s+/g, ' ').trim() : error);
}

function nameOfPeer(connection: { peerAddress?: { host?: string; port?: number } }): string | undefined {
  try {
    const { host, port } = connection.peerAddress ?? {};
    return host && (host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`);
  } catch {
    // A Unix socket that is closed no longer tells.
    return undefined;
  }
}
