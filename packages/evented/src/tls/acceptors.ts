// Only a `tls.Server` verifies client certificates, and its events do not say which connection they are for.
// So a server does one handshake at a time, and is kept for another, since loading the keys costs as much again.
import type { Duplex } from 'node:stream';
import { createServer, type Server, type TLSSocket, type TlsOptions } from 'node:tls';
import { codedError, INT32_MAX } from '@edgewise/core/internal';

const MOST_CONFIGURATIONS = 16;
const MOST_IDLE = 64;

/** The most recently used first. */
const recent: Acceptors[] = [];

/** The servers for one set of options. */
export class Acceptors {
  readonly #options: TlsOptions;
  /** Shared, so that a session from one server can be resumed on another. */
  readonly #ticketKeys: Buffer;
  readonly #idle: Server[];

  /** Throws if `node:tls` refuses the options. They go by value: most programs write them anew for each call. */
  static for(options: TlsOptions): Acceptors {
    const index = recent.findIndex((each) => isSame(each.#options, options));
    const acceptors = index < 0 ? new Acceptors(options) : recent.splice(index, 1)[0];
    if (recent.unshift(acceptors) > MOST_CONFIGURATIONS) recent.pop();
    return acceptors;
  }

  private constructor(options: TlsOptions) {
    this.#options = snapshot(options) as TlsOptions;
    this.#idle = [this.#create(options.ticketKeys)];
    this.#ticketKeys = this.#idle[0].getTicketKeys();
  }

  /** Calls one of the two, once. Destroying `connection` cancels the handshake. */
  accept(connection: Duplex, done: (socket: TLSSocket) => void, failed: (error: Error) => void): void {
    const server = this.#idle.pop() ?? this.#create(this.#ticketKeys);
    const release = () => {
      server.off('secureConnection', onSecure).off('tlsClientError', onError);
      if (this.#idle.length < MOST_IDLE) this.#idle.push(server);
    };
    const onSecure = (socket: TLSSocket) => {
      release();
      done(socket);
    };
    const onError = (error: Error, socket: TLSSocket) => {
      release();
      // Node reports a certificate that it refused as a hang-up.
      const refusal = socket.authorizationError && String(socket.authorizationError);
      failed(refusal ? codedError(refusal, `The client's certificate was refused: ${refusal}`) : error);
      socket.destroy();
    };
    server.on('secureConnection', onSecure).on('tlsClientError', onError).emit('connection', connection);
  }

  // The caller has its own time limit.
  #create(ticketKeys: Buffer | undefined): Server {
    return createServer({ ...this.#options, ticketKeys, handshakeTimeout: INT32_MAX });
  }
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || (value as object | undefined)?.constructor === Object;
}

/** A copy of the arrays and plain objects, which the caller may change later, as when it renews a certificate. */
function snapshot(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(snapshot);
  if (!isPlain(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, snapshot(each)]));
}

function isSame(a: unknown, b: unknown): boolean {
  if (!isPlain(a) || !isPlain(b)) return a === b;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key in b && isSame(a[key], b[key]));
}
