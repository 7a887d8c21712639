import type { Duplex } from 'node:stream';
import type { PeerCertificate, TLSSocket } from 'node:tls';

/** What one side of a handshake has found out about its peer. */
export interface Verdict {
  readonly certificate: PeerCertificate | undefined;
  readonly authorized: boolean;
  readonly authorizationError: string | undefined;
  /** Gives a client's latest session. */
  readonly session?: () => Buffer | undefined;
}

/** One side of a handshake. */
export interface Role {
  readonly isServer: boolean;
  /** Calls `done` or `failed`. Destroying `wire` cancels the handshake. */
  start(
    wire: Duplex,
    done: (socket: TLSSocket, verdict: Verdict) => void,
    failed: (error: Error) => void,
  ): void;
}

/** Node gives an empty object for a certificate that is missing. */
export function present<T extends PeerCertificate>(certificate: T | null): T | undefined {
  return certificate?.raw === undefined ? undefined : certificate;
}

export function hasExpired(certificate: PeerCertificate): boolean {
  return Date.parse(certificate.valid_to) <= Date.now();
}

/** Node declares an Error, and gives its code. */
export function authorizationErrorOf(socket: TLSSocket): string | undefined {
  return socket.authorizationError ? String(socket.authorizationError) : undefined;
}
