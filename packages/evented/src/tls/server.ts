// The server's side of a handshake. Only a `tls.Server` verifies client certificates, and making one loads the keys,
// which takes 30 ms with a full bundle of authorities. So one server does all handshakes whose options are equal.
import { constants } from 'node:crypto';
import type { Duplex } from 'node:stream';
import type { TLSSocket, TlsOptions } from 'node:tls';
import { checkString, codedError, INT32_MAX, typeError } from '@edgewise/core/internal';
import { Loaded } from './loaded.js';
import { trustDigest } from './options.js';
import { authorizationErrorOf, hasExpired, present, type Role, type Verdict } from './role.js';
import { Servers } from './servers.js';

const roles = new Loaded((options: TlsOptions) => new ServerRole(options));

/** Throws for bad options. */
export function serverRole(options: TlsOptions): Role {
  // A `tls.Server` would ignore it, and then refuse every client for want of a certificate.
  if (options.secureContext !== undefined)
    throw typeError(
      'secureContext',
      'left out on the server: pass key and cert, which are loaded once',
      'set',
    );
  return roles.get(options);
}

class ServerRole implements Role {
  readonly isServer = true;
  readonly options: TlsOptions;
  readonly #servers: Servers;

  constructor(options: TlsOptions) {
    this.options = options;
    // The caller has its own time limit.
    const fixed = { handshakeTimeout: INT32_MAX, pauseOnConnect: false };
    this.#servers = new Servers({
      ...options,
      ...fixed,
      ...(options.requestCert && resumptionRules(options)),
    });
  }

  start(
    wire: Duplex,
    done: (socket: TLSSocket, verdict: Verdict) => void,
    failed: (error: Error) => void,
  ): void {
    const fail = (socket: TLSSocket, error: Error) => {
      socket.destroy();
      failed(error);
    };
    const onSecure = (socket: TLSSocket) => {
      const verdict = this.#judge(socket);
      if (verdict.authorizationError === undefined || this.#admitsUnauthorized(verdict))
        done(socket, verdict);
      else fail(socket, refusal(verdict.authorizationError));
    };
    // Node reports a certificate that it refused as a hang-up.
    const onError = (error: Error, socket: TLSSocket) => {
      const code = authorizationErrorOf(socket);
      fail(socket, code === undefined ? error : refusal(code));
    };
    this.#servers.accept(wire, onSecure, onError);
  }

  /** Adds to Node's checks those that it skips for a resumed session. */
  #judge(socket: TLSSocket): Verdict {
    if (!this.options.requestCert)
      return { certificate: undefined, authorized: false, authorizationError: undefined };
    const certificate = present(socket.getPeerCertificate());
    let authorizationError = authorizationErrorOf(socket);
    // This is the code that Node gives a new connection with no certificate.
    if (certificate === undefined) authorizationError ??= 'UNABLE_TO_GET_ISSUER_CERT';
    else if (hasExpired(certificate)) authorizationError ??= 'CERT_HAS_EXPIRED';
    return {
      certificate,
      authorized: socket.authorized && authorizationError === undefined,
      authorizationError,
    };
  }

  #admitsUnauthorized({ certificate }: Verdict): boolean {
    // A client with no certificate gets this far on a strict server only by a pre-shared key.
    const byKey = certificate === undefined && this.options.pskCallback !== undefined;
    return byKey || this.options.rejectUnauthorized === false;
  }
}

/** Options by which a client resumes only a session that was made under the same checks of its certificate. */
function resumptionRules(options: TlsOptions): TlsOptions {
  const { sessionIdContext = '', rejectUnauthorized, SNICallback, pskCallback, secureOptions = 0 } = options;
  // Each name may have authorities of its own, and OpenSSL would resume the session of one name under another.
  if (SNICallback) return { secureOptions: secureOptions | constants.SSL_OP_NO_TICKET };
  checkString('sessionIdContext', sessionIdContext);
  return {
    sessionIdContext: trustDigest(options, sessionIdContext, rejectUnauthorized !== false, !pskCallback),
  };
}

function refusal(code: string): Error {
  return codedError(code, `The client's certificate was refused: ${code}`);
}
