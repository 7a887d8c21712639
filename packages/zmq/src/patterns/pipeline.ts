// biome-ignore-all lint/suspicious/noUnsafeDeclarationMerging: `equip` adds what the interfaces declare
import { PULL, PUSH } from '../libzmq/constants.js';
import type { Readable, Writable } from '../socket/messaging.js';
import { equip, Socket, type SocketOptions } from '../socket/socket.js';

/** Deals messages out to Pull sockets in rotation. A send waits while none has room. */
export class Push extends Socket {
  /** Keeps only the newest message in each queue. A multipart one can make libzmq abort. Write-only. */
  declare conflate: boolean;

  constructor(options?: SocketOptions<Push>) {
    super(PUSH, options);
  }
}
export interface Push extends Writable {}
equip(Push, PUSH, ['conflate']);

/** Receives from Push sockets, fairly. */
export class Pull extends Socket {
  /** Keeps only the newest message in each queue. A multipart one can make libzmq abort. Write-only. */
  declare conflate: boolean;

  constructor(options?: SocketOptions<Pull>) {
    super(PULL, options);
  }
}
export interface Pull extends Readable {}
equip(Pull, PULL, ['conflate']);
