import { Fd, type OpenFlags, Socket, type Wait } from '@edgewise/core';
import {
  checkBoolean,
  checkFunction,
  checkLimit,
  checkObject,
  codeOf,
  toBytes,
} from '@edgewise/core/internal';
import type { Codec } from '../codec/codec.js';
import { flushAndClose } from '../flow/handle.js';
import { PollEvented } from '../poll-evented.js';
import { ByteInput } from './byte-input.js';
import { BYTE_QUEUE_LIMIT, ByteOutput } from './byte-output.js';
import { ByteReader, ReaderView } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import { type ByteWriter, WriteHalf } from './byte-writer.js';
import { Framed } from './framed-stream.js';
import { Intake } from './intake.js';

export interface StreamOptions {
  /** The most bytes of writes that may be pending. Defaults to 64 MiB. */
  readonly queueLimit?: number | undefined;
}

export interface FromFdOptions extends StreamOptions {
  /** Whether closing the stream closes the descriptor. Defaults to false. */
  readonly owned?: boolean | undefined;
}

/** A stream of bytes in either direction: a socket, pipe, terminal, device or file. */
export class ByteStream extends ByteReader implements ByteWriter {
  /** @internal */
  readonly input: ByteInput;
  /** @internal */
  readonly output: ByteOutput;
  readonly #io: PollEvented<ByteSource>;

  /** Takes ownership of a source of your own, or of an `Fd` or a `Socket`. */
  constructor(source: ByteSource, options: StreamOptions = {}) {
    super();
    const queueLimit = queueLimitOf(options);
    for (const method of ['read', 'write', 'close'] as const) {
      checkFunction(`source.${method}`, checkObject('source', source)[method]);
    }
    this.#io = new PollEvented(source);
    const isTcp = source instanceof Socket && source.type === 'stream' && source.family !== 'Unix';
    const intake = new Intake(this.#io, isTcp);
    this.input = new ByteInput(intake);
    this.output = new ByteOutput(this.#io, intake, queueLimit);
  }

  /** A stream on a descriptor from elsewhere, which is in non-blocking mode until the stream is closed. */
  static fromFd(fd: number, options: FromFdOptions = {}): ByteStream {
    const { owned = false } = checkObject('options', options);
    queueLimitOf(options);
    return buildOn(
      openDescriptor(fd, checkBoolean('owned', owned)),
      (source) => new ByteStream(source, options),
    );
  }

  /** Opens a file, FIFO or device, without waiting. For writing, a FIFO must have a reader. */
  static open(path: string | URL, flags: OpenFlags = 'r', options: StreamOptions = {}): ByteStream {
    queueLimitOf(options);
    return buildOn(Fd.open(path, flags), (source) => new ByteStream(source, options));
  }

  /** The descriptor's number, or -1 if there is none or the stream is closed. */
  get fd(): number {
    const { source } = this.#io;
    return 'fd' in source && !this.#io.closed ? source.fd : -1;
  }

  override get closed(): boolean {
    return this.#io.closed;
  }

  /** The most bytes of writes that may be pending; further ones reject with `ENOBUFS`. Each counts as at least 256. */
  get queueLimit(): number {
    return this.output.queueLimit;
  }

  set queueLimit(limit: number) {
    this.output.queueLimit = limit;
  }

  write(data: Uint8Array | string, wait?: Wait): Promise<void> {
    return this.output.write(data, wait);
  }

  writev(chunks: readonly (Uint8Array | string)[], wait?: Wait): Promise<void> {
    return this.output.writev(chunks, wait);
  }

  end(data?: Uint8Array | string, wait?: Wait): Promise<void> {
    return this.output.end(data, wait);
  }

  send(data: Uint8Array | string, wait?: Wait): Promise<void> {
    return this.output.write(data, wait);
  }

  trySend(data: Uint8Array | string): boolean {
    return this.output.trySend(toBytes('data', data));
  }

  sendAll(
    values: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>,
    wait?: Wait,
  ): Promise<void> {
    return this.output.sendAllEncoded(values, (data) => data, wait);
  }

  flush(wait?: Wait): Promise<void> {
    return this.output.flush(wait);
  }

  /** Receives and sends the codec's frames. The bytes after a frame can still be read in any other way. */
  override framed<In, Out>(codec: Codec<In, Out>): Framed<In, Out> {
    return new Framed(this, codec);
  }

  /** The two directions as handles of their own. Closing the writer half-closes, and closing both closes the stream. */
  split(): [reader: ByteReader, writer: ByteWriter] {
    const { reads, writes } = this.#io.state;
    const reader = new ReaderView(this.input, () => {
      reads.close();
      if (writes.closed) this.close();
    });
    const writer = new WriteHalf(this.output, () => {
      writes.close();
      if (reads.closed) this.close();
      else this.output.shut('the writer is closed');
    });
    return [reader, writer];
  }

  close(): void {
    const { source } = this.#io;
    this.#io.deregister();
    source.close();
  }

  /** Flushes, then closes. */
  override [Symbol.asyncDispose](): Promise<void> {
    return this.output.lane.closed ? super[Symbol.asyncDispose]() : flushAndClose(this);
  }
}

function queueLimitOf(options: StreamOptions): number {
  return checkLimit('queueLimit', checkObject('options', options).queueLimit ?? BYTE_QUEUE_LIMIT);
}

// A socket can be half-closed, and written to without SIGPIPE.
function openDescriptor(fd: number, owned: boolean): Fd {
  try {
    return owned ? Socket.adopt(fd) : Socket.borrow(fd);
  } catch (error) {
    if (!['ENOTSOCK', 'EAFNOSUPPORT', 'ESOCKTNOSUPPORT'].includes(codeOf(error) as string)) throw error;
    return owned ? Fd.adopt(fd) : Fd.borrow(fd);
  }
}

/** Builds a handle on a source, and closes the source if that fails. */
export function buildOn<S extends Fd, T>(source: S, build: (source: S) => T): T {
  try {
    return build(source);
  } catch (error) {
    source.close();
    throw error;
  }
}
