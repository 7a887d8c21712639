// A `tls.Server`'s events do not say which connection they are for, so each handshake needs a server object to itself.
//
// Node emits those events on whichever object was given the connection. There, an object that inherits from the one
// real server will do, and costs nothing. Bun emits on the real server, so other runtimes get a real server for each
// handshake that is under way.
import { EventEmitter } from 'node:events';
import type { Duplex } from 'node:stream';
import { createServer, type Server, type TLSSocket, type TlsOptions } from 'node:tls';

const CAN_INHERIT = !process.versions.bun && !process.versions.deno;
const MOST_IDLE = 64;

/** The servers for one set of options. They share their ticket keys, so each resumes the sessions of the others. */
export class Servers {
  readonly #options: TlsOptions;
  readonly #first: Server;
  /** The real servers that have no handshake, where each handshake needs one. */
  readonly #idle: Server[];

  /** Throws if `node:tls` refuses the options. */
  constructor(options: TlsOptions) {
    this.#options = options;
    this.#first = createServer(options);
    this.#idle = CAN_INHERIT ? [] : [this.#first];
  }

  /** Does a handshake on `wire`, and calls one of the two functions. */
  accept(
    wire: Duplex,
    onSecure: (socket: TLSSocket) => void,
    onError: (error: Error, socket: TLSSocket) => void,
  ): void {
    const server = this.#idle.pop() ?? this.#another();
    server.emit = (event: string, ...args: unknown[]) => {
      if (event !== 'secureConnection' && event !== 'tlsClientError')
        return EventEmitter.prototype.emit.call(server, event, ...args);
      if (!CAN_INHERIT && this.#idle.length < MOST_IDLE && !this.#idle.includes(server))
        this.#idle.push(server);
      if (event === 'secureConnection') onSecure(args[0] as TLSSocket);
      else onError(args[0] as Error, args[1] as TLSSocket);
      return true;
    };
    server.emit('connection', wire);
  }

  #another(): Server {
    if (CAN_INHERIT) return Object.create(this.#first);
    return createServer({ ...this.#options, ticketKeys: this.#first.getTicketKeys() });
  }
}
