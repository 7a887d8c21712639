// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import type { Wait } from '@edgewise/evented';
import { DEALER, REP, REQ, ROUTER } from '../libzmq/constants.js';
import type { Message, MessageLike } from '../libzmq/message.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { ROUTER_NOTIFY } from '../socket/options.js';
import { RequestQueue } from '../socket/request-queue.js';
import { connectAs, equip, Socket, type SocketOptions } from '../socket/socket.js';
import { callsOf } from '../socket/socket-handle.js';

const queues = new WeakMap<Request, RequestQueue>();

/** Sends a request, then receives its reply, alternately. A call that comes too early waits. */
export class Request extends Socket {
  /** Adds an id to the envelope of each request, and drops replies without it. Write-only. */
  declare correlate: boolean;
  /**
   * Sends an empty message on each new connection, so that a Router learns of it. Every peer must be a Router.
   * Write-only.
   */
  declare probeRouter: boolean;
  /** Allows a new request before the last one is answered. Use it with `correlate`. Write-only. */
  declare relaxed: boolean;
  /** The name by which a Router knows this socket. */
  declare routingId: string | null;

  constructor(options?: SocketOptions<Request>) {
    super(REQ, options);
  }

  /**
   * Sends a request and resolves to its reply. Concurrent calls go one at a time, and a timeout covers the whole call.
   *
   * Cancelling withdraws a request that has not been sent. Otherwise it turns on `relaxed` and `correlate`, so
   * that the socket stays usable and the late reply is dropped.
   */
  request(message: MessageLike | MessageLike[], wait?: Wait): Promise<Message[]> {
    const queue = queues.get(this) ?? new RequestQueue(callsOf(this));
    queues.set(this, queue);
    return queue.request(message, wait) as Promise<Message[]>;
  }
}
export interface Request extends Readable, Writable {}
equip(Request, REQ, ['correlate', 'probeRouter', 'relaxed', 'routingId']);

/** Receives a request, then sends its reply, alternately. A call that comes too early waits. */
export class Reply extends Socket {
  /** The name by which a Router knows this socket. */
  declare routingId: string | null;

  constructor(options?: SocketOptions<Reply>) {
    super(REP, options);
  }
}
export interface Reply extends Readable, Writable {}
equip(Reply, REP, ['routingId']);

/** Sends to its peers in rotation and receives from them fairly, in any order. */
export class Dealer extends Socket {
  /** Keeps only the newest message in each queue. A multipart one can make libzmq abort. Write-only. */
  declare conflate: boolean;
  /** Sent first on each new connection. It needs `capability.draft`. Write-only. */
  declare helloMessage: string | Buffer | null;
  /** Received when a connection that it made is lost. It needs `capability.draft`. Write-only. */
  declare hiccupMessage: string | Buffer | null;
  /**
   * Sends an empty message on each new connection, so that a Router learns of it. Every peer must be a Router.
   * Write-only.
   */
  declare probeRouter: boolean;
  /** The name by which a Router knows this socket. */
  declare routingId: string | null;

  constructor(options?: SocketOptions<Dealer>) {
    super(DEALER, options);
  }
}
export interface Dealer extends Readable, Writable {}
equip(Dealer, DEALER, ['conflate', 'helloMessage', 'hiccupMessage', 'probeRouter', 'routingId']);

export interface RouterConnectOptions {
  /** The name by which this socket will know the peer. */
  routingId?: string;
}

/**
 * Puts the peer's routing id before each message received, and sends to the peer that the first frame names.
 *
 * With `mandatory`, `sendAll` of an array lets the messages for other peers pass those for a full one. It rejects at
 * a peer that has gone, and the later messages may or may not be sent. Any other iterable waits where a peer is full.
 */
export class Router extends Socket {
  /** Is received as the last message of a peer that had connected and has gone. It needs `capability.draft`. Write-only. */
  declare disconnectMessage: string | Buffer | null;
  /**
   * Lets a new peer take over a routing id that is in use. libzmq then drops or renames the old peer's unread
   * messages, so the socket reads up to `receiveHighWaterMark` messages ahead, where they are safe. Write-only.
   */
  declare handover: boolean;
  /** Sent first on each new connection. It needs `capability.draft`. Write-only. */
  declare helloMessage: string | Buffer | null;
  /** Makes a send to an unknown peer reject with `EHOSTUNREACH`, and one to a full peer wait. Write-only. */
  declare mandatory: boolean;
  /**
   * When to receive a peer's routing id with one empty frame. libzmq reports no `inproc://` peers, and no departure
   * of a peer whose queue is full. It needs `capability.draft`.
   */
  declare notify: 'connect' | 'disconnect' | 'both' | null;
  /**
   * Sends an empty message on each new connection, so that a Router learns of it. Every peer must be a Router.
   * Write-only.
   */
  declare probeRouter: boolean;
  /** The name by which a Router knows this socket. */
  declare routingId: string | null;

  constructor(options?: SocketOptions<Router>) {
    super(ROUTER, options);
  }

  /** Connects in the background. With a `routingId`, the peer can be addressed by that at once. */
  override connect(address: string, options: RouterConnectOptions = {}): void {
    connectAs(this, address, options);
  }
}
export interface Router extends Readable, Writable {}
equip(Router, ROUTER, [
  'disconnectMessage',
  'handover',
  'helloMessage',
  'mandatory',
  'probeRouter',
  'routingId',
  ROUTER_NOTIFY,
]);
