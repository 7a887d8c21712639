// The client's side of a handshake.
import { isIP } from 'node:net';
import {
  type ConnectionOptions,
  connect,
  createSecureContext,
  type DetailedPeerCertificate,
  type PeerCertificate,
  type SecureContext,
  default as tls,
} from 'node:tls';
import { checkFunction, checkString } from '@edgewise/core/internal';
import { Loaded } from './loaded.js';
import { snapshot, trustDigest } from './options.js';
import { authorizationErrorOf, present, type Role } from './role.js';
import { mayResume, packSession, unpackSession } from './session.js';

/** These differ from one connection to the next, and have no part in a context. */
const PER_CONNECTION = new Set([
  'host',
  'port',
  'path',
  'localPort',
  'servername',
  'session',
  'checkServerIdentity',
]);

const contexts = new Loaded<ConnectionOptions, SecureContext>(createSecureContext);

/** Loading the certificates is a sixth of the cost of a connection, so equal options share a context. Row: tls-connect. */
function contextFor(options: ConnectionOptions): SecureContext {
  // Without `ca` a context has the process's own authorities, and a program may have replaced those since.
  if (!options.ca) return createSecureContext(options);
  // A program may change these too, and a context has them as they were when it was made.
  const defaults = [
    tls.DEFAULT_MIN_VERSION,
    tls.DEFAULT_MAX_VERSION,
    tls.DEFAULT_CIPHERS,
    tls.DEFAULT_ECDH_CURVE,
  ];
  const shared: Record<string, unknown> = { defaults };
  for (const [name, value] of Object.entries(options)) if (!PER_CONNECTION.has(name)) shared[name] = value;
  return contexts.get(shared);
}

/** Throws for bad options, before there is a connection to lose by them. */
export function clientRole(options: ConnectionOptions): Role {
  const { host, checkServerIdentity = tls.checkServerIdentity, session, ...rest } = options;
  const { secureContext = contextFor(options) } = options;
  if (host !== undefined) checkString('host', host);
  const check = catching(checkFunction('checkServerIdentity', checkServerIdentity));
  // Most servers choose their certificate by this name, which may not be an address.
  const servername = checkString('servername', options.servername ?? (host && !isIP(host) ? host : ''));
  const name = servername || host || 'localhost';
  const trust = trustDigest(options, name, options.minDHSize);
  // Node also calls a handshake by a pre-shared key resumed, so the two could not be told apart.
  const saved = session && !options.pskCallback ? unpackSession(session) : undefined;
  const offered = saved && mayResume(saved, trust, (each) => check(name, each)) ? saved : undefined;
  const fixed = { host, servername, secureContext, ALPNProtocols: snapshot(options.ALPNProtocols) };

  const start: Role['start'] = (wire, done, failed) => {
    let chain: DetailedPeerCertificate | undefined;
    let ticket: Buffer | undefined;
    // Describing a certificate costs a tenth of a handshake, so Node's description is kept (row tls-connect).
    const checkAndKeep = (hostname: string, certificate: PeerCertificate) => {
      chain = certificate as DetailedPeerCertificate;
      return check(hostname, certificate);
    };
    const own = { socket: wire, session: offered?.ticket, checkServerIdentity: checkAndKeep };
    const socket = connect({ ...rest, ...fixed, ...own }, () => {
      if (socket.isSessionReused() && offered) ({ chain, ticket } = offered);
      else chain ??= present(socket.getPeerCertificate(true));
      done(socket, {
        certificate: chain && withoutIssuer(chain),
        authorized: socket.authorized,
        authorizationError: authorizationErrorOf(socket),
        session: () => ticket && packSession({ ticket, trust, chain }),
      });
    });
    socket.on('error', failed).on('session', (latest: Buffer) => {
      ticket = latest;
    });
  };
  return { isServer: false, start };
}

/** An exception from inside a handshake would be an uncaught one, so it counts as a refusal. */
function catching(check: typeof tls.checkServerIdentity): typeof tls.checkServerIdentity {
  return (name, certificate) => {
    try {
      return check(name, certificate);
    } catch (error) {
      return error instanceof Error ? error : new Error('checkServerIdentity threw', { cause: error });
    }
  };
}

function withoutIssuer({ issuerCertificate: _, ...certificate }: DetailedPeerCertificate): PeerCertificate {
  return certificate;
}
