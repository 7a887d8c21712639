import { type Socket, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { codeOf } from '@edgewise/core/internal';
import { type Passable, PassedFds } from './passed-fds.js';

/** The descriptors that go with the first byte of a write. `refusal` is set to the error if the kernel refuses them. */
export interface Attachment {
  readonly fds: readonly Passable[];
  refusal?: unknown;
}

// The key is a view that was made for one `sendFds`. That call can so be an ordinary write in the stream's queue.
const attachments = new WeakMap<Uint8Array, Attachment>();

/** The same bytes, as a value that a `UnixSource` sends with descriptors. */
export function attach(data: Uint8Array, attachment: Attachment): Uint8Array {
  const view = data.subarray();
  attachments.set(view, attachment);
  return view;
}

/** The bytes of a Unix stream. A plain read(2) would close the descriptors that come with them. */
export class UnixSource {
  readonly passed = new PassedFds();
  readonly #socket: Socket;

  constructor(socket: Socket) {
    this.#socket = socket;
  }

  get fd(): number {
    return this.#socket.fd;
  }

  get writesTo(): Socket {
    return this.#socket;
  }

  read(buffer: Uint8Array, offset: number, length: number): number | WouldBlock {
    const message = this.#socket.receiveMessage(buffer.subarray(offset, offset + length));
    if (message === WOULD_BLOCK) return message;
    this.passed.add(message);
    return message.length;
  }

  write(data: Uint8Array, offset: number, length: number): number | WouldBlock {
    const attachment = offset === 0 ? attachments.get(data) : undefined;
    if (attachment === undefined) return this.#socket.write(data, offset, length);
    try {
      return this.#socket.sendMessage(data, { fds: attachment.fds });
    } catch (error) {
      if (codeOf(error) === 'EPIPE' || codeOf(error) === 'ECONNRESET') throw error;
      // Throwing would fail the stream for good, although nothing of this write has gone. So the write is passed off
      // as done, and `sendFds` throws the refusal.
      attachment.refusal = error;
      return length;
    }
  }

  writev(chunks: readonly Uint8Array[]): number | WouldBlock {
    return this.#socket.writev(chunks);
  }

  shutdown(how: 'write'): void {
    this.#socket.shutdown(how);
  }

  takeError(): unknown {
    return this.#socket.takeError();
  }

  close(): void {
    this.passed.close();
    this.#socket.close();
  }
}
