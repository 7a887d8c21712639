import type { Wait } from '@edgewise/core';
import { toBytes, WRITER } from '@edgewise/core/internal';
import type { Codec } from '../codec/codec.js';
import { flushAndCloseStream } from '../flow/dispose.js';
import type { Sender } from '../flow/sender.js';
import { sendAllBytes } from './copy/copy.js';
import { encoderOf } from './read/frame-reader.js';
import type { ByteOutput, Bytes } from './write/byte-output.js';
import { encodingSender } from './write/encoding-sender.js';

/**
 * The writing side of a stream of bytes. Strings are sent as UTF-8.
 *
 * A write that is cancelled before it begins is withdrawn. One that is cut off midway rejects and shuts
 * the writing side, so that nothing follows a torn frame.
 */
export interface ByteWriter extends Sender<Uint8Array | string>, Disposable, AsyncDisposable {
  /** Resolves once the kernel has all of `data`, which must not change until then. */
  write(data: Uint8Array | string, wait?: Wait): Promise<void>;
  /** Writes the chunks as one write, without joining them first. */
  writev(chunks: readonly (Uint8Array | string)[], wait?: Wait): Promise<void>;
  /** Writes `data` after all that is queued, then closes the writing side. A write-only pipe is closed whole. */
  end(data?: Uint8Array | string, wait?: Wait): Promise<void>;
  /** A sender of the codec's frames. */
  framed<Out>(codec: Pick<Codec<unknown, Out>, 'encoder'>): Sender<Out>;
  /** Lets a pending operation in either direction keep the process alive, which is the default. */
  ref(): this;
  /** Lets the process exit while operations in either direction are pending. */
  unref(): this;
  hasRef(): boolean;
  readonly closed: boolean;
  /** Pending and later writes reject with `EBADF`. */
  close(): void;
}

/** The writer that `split` gives. */
export class WriteHalf implements ByteWriter {
  readonly #output: ByteOutput;
  readonly #close: () => void;

  constructor(output: ByteOutput, close: () => void) {
    this.#output = output;
    this.#close = close;
  }

  get [WRITER](): unknown {
    return this.#output;
  }

  get closed(): boolean {
    return this.#output.lane.closed;
  }

  write(data: Bytes, wait?: Wait): Promise<void> {
    return this.#output.write(data, wait);
  }

  writev(chunks: readonly Bytes[], wait?: Wait): Promise<void> {
    return this.#output.writev(chunks, wait);
  }

  end(data?: Bytes, wait?: Wait): Promise<void> {
    return this.#output.end(data, wait);
  }

  send(data: Bytes, wait?: Wait): Promise<void> {
    return this.#output.write(data, wait);
  }

  trySend(data: Bytes): boolean {
    return this.#output.trySend(toBytes('data', data));
  }

  sendAll(values: Iterable<Bytes> | AsyncIterable<Bytes>, wait?: Wait): Promise<void> {
    return sendAllBytes(this.#output, values, wait);
  }

  flush(wait?: Wait): Promise<void> {
    return this.#output.flush(wait);
  }

  framed<Out>(codec: Pick<Codec<unknown, Out>, 'encoder'>): Sender<Out> {
    return encodingSender(this.#output, encoderOf(codec));
  }

  ref(): this {
    this.#output.lane.group.refed = true;
    return this;
  }

  unref(): this {
    this.#output.lane.group.refed = false;
    return this;
  }

  hasRef(): boolean {
    return this.#output.lane.group.refed;
  }

  close(): void {
    this.#close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return flushAndCloseStream(this, this.#output);
  }
}
