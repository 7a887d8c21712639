// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import { PAIR } from '../libzmq/constants.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { equip, Socket, type SocketOptions } from '../socket/socket.js';

/** Talks both ways with exactly one other Pair, typically between threads. */
export class Pair extends Socket {
  constructor(options?: SocketOptions<Pair>) {
    super(PAIR, options);
  }
}
export interface Pair extends Readable, Writable {}
equip(Pair, PAIR);
