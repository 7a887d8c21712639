// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import { GATHER, SCATTER } from '../libzmq/constants.js';
import type { Message, MessageLike } from '../libzmq/message.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { equip, Socket, type SocketOptions } from '../socket/socket.js';

/** Deals single frames out to Gather sockets in rotation. */
export class Scatter extends Socket {
  /** Keeps only the newest message in each queue. A multipart one can make libzmq abort. Write-only. */
  declare conflate: boolean;

  constructor(options?: SocketOptions<Scatter>) {
    super(SCATTER, options);
  }
}
export interface Scatter extends Writable<MessageLike> {}
equip(Scatter, SCATTER, ['conflate']);

/** Receives single frames from Scatter sockets, fairly. */
export class Gather extends Socket {
  /** Keeps only the newest message in each queue. A multipart one can make libzmq abort. Write-only. */
  declare conflate: boolean;

  constructor(options?: SocketOptions<Gather>) {
    super(GATHER, options);
  }
}
export interface Gather extends Readable<[Message]> {}
equip(Gather, GATHER, ['conflate']);
