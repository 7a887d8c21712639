// The messages of ZAP, ZeroMQ's RFC 27, by which libzmq asks whether to admit a client.
import { isUtf8 } from 'node:buffer';
import { toZ85 } from './z85.js';

/** A client that asks to be admitted. */
export interface ClientCredentials {
  /** How the server socket is secured. `NULL` means not at all. */
  readonly mechanism: 'NULL' | 'PLAIN' | 'CURVE' | 'GSSAPI';
  /** The client's IP address, without the port. Over `ipc://` on Linux it is `localhost:uid:gid:pid`. */
  readonly address: string;
  /** The `zapDomain` of the server socket, or an empty string. */
  readonly domain: string;
  /** With PLAIN, the name that the client claims. With GSSAPI, its principal. */
  readonly username?: string;
  /** With PLAIN, the client's password. */
  readonly password?: string;
  /** With CURVE, the key that the client has proved to own, as 40 characters of Z85. */
  readonly publicKey?: string;
}

/** The frames of a reply that follow the request's id: a status, its text, the `User-Id`, and metadata. */
export type Verdict = readonly [status: string, text: string, userId: string, metadata: string];

export const REFUSED: Verdict = ['400', 'Refused', '', ''];
export const FAILED: Verdict = ['500', 'No decision', '', ''];
export const admittedAs = (userId: string): Verdict => ['200', 'OK', userId, ''];

const VERSION = '1.0';
const KEY_SIZE = 32;

/** Reads a request as a Router receives it. Gives undefined for one that is malformed. */
export function readRequest(request: Buffer[]): ClientCredentials | undefined {
  const [, delimiter, version, , domain, address, , name, ...proofs] = request;
  if (name === undefined || delimiter.length > 0 || String(version) !== VERSION) return undefined;
  const mechanism = String(name);
  const origin = { address: String(address), domain: String(domain) };
  if (mechanism === 'CURVE') {
    if (proofs.length !== 1 || proofs[0].length !== KEY_SIZE) return undefined;
    return { mechanism, ...origin, publicKey: toZ85(proofs[0]) };
  }
  // Different bytes that are not UTF-8 would decode to the same name or password.
  if (!proofs.every((proof) => isUtf8(proof))) return undefined;
  const [username, password] = proofs.map(String);
  if (mechanism === 'NULL' && proofs.length === 0) return { mechanism, ...origin };
  if (mechanism === 'GSSAPI' && proofs.length === 1) return { mechanism, ...origin, username };
  if (mechanism === 'PLAIN' && proofs.length === 2) return { mechanism, ...origin, username, password };
  return undefined;
}

/** Names the connection that a request came by, and the request's id there. */
export function keyOf([peer, , , id]: Buffer[]): string {
  return `${peer.toString('hex')} ${id?.toString('hex')}`;
}

export function replyTo([peer, , , id]: Buffer[], verdict: Verdict): (Buffer | string)[] {
  return [peer, '', VERSION, id ?? '', ...verdict];
}
