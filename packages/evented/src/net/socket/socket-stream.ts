import type { Socket as NodeSocket } from 'node:net';
import type { Socket, SystemError, Wait } from '@edgewise/core';
import { CloseGuard, checkChoice, checkLimit, checkObject, codeOf, enterWait } from '@edgewise/core/internal';
import type { ByteSource } from '../../stream/byte-source.js';
import { ByteStream, type StreamOptions } from '../../stream/byte-stream.js';
import { toNodeSocket } from './to-socket.js';

/** Refuses a bad limit before there is a connection to lose by it. */
export function checkQueueLimit(options: StreamOptions): StreamOptions {
  const { queueLimit } = checkObject('options', options);
  return { queueLimit: queueLimit === undefined ? undefined : checkLimit('queueLimit', queueLimit) };
}

/** What TCP and Unix streams share. */
export abstract class SocketStream<Address> extends ByteStream {
  /** @internal */
  protected readonly socket: Socket;

  /** @internal */
  protected constructor(socket: Socket, source: ByteSource, options: StreamOptions) {
    super(source, options);
    this.socket = socket;
    this.incoming.guard ??= new CloseGuard(socket, this.lane.group);
    this.incoming.guard.sole = true;
  }

  /** @internal Notes that the socket came from elsewhere, where it may still be in use. */
  protected inherited(): this {
    if (this.incoming.guard) this.incoming.guard.sole = false;
    return this;
  }

  get localAddress(): Address {
    return this.socket.localAddress as Address;
  }

  get peerAddress(): Address {
    return this.socket.peerAddress as Address;
  }

  /** `SO_RCVBUF` in bytes. Linux doubles what is set, and caps it. */
  get receiveBufferSize(): number {
    return this.socket.receiveBufferSize;
  }
  set receiveBufferSize(bytes: number) {
    this.socket.receiveBufferSize = bytes;
  }

  /** `SO_SNDBUF` in bytes. Linux doubles what is set, and caps it. */
  get sendBufferSize(): number {
    return this.socket.sendBufferSize;
  }
  set sendBufferSize(bytes: number) {
    this.socket.sendBufferSize = bytes;
  }

  /** Sets any option, by the numbers that `setsockopt` takes on this system. A number is passed as a C `int`. */
  setOption(level: number, name: number, value: number | Uint8Array): void {
    this.socket.setOption(level, name, value);
  }

  /** Reads any option that is a C `int`, by the numbers that `getsockopt` takes on this system. */
  getOption(level: number, name: number): number;
  /** Reads up to `length` bytes of any option. */
  getOption(level: number, name: number, length: number): Buffer;
  getOption(level: number, name: number, length?: number): number | Buffer {
    return this.socket.getOption(level, name, length as number);
  }

  /**
   * Closes one direction, or both. Reading stops at once, after what has arrived. Writing stops after the
   * pending writes, as with `end()`; cancelling before then leaves it open. With both closed, Linux resets a TCP
   * connection on which more arrives, and drops what it has not delivered.
   */
  async shutdown(how: 'read' | 'write' | 'both' = 'write', wait?: Wait): Promise<void> {
    checkChoice('how', how, ['read', 'write', 'both']);
    enterWait(wait);
    try {
      if (how !== 'write') this.socket.shutdown('read');
    } catch (error) {
      // The peer has gone, which the next read reports.
      if (codeOf(error) !== 'ENOTCONN') throw error;
    }
    if (how !== 'read') await this.end(undefined, wait);
  }

  /**
   * Hands the connection, with its unread bytes, to a real `net.Socket`, and closes this stream. Take any passed
   * descriptors first. Throws `EBUSY` while writes are pending, and `ENOTSUP` on Windows, which has `toNode()`.
   */
  toSocket(): NodeSocket {
    return toNodeSocket(this, this.socket);
  }

  /** Returns and clears the error that the socket has met in the background, or `null`. Reads still report a reset. */
  takeError(): SystemError | null {
    const error = this.socket.takeError();
    // The kernel tells only once, so the next read would otherwise take a reset for the end.
    if (error !== null) this.output.noteError(error);
    return error;
  }
}
