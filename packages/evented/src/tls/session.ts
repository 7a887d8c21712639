// The sessions that a client resumes with.
//
// In a resumed handshake the server sends no certificate, and Node checks neither its chain nor, in some versions,
// its name. So a session carries the chain that was checked, and is offered only if that would pass again. Any other
// session is left unused, and the full handshake that follows makes every check.
//
// The bytes are Node's session, then the rest in V8's serialization, then the length of that rest and a mark.
// OpenSSL ignores what follows a session, so `tls.connect` can resume with these bytes too.
import type { DetailedPeerCertificate } from 'node:tls';
import { deserialize, serialize } from 'node:v8';
import { checkBytes } from '@edgewise/core/internal';
import { hasExpired } from './role.js';

export interface Session {
  /** What `node:tls` calls the session. */
  readonly ticket: Buffer;
  /** The `trustDigest` of the options that it was made with. */
  readonly trust: string;
  /** The server's certificate and its issuers. With a pre-shared key there is none. */
  readonly chain: DetailedPeerCertificate | undefined;
}

const MARK = 0x45575331;
const FOOTER = 8;

export function packSession({ ticket, trust, chain }: Session): Buffer {
  const rest = serialize({ trust, chain });
  const footer = Buffer.alloc(FOOTER);
  footer.writeUInt32BE(MARK, footer.writeUInt32BE(rest.length));
  return Buffer.concat([ticket, rest, footer]);
}

/** Gives undefined for a session from elsewhere, or one that is damaged. */
export function unpackSession(given: Uint8Array | string): Session | undefined {
  // A copy, since the caller may change its bytes before the handshake begins.
  const bytes =
    typeof given === 'string' ? Buffer.from(given, 'latin1') : Buffer.from(checkBytes('session', given));
  const end = bytes.length - FOOTER;
  if (end < 0 || bytes.readUInt32BE(end + 4) !== MARK) return undefined;
  const start = end - bytes.readUInt32BE(end);
  try {
    return { ...deserialize(bytes.subarray(start, end)), ticket: bytes.subarray(0, start) };
  } catch {
    return undefined;
  }
}

/** Whether the server of a session would pass today's checks. OpenSSL remembers a chain that it had refused. */
export function mayResume(
  { trust, chain }: Session,
  currentTrust: string,
  checkIdentity: (certificate: DetailedPeerCertificate) => Error | undefined,
): boolean {
  if (trust !== currentTrust || chain === undefined) return false;
  // A root is its own issuer.
  const certificates = new Set([chain]);
  for (const { issuerCertificate } of certificates)
    if (issuerCertificate) certificates.add(issuerCertificate);
  return ![...certificates].some(hasExpired) && !checkIdentity(chain);
}
