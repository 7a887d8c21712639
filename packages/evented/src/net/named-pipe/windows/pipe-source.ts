import type { Socket } from 'node:net';
import { Ready, Registration, type SystemError, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { codeOf, systemError, type Target } from '@edgewise/core/internal';

const { READABLE, WRITABLE } = Ready;

/** The size of the buffer that libuv gives a pipe. */
const LARGEST_WRITE = 64 * 1024;
const NOTHING: Buffer = Buffer.alloc(0);

/** One of Node's errors, in the shape and with the code that a Unix socket's would have. */
export function pipeError(error: Error, syscall: string, target?: Target): SystemError {
  const code = String(codeOf(error));
  return systemError(code === 'EOF' ? 'EPIPE' : code, syscall, target);
}

/**
 * Converts the completions of a Windows pipe to readiness. It has one write in flight at most, and Node
 * stops reading ahead at its high-water mark.
 */
export class PipeSource {
  readonly registration = new Registration();
  readonly #pipe: Socket;
  #unread = NOTHING;
  #ended = false;
  #readFailure: SystemError | undefined;
  #writeFailure: SystemError | undefined;

  constructor(pipe: Socket) {
    this.#pipe = pipe;
    this.registration.setReadiness(WRITABLE);
    pipe.on('readable', () => this.#raise(READABLE));
    pipe.on('end', () => {
      this.#ended = true;
      this.#raise(READABLE);
    });
    pipe.on('error', (error) => {
      this.#readFailure ??= pipeError(error, 'read');
      this.#writeFailure ??= systemError('EPIPE', 'write');
      this.#raise(READABLE | WRITABLE);
    });
  }

  read(buffer: Uint8Array, offset: number, length: number): number | WouldBlock {
    if (this.#unread.length === 0) this.#unread = this.#pipe.read() ?? NOTHING;
    if (this.#unread.length > 0) {
      const count = this.#unread.copy(buffer, offset, 0, length);
      this.#unread = count < this.#unread.length ? this.#unread.subarray(count) : NOTHING;
      return count;
    }
    if (this.#ended) return 0;
    if (this.#readFailure) throw this.#readFailure;
    this.#lower(READABLE);
    return WOULD_BLOCK;
  }

  write(data: Uint8Array, offset: number, length: number): number | WouldBlock {
    if (this.writing()) return WOULD_BLOCK;
    // A copy, since a cancelled write gives the caller its buffer back before Windows lets go of it.
    const chunk = Buffer.from(data.subarray(offset, offset + Math.min(length, LARGEST_WRITE)));
    this.#lower(WRITABLE);
    // After a failure the public `write` would destroy the pipe, with what the peer wrote before it left.
    this.#pipe._write(chunk, 'buffer' as BufferEncoding, (error) => {
      if (error) this.#writeFailure ??= pipeError(error, 'write');
      this.#raise(WRITABLE);
    });
    return chunk.length;
  }

  writing(): boolean {
    if (this.#writeFailure) throw this.#writeFailure;
    return !Ready.isWritable(this.registration.readiness);
  }

  /** A Windows pipe has no half-close, so this closes it. The peer can still read all that was written. */
  shutdown(): void {
    // The peer has left, and the rest of what it wrote is still to be read.
    if (this.#writeFailure) return;
    this.#unread = Buffer.concat([this.#unread, this.#pipe.read() ?? NOTHING]);
    const reason = 'reading a named pipe after ending it (half-close) is not supported on Windows';
    this.#readFailure ??= systemError('ENOTSUP', 'read', undefined, reason);
    this.#pipe.destroy();
    this.#raise(READABLE);
  }

  close(): void {
    this.registration.close();
    this.#pipe.destroy();
  }

  #raise(flags: Ready): void {
    if (!this.registration.closed) this.registration.setReadiness(this.registration.readiness | flags);
  }

  #lower(flags: Ready): void {
    const { readiness } = this.registration;
    if (readiness & flags) this.registration.setReadiness(readiness & ~flags);
  }
}
