import { Socket } from '@edgewise/core';
import { claimDescriptor, setImmediate } from '@edgewise/core/internal';
import { closeOnceStalled } from '../../flow/dispose.js';
import { TcpStream, UnixStream } from '../../net/index.js';
import { noteFailedReply } from '../../serve/cut-off.js';
import { type ByteStream, buildOn } from '../../stream/byte-stream.js';
import type { StreamKind } from '../protocol.js';
import type { UserModule } from './user-module.js';

/** The connections that one worker is serving. */
export class Connections {
  readonly #user: UserModule;
  readonly #open = new Set<ByteStream>();
  #taken = 0;
  #telling = false;
  #abandoned = false;

  constructor(user: UserModule) {
    this.#user = user;
  }

  take(key: string, kind: StreamKind): void {
    this.#taken++;
    this.#tellLoad();
    const fd = claimDescriptor(key);
    if (fd === undefined) return;
    const served = this.#serve(fd, kind).catch((error) => {
      // Closing a stream under its handler is bound to make it fail.
      if (!this.#abandoned) this.#user.report(error);
    });
    void this.#user.track(served);
  }

  closeAll(): void {
    this.#abandoned = true;
    for (const stream of this.#open) stream.cutOff();
  }

  dropStalled(): void {
    for (const stream of this.#open) closeOnceStalled(stream, stream.lane, stream.output);
  }

  async #serve(fd: number, kind: StreamKind): Promise<void> {
    const stream = buildOn(Socket.adopt(fd), (socket) =>
      (kind.unix ? UnixStream : TcpStream).from(socket, kind),
    );
    this.#open.add(stream);
    try {
      await this.#user.exported('connection')(stream, this.#user.state);
      await stream[Symbol.asyncDispose]();
    } catch (error) {
      noteFailedReply(stream, error, false);
      throw error;
    } finally {
      stream.close();
      this.#open.delete(stream);
      if (this.#open.size === 0) this.#tellLoad();
    }
  }

  // The pool is told once in a turn of the event loop, however many connections come and go.
  #tellLoad(): void {
    if (this.#telling) return;
    this.#telling = true;
    setImmediate(() => {
      this.#telling = false;
      this.#user.tell({ kind: 'load', taken: this.#taken, open: this.#open.size });
      this.#taken = 0;
    });
  }
}
