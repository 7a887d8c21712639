// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import { STREAM } from '../libzmq/constants.js';
import type { Message, MessageLike } from '../libzmq/message.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { connectAs, equip, Socket, type SocketOptions } from '../socket/socket.js';

export interface StreamConnectOptions {
  /** The name by which this socket will know the peer. */
  routingId?: string;
}

/** Talks plain TCP. Each message is a routing id and some bytes; sending no bytes closes that connection. */
export class Stream extends Socket {
  /** Whether an empty message tells of each connection and disconnection. Write-only. */
  declare notify: boolean;

  constructor(options?: SocketOptions<Stream>) {
    super(STREAM, options);
  }

  /** Connects in the background. With a `routingId`, the peer can be addressed by that at once. */
  override connect(address: string, options: StreamConnectOptions = {}): void {
    connectAs(this, address, options);
  }
}
export interface Stream extends Readable<[Message, Message]>, Writable<[MessageLike, MessageLike]> {}
equip(Stream, STREAM, ['notify']);
