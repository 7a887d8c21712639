import type { CipherNameAndProtocol, ConnectionOptions, PeerCertificate, TlsOptions } from 'node:tls';
import type { IpAddress, Wait } from '@edgewise/core';
import { checkTimeout, now, restOfWait, typeError } from '@edgewise/core/internal';
import { isIpv6, type Lookup, type LookupOptions, lookupOf } from '../net/ip/names.js';
import { checkQueueLimit } from '../net/socket/socket-stream.js';
import { applyTcpOptions, checkTcpOptions, type TcpOptions } from '../net/tcp/tcp-options.js';
import { TcpStream } from '../net/tcp/tcp-stream.js';
import { UnixStream } from '../net/unix/unix-stream.js';
import { ByteStream, buildOn, type StreamOptions } from '../stream/byte-stream.js';
import { lookupUnblocked, refuseBlockedPeer } from './block-list.js';
import { clientRole } from './client.js';
import { checkCarrier, handshake } from './handshake.js';
import { readOptions } from './options.js';
import { serverRole } from './server.js';
import type { TlsSource } from './tls-source.js';
import { socketOf } from './wire.js';

/** The options of `tls.connect`, apart from those that make the connection. */
export interface TlsUpgradeOptions
  extends Omit<ConnectionOptions, 'socket' | 'path' | 'port' | 'lookup' | 'timeout'>,
    StreamOptions,
    Wait {}

/** The options of `tls.connect`. */
export interface TlsConnectOptions extends TlsUpgradeOptions, TcpOptions, LookupOptions {
  readonly port?: number | undefined;
  /** A Unix socket to connect to, in place of `host` and `port`. */
  readonly path?: string | undefined;
  /** The numeric address to connect from. By default the system chooses it. */
  readonly localAddress?: string | undefined;
  /** The port to connect from. By default the system chooses a free one. */
  readonly localPort?: number | undefined;
  /** Looks up only the IPv4 or the IPv6 addresses of `host`. */
  readonly family?: number | 'IPv4' | 'IPv6' | undefined;
  /** Flags such as `dns.ADDRCONFIG`, which are passed to `dns.lookup` when `host` is a name. */
  readonly hints?: number | undefined;
  /** Node's name for `keepAliveDelay`. As in Node, a delay under a second is ignored. */
  readonly keepAliveInitialDelay?: number | undefined;
}

/** The options of `tls.createServer`. */
export interface TlsAcceptOptions extends Omit<TlsOptions, 'secureContext'>, StreamOptions, Wait {
  /** The ms that a client has for its handshake. Defaults to the call's `timeout`, or else to 10,000. */
  readonly handshakeTimeout?: number | undefined;
}

const HANDSHAKE_TIMEOUT_MS = 10_000;

/**
 * A TLS connection over any `ByteStream`. The protocol and the checks of certificates are those of `node:tls`.
 *
 * On a socket it holds a second descriptor, which `node:tls` reads and writes. Node keeps the process alive while a
 * write of its own waits for room, also after `unref()`. Node does not tell TLS's end from TCP's, so a peer that
 * resets the connection right after TLS's end, with no FIN, fails the read that follows its last bytes.
 *
 * @example
 * await using stream = await TlsStream.connect({ host: 'localhost', port: 8443, ca }, { timeout: 5000 });
 * await stream.end('ping');
 * console.log(String(await stream.readToEnd()));
 */
export class TlsStream extends ByteStream {
  /** The protocol that ALPN chose, if any. */
  readonly alpnProtocol: string | undefined;
  /** The name that the client asked for by SNI, if any. */
  readonly servername: string | undefined;
  /** Undefined if the peer sent none. A client sends one only if the server has `requestCert`. */
  readonly peerCertificate: PeerCertificate | undefined;
  /** Whether the peer sent a certificate that passed the checks. */
  readonly authorized: boolean;
  /** The code of the check that failed, where `rejectUnauthorized: false` let the peer in. */
  readonly authorizationError: string | undefined;
  /** The other end, if the connection is over TCP. */
  readonly peerAddress: IpAddress | undefined;
  /** The version that the handshake chose, such as `'TLSv1.3'`. */
  readonly protocol: string;
  /** The cipher suite that the handshake chose, as `getCipher()` of `node:tls` gives it. */
  readonly cipher: CipherNameAndProtocol;
  readonly #source: TlsSource;

  private constructor(source: TlsSource, options: StreamOptions) {
    super(source, options);
    const { socket, carrier, verdict } = source;
    this.alpnProtocol = socket.alpnProtocol || undefined;
    this.servername = (socket as { servername?: string | false }).servername || undefined;
    this.peerCertificate = verdict.certificate;
    this.authorized = verdict.authorized;
    this.authorizationError = verdict.authorizationError;
    this.peerAddress = carrier instanceof TcpStream ? carrier.peerAddress : undefined;
    this.protocol = source.protocol;
    this.cipher = source.cipher;
    this.#source = source;
    carrier.succeedBy(this);
  }

