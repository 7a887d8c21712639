// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import type { Wait } from '@edgewise/evented';
import { CLIENT, SERVER } from '../libzmq/constants.js';
import type { Message, MessageLike } from '../libzmq/message.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { equip, Socket, type SocketOptions } from '../socket/socket.js';
import { callsOf } from '../socket/socket-handle.js';

export interface ServerRoutingOptions {
  /** The number by which the Server knows the Client. */
  routingId: number;
}

/** Receives single frames from Clients, each with the routing id by which to answer. */
export class Server extends Socket {
  /** Is received as the last message of a peer that had connected and has gone. It needs `capability.draft`. Write-only. */
  declare disconnectMessage: string | Buffer | null;
  /** Sent first on each new connection. It needs `capability.draft`. Write-only. */
  declare helloMessage: string | Buffer | null;

  constructor(options?: SocketOptions<Server>) {
    super(SERVER, options);
  }

  /** Sends one frame, and resolves once libzmq has a copy. A call that is aborted or times out sends nothing. */
  send(message: MessageLike, options: ServerRoutingOptions & Wait, wait?: Wait): Promise<void> {
    return callsOf(this).sendLabelled(message, options, wait);
  }
}
export interface Server
  extends Readable<[Message, ServerRoutingOptions]>,
    Writable<MessageLike, [ServerRoutingOptions]> {}
equip(Server, SERVER, ['disconnectMessage', 'helloMessage']);

/** Exchanges single frames with a Server, in any order. */
export class Client extends Socket {
  /** Sent first on each new connection. It needs `capability.draft`. Write-only. */
  declare helloMessage: string | Buffer | null;
  /** Received when a connection that it made is lost. It needs `capability.draft`. Write-only. */
  declare hiccupMessage: string | Buffer | null;

  constructor(options?: SocketOptions<Client>) {
    super(CLIENT, options);
  }
}
export interface Client extends Readable<[Message]>, Writable<MessageLike> {}
equip(Client, CLIENT, ['helloMessage', 'hiccupMessage']);
