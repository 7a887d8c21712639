import type { ConnectionOptions, PeerCertificate, TlsOptions } from 'node:tls';
import type { IpAddress, Wait } from '@edgewise/core';
import { checkObject, checkTimeout, checkWait, now, optionsOf, typeError } from '@edgewise/core/internal';
import type { LookupOptions } from '../net/ip/names.js';
import { checkQueueLimit } from '../net/socket/socket-stream.js';
import { type TcpOptions, TcpStream } from '../net/tcp/tcp-stream.js';
import { UnixStream } from '../net/unix/unix-stream.js';
import { ByteStream, buildOn, type StreamOptions } from '../stream/byte-stream.js';
import { clientRole, handshake, serverRole } from './handshake.js';
import type { TlsSource } from './tls-source.js';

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
  readonly localAddress?: string | undefined;
  readonly localPort?: number | undefined;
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

  private constructor(source: TlsSource, options: StreamOptions) {
    super(source, options);
    const { socket, ciphertext } = source;
    const certificate = socket.getPeerCertificate();
    this.alpnProtocol = socket.alpnProtocol || undefined;
    this.servername = (socket as { servername?: string | false }).servername || undefined;
    this.peerCertificate = certificate?.raw === undefined ? undefined : certificate;
    this.authorized = socket.authorized;
    this.authorizationError = socket.authorizationError ? String(socket.authorizationError) : undefined;
    this.peerAddress = ciphertext.stream instanceof TcpStream ? ciphertext.stream.peerAddress : undefined;
  }

  /**
   * Connects, and verifies the server's certificate for `servername` or else `host`, which defaults to
   * `localhost`. The signal and the timeout cover the whole call; cancelling leaves nothing open.
   */
  static async connect(options: TlsConnectOptions, wait: Wait = {}): Promise<TlsStream> {
    const { until, settings, tls } = takeApart(options, wait);
    if ('socket' in tls && tls.socket !== undefined)
      throw typeError('socket', 'left out: use TlsStream.upgrade for a connection that exists', 'set');
    const { host = 'localhost', port, path, lookup, noDelay, keepAlive, localAddress, localPort } = tls;
    const role = clientRole({ ...tls, host, lookup: undefined });
    const local =
      localAddress === undefined && localPort === undefined
        ? undefined
        : { host: localAddress ?? '0.0.0.0', port: localPort };
    const began = now();
    const stream = await (path === undefined
      ? TcpStream.connect({ host, port }, { ...until, lookup, noDelay, keepAlive, localAddress: local })
      : UnixStream.connect({ path }, until));
    const timeout = until.timeout && Math.max(Math.ceil(until.timeout - (now() - began)), 0);
    try {
      return TlsStream.#on(await handshake(stream, role, { ...until, timeout }), settings);
    } catch (error) {
      stream.close();
      throw error;
    }
  }

  /**
   * Takes `stream` over and does the server's side of the handshake, beginning with any bytes that it has read
   * ahead. A handshake that fails or is cancelled closes `stream`.
   */
  static async accept(stream: ByteStream, options: TlsAcceptOptions, wait: Wait = {}): Promise<TlsStream> {
    const { until, settings, tls } = takeApart(options, wait);
    // To node:tls, 0 means the default.
    const limit =
      checkTimeout('handshakeTimeout', tls.handshakeTimeout ?? 0) || (until.timeout ?? HANDSHAKE_TIMEOUT_MS);
    const timeout = Math.min(limit, until.timeout ?? Infinity);
    return TlsStream.#on(await handshake(stream, serverRole(tls), { ...until, timeout }), settings);
  }

  /** Like `accept`, as the client. It verifies the server for `servername` or `host`, or else for `localhost`. */
  static async upgrade(
    stream: ByteStream,
    options: TlsUpgradeOptions = {},
    wait: Wait = {},
  ): Promise<TlsStream> {
    const { until, settings, tls } = takeApart(options, wait);
    return TlsStream.#on(await handshake(stream, clientRole(tls), until), settings);
  }

  static #on(source: TlsSource, settings: StreamOptions): TlsStream {
    return buildOn(source, () => new TlsStream(source, settings));
  }

  /** Ends, then flushes and closes. OpenSSL's programs take a close without TLS's own end for an error. */
  override [Symbol.asyncDispose](): Promise<void> {
    // The peer may have left, which is no failure once it has all the bytes.
    this.end().catch(() => {});
    return super[Symbol.asyncDispose]();
  }
}

/** Sorts the options into Edgewise's own and those for `node:tls`, whose `signal` would outlast the call. */
function takeApart<T extends StreamOptions & Wait>(options: T, wait: Wait) {
  const { signal: _signal, timeout: _timeout, queueLimit: _limit, ...tls } = checkObject('options', options);
  checkWait(wait);
  const { signal, timeout } = optionsOf(options, wait);
  const until: Wait = { signal, timeout };
  checkWait(until);
  return { until, settings: checkQueueLimit(options), tls };
}