  /**
   * What a client passes as the `session` option of a later connection, to skip the certificates. In TLS 1.3 the
   * server sends it after the handshake, so take it once a reply has been read. It is as secret as the traffic.
   *
   * A session is resumed only for the same name and the same trust, and while its certificates pass today's checks.
   * Otherwise the handshake is a full one, as it is for a session that came from `node:tls`.
   */
  get session(): Buffer | undefined {
    return this.#source.verdict.session?.();
  }

  /**
   * Connects, and verifies the server's certificate for `servername` or else `host`, which defaults to
   * `localhost`. The signal and the timeout cover the whole call; cancelling leaves nothing open.
   *
   * Where the options have a `ca`, their certificates and keys stay loaded for the last 64 different sets of options.
   */
  static async connect(options: TlsConnectOptions, wait: Wait = {}): Promise<TlsStream> {
    const { until, tls } = readOptions(options, wait);
    const settings = checkQueueLimit(options);
    if ('socket' in tls)
      throw typeError('socket', 'left out: use TlsStream.upgrade for a connection that exists', 'set');
    const { host = 'localhost', path } = tls;
    const role = clientRole({ ...tls, host, lookup: undefined });
    const began = now();
    const stream = await (path === undefined
      ? dialTcp(host, tls, until)
      : UnixStream.connect({ path }, until));
    return TlsStream.#on(await handshake(stream, role, restOfWait(until, began)), settings);
  }

  /**
   * Takes `stream` over and does the server's side of the handshake, beginning with any bytes that it has read
   * ahead. A handshake that fails or is cancelled closes `stream`, and the client's next read fails.
   *
   * The keys stay loaded for the last 64 different sets of options. Bytes are compared by value, and a function such
   * as `SNICallback` by identity. With both `requestCert` and `SNICallback`, sessions are not resumed. The option
   * `secureContext` is refused. A client on the `blockList` is reset, and the call rejects with `ERR_IP_BLOCKED`.
   */
  static async accept(stream: ByteStream, options: TlsAcceptOptions, wait: Wait = {}): Promise<TlsStream> {
    const { until, tls } = readOptions(options, wait);
    const settings = checkQueueLimit(options);
    const { handshakeTimeout, ...serverOptions } = tls;
    const byDefault = until.timeout === undefined ? HANDSHAKE_TIMEOUT_MS : Infinity;
    // To node:tls, 0 means the default.
    const limit = checkTimeout('handshakeTimeout', handshakeTimeout ?? 0) || byDefault;
    const role = serverRole(serverOptions);
    checkCarrier(stream, until);
    refuseBlockedPeer(stream, tls);
    const socket = stream instanceof TcpStream && socketOf(stream);
    if (socket) applyTcpOptions(socket, tcpOptionsOf(tls));
    return TlsStream.#on(await handshake(stream, role, until, limit), settings);
  }

  /** Like `accept`, as the client. It verifies the server for `servername` or `host`, or else for `localhost`. */
  static async upgrade(
    stream: ByteStream,
    options: TlsUpgradeOptions = {},
    wait: Wait = {},
  ): Promise<TlsStream> {
    const { until, tls } = readOptions(options, wait);
    const settings = checkQueueLimit(options);
    const role = clientRole(tls);
    checkCarrier(stream, until);
    refuseBlockedPeer(stream, tls);
    return TlsStream.#on(await handshake(stream, role, until), settings);
  }

  static #on(source: TlsSource, settings: StreamOptions): TlsStream {
    return buildOn(source, () => new TlsStream(source, settings));
  }

  /** @internal */
  override delayReset(): void {
    this.#source.carrier.delayReset();
  }

  /** Ends, then flushes and closes. OpenSSL's programs take a close without TLS's own end for an error. */
  override [Symbol.asyncDispose](): Promise<void> {
    // The peer may have left, which is no failure once it has all the bytes.
    if (!this.output.cutShort) this.end().catch(() => {});
    return super[Symbol.asyncDispose]();
  }
}

function tcpOptionsOf(options: TcpOptions & { keepAliveInitialDelay?: number | undefined }): TcpOptions {
  const { keepAliveInitialDelay: delay = 0 } = options;
  return checkTcpOptions({ ...(delay >= 1000 && { keepAliveDelay: delay }), ...options });
}

function dialTcp(host: string, options: TlsConnectOptions, until: Wait): Promise<TcpStream> {
  const { port, family, hints, localAddress, localPort } = options;
  const resolve = lookupOf(options);
  const narrowing = { ...(family && { family }), ...(hints && { hints }) };
  const lookup: Lookup = (name, asked, callback) => resolve(name, { ...asked, ...narrowing }, callback);
  const anyHost = isIpv6(String(host)) || family === 6 || family === 'IPv6' ? '::' : '0.0.0.0';
  const bound = localAddress !== undefined || localPort !== undefined;
  const local = bound ? { host: localAddress ?? anyHost, port: localPort } : undefined;
  return TcpStream.connect(
    { host, port },
    {
      ...tcpOptionsOf(options),
      ...until,
      lookup: lookupUnblocked(host, lookup, options),
      localAddress: local,
    },
  );
}
