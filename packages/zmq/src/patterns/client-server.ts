// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import type { Wait } from '@edgewise/evented';
import { CLIENT, SERVER } from '../constants.js';
import type { Message, MessageLike } from '../message.js';
import { portOf } from '../socket/endpoint.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { equip, Socket, type SocketOptions } from '../socket/socket.js';

export interface ServerRoutingOptions {
  /** The number by which the Server knows the Client. */
  routingId: number;
}

/** Receives single frames from Clients, each with the routing id by which to answer. */
export class Server extends Socket {
  constructor(options?: SocketOptions<Server>) {
    super(SERVER, options);
  }

  /** Sends one frame, and resolves once libzmq has a copy. A call that is aborted or times out sends nothing. */
  send(message: MessageLike, options: ServerRoutingOptions & Wait, wait?: Wait): Promise<void> {
    return portOf(this).sendLabelled(message, options, wait);
  }
}
export interface Server
  extends Readable<[Message, ServerRoutingOptions]>,
    Writable<MessageLike, [ServerRoutingOptions]> {}
equip(Server, 'both');

/** Exchanges single frames with a Server, in any order. */
export class Client extends Socket {
  constructor(options?: SocketOptions<Client>) {
    super(CLIENT, options);
  }
}
export interface Client extends Readable<[Message]>, Writable<MessageLike> {}
equip(Client, 'both');
