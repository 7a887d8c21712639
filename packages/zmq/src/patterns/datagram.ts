// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import { DGRAM } from '../libzmq/constants.js';
import type { Message, MessageLike } from '../libzmq/message.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { equip, Socket, type SocketOptions } from '../socket/socket.js';

/** Talks plain UDP. Each message is an address such as `127.0.0.1:5555`, and some bytes. */
export class Datagram extends Socket {
  constructor(options?: SocketOptions<Datagram>) {
    super(DGRAM, options);
  }
}
export interface Datagram extends Readable<[Message, Message]>, Writable<[MessageLike, MessageLike]> {}
equip(Datagram, DGRAM);
