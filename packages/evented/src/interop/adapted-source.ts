import { Ready, Registration, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { codedError, isWouldBlock } from '@edgewise/core/internal';

const LARGEST_WRITE = 64 * 1024;
const NOTHING: Uint8Array = new Uint8Array(0);

/**
 * Turns a stream that works by completions, as Node's and the Web's do, into a source for a `ByteStream`.
 * It asks for a chunk only when it is read, and has one write in flight at most.
 */
export abstract class AdaptedSource {
  readonly registration = new Registration();
  readonly access: Ready;
  /** Says whether the stream that is built on this source keeps the process alive. */
  protected liveness: { readonly refed: boolean } = { refed: true };
  #unread = NOTHING;
  /** How the input ended, once it has. */
  #inputOutcome: { failure?: unknown } | undefined = undefined;
  #writeFailure: unknown = undefined;
  /** Whether a call would have blocked since the last notice. */
  #awaited = false;

  constructor(readable: boolean, writable: boolean) {
    this.access = (readable ? Ready.READABLE : 0) | (writable ? Ready.WRITABLE : 0);
    this.registration.setReadiness(this.access);
  }

  /** The next chunk. Without one it sees to a later call of `notify`, `endInput` or `failInput`. */
  protected abstract takeChunk(): Uint8Array | undefined;
  protected abstract putChunk(chunk: Buffer): void;
  /** Whether a chunk or the end is still on its way. `notify` or `failOutput` follows. */
  protected abstract get busy(): boolean;

  abstract shutdown(): void;

  /** Whether closing without an end could destroy what has been written, as it does in a compressor. */
  get needsEnd(): boolean {
    return true;
  }

  /** Makes a connection that lingers after the close keep the process alive if its stream would. */
  followLiveness(liveness: { readonly refed: boolean }): void {
    this.liveness = liveness;
  }

  read(buffer: Uint8Array, offset: number, length: number): number | WouldBlock {
    while (this.#unread.length === 0) {
      const chunk = this.takeChunk();
      if (chunk === undefined) return this.#readNothing();
      this.#unread = chunk;
    }
    const unread = this.#unread;
    const count = Math.min(length, unread.length);
    buffer.set(count < unread.length ? unread.subarray(0, count) : unread, offset);
    this.#unread = count < unread.length ? unread.subarray(count) : NOTHING;
    return count;
  }

  write(data: Uint8Array, offset: number, length: number): number | WouldBlock {
    if (this.writing()) return WOULD_BLOCK;
    // A copy, since a stream may keep a chunk after it has called the write done, as a PassThrough does.
    const chunk = Buffer.from(data.subarray(offset, offset + Math.min(length, LARGEST_WRITE)));
    const count = chunk.length;
    this.putChunk(chunk);
    return count;
  }

  writing(): boolean {
    const { busy } = this;
    if (this.#writeFailure !== undefined) throw this.#writeFailure;
    this.#awaited ||= busy;
    return busy;
  }

  /** Makes the `close` that follows look like a failure to the peer, where it otherwise would not. */
  abort(): void {}

  close(): void {
    this.#unread = NOTHING;
    this.registration.close();
  }

  /** Says that a call is worth trying again. */
  protected readonly notify = (): void => {
    if (!this.#awaited || this.registration.closed) return;
    this.#awaited = false;
    this.registration.setReadiness(this.access);
  };

  protected endInput(): void {
    this.#inputOutcome ??= {};
    this.notify();
  }

  protected failInput(reason: unknown): void {
    this.#inputOutcome ??= { failure: asFailure(reason) };
    this.notify();
  }

  protected failOutput(reason: unknown): void {
    this.#writeFailure ??= asFailure(reason);
    this.notify();
  }

  #readNothing(): 0 | WouldBlock {
    if (this.#inputOutcome === undefined) {
      this.#awaited = true;
      return WOULD_BLOCK;
    }
    if ('failure' in this.#inputOutcome) throw this.#inputOutcome.failure;
    return 0;
  }
}

// A Web stream can fail with no reason, and a source that throws EAGAIN would be waited for.
function asFailure(reason: unknown): unknown {
  if (reason !== undefined && !isWouldBlock(reason)) return reason;
  return codedError('ERR_STREAM_PREMATURE_CLOSE', `The stream failed: ${reason ?? 'it gave no reason'}`, {
    cause: reason,
  });
}
