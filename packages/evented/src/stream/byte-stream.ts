import type { Duplex, Readable, Writable } from 'node:stream';
import { Fd, type OpenFlags, Ready, Socket, type Wait } from '@edgewise/core';
import {
  CloseGuard,
  checkBoolean,
  checkFunction,
  checkLimit,
  checkObject,
  codeOf,
  toBytes,
  UNSHARED_FD,
  WRITER,
} from '@edgewise/core/internal';
import type { Codec } from '../codec/codec.js';
import { flushAndCloseStream } from '../flow/dispose.js';
import { AdaptedSource } from '../interop/adapted-source.js';
import { nodeSourceOf } from '../interop/socket-source.js';
import { WebSource, type WebStreamPair } from '../interop/web-source.js';
import { OWN_SOCKET, PollEvented } from '../poll-evented.js';
import { ByteReader, ReaderView } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import { type ByteWriter, WriteHalf } from './byte-writer.js';
import { sendAllBytes } from './copy/copy.js';
import { Framed } from './framed.js';
import { NodeStream } from './node-stream.js';
import type { ByteInput } from './read/byte-input.js';
import { ChunkInput } from './read/chunk-input.js';
import { SourceChunks } from './read/source-chunks.js';
import { toWebStreams, type WebStreams } from './web-streams.js';
import { BYTE_QUEUE_LIMIT, ByteOutput } from './write/byte-output.js';

export interface StreamOptions {
  /** The most bytes of writes that may be pending. Defaults to 64 MiB. */
  readonly queueLimit?: number | undefined;
}

export interface FromFdOptions extends StreamOptions {
  /** Whether closing the stream closes the descriptor. Defaults to false. */
  readonly owned?: boolean | undefined;
}

// Closes the source of a stream that has been collected. An `Fd` is not entered here, since it has its own finalizer.
const unreachable = new FinalizationRegistry<ByteSource>((source) => source.close());

/** A stream of bytes in either direction: a socket, pipe, terminal, device or file. */
export class ByteStream extends ByteReader implements ByteWriter {
  /** @internal */
  readonly input: ByteInput;
  /** @internal */
  readonly output: ByteOutput;
  /** @internal */
  readonly incoming: SourceChunks;
  /** It is weak because Node's event loop keeps this stream, and the successor must still be collected. */
  #successor: WeakRef<ByteStream> | undefined = undefined;
  readonly #io: PollEvented<ByteSource>;
  readonly #access: Ready;

  /** Takes ownership of a source of your own, or of an `Fd` or a `Socket`. */
  constructor(source: ByteSource, options: StreamOptions = {}) {
    super();
    const queueLimit = queueLimitOf(options);
    for (const method of ['read', 'write', 'close'] as const) {
      checkFunction(`source.${method}`, checkObject('source', source)[method]);
    }
    this.#access = source.access ?? Ready.READABLE | Ready.WRITABLE;
    this.#io = new PollEvented(source, source instanceof Socket ? OWN_SOCKET : undefined);
    if (!(source instanceof Fd)) unreachable.register(this.#io, source, this.#io);
    const isTcp = source instanceof Socket && source.type === 'stream' && source.family !== 'Unix';
    this.incoming = new SourceChunks(this.#io, this.#access, isTcp);
    if (source instanceof Socket && source.type === 'stream')
      this.incoming.guard = new CloseGuard(source, this.#io.state);
    this.input = new ChunkInput(this.incoming);
    this.output = new ByteOutput(this, this.#io, this.incoming, this.#access, queueLimit);
    if (source instanceof AdaptedSource) source.attach(this.#io.state);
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

  /**
   * Takes over a Node stream of bytes: closing the result destroys it. An error or a premature close is never
   * read as the end, and `end()` resolves once the Node stream has finished. Refuses a stream in object mode.
   */
  static fromNode(stream: Readable | Writable | Duplex, options: StreamOptions = {}): ByteStream {
    queueLimitOf(options);
    return buildOn(nodeSourceOf(stream), (source) => new ByteStream(source, options));
  }

  /** Locks Web streams and takes them over. Closing cancels `readable`, and aborts `writable` unless it was ended. */
  static fromWeb(streams: WebStreamPair, options: StreamOptions = {}): ByteStream {
    queueLimitOf(options);
    return buildOn(new WebSource(streams), (source) => new ByteStream(source, options));
  }

  /** @internal The stream that has taken this one over, as a `TlsStream` does, and is disposed of with it. */
  get successor(): ByteStream | undefined {
    return this.#successor?.deref();
  }

  /** @internal */
  succeedBy(stream: ByteStream): void {
    this.#successor = new WeakRef(stream);
  }

  /** @internal Leaves the reads and writes to whatever has a duplicate of the descriptor. */
  watchOnlyErrors(): void {
    this.#io.state.watchOnlyErrors();
  }

  /** The descriptor's number, or -1 if there is none or the stream is closed. */
  get fd(): number {
    // The caller may give the number to a child process, so the socket can no longer count as this stream's alone.
    this.incoming.guard?.share();
    return this[UNSHARED_FD];
  }

  /** @internal */
  get [UNSHARED_FD](): number {
    const { source } = this.#io;
    return 'fd' in source && !this.#io.closed ? source.fd : -1;
  }

  /** @internal */
  get [WRITER](): unknown {
    return this.output;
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

  /** The ms without progress after which `await using` gives up on pending sends. Defaults to 5,000. */
  get disposeTimeout(): number {
    return this.#io.disposeTimeout;
  }

  set disposeTimeout(timeout: number) {
    this.#io.disposeTimeout = timeout;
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
    return sendAllBytes(this.output, values, wait);
  }

  flush(wait?: Wait): Promise<void> {
    return this.output.flush(wait);
  }

  /** Receives and sends the codec's frames. The bytes after a frame can still be read in any other way. */
  override framed<In, Out>(codec: Codec<In, Out>): Framed<In, Out>;
  /** Receives the frames of a codec that has only a decoder. Sending fails with a `TypeError`. */
  override framed<In>(codec: Pick<Codec<In, never>, 'decoder'>): Framed<In, never>;
  /** Sends the frames of a codec that has only an encoder. Receiving fails with a `TypeError`. */
  override framed<Out>(codec: Pick<Codec<unknown, Out>, 'encoder'>): Framed<never, Out>;
  override framed<In, Out>(codec: Partial<Codec<In, Out>>): Framed<In, Out> {
    return new Framed(this, codec);
  }

  /** The two directions as handles of their own. Closing the writer half-closes, and closing both closes the stream. */
  split(): [reader: ByteReader, writer: ByteWriter] {
    const { reads, writes } = this.#io.state;
    const reader = new ReaderView(this.input, [this], () => {
      reads.close();
      if (writes.closed || !Ready.isWritable(this.#access)) this.close();
    });
    const writer = new WriteHalf(this.output, () => {
      this.output.close();
      if (reads.closed || !Ready.isReadable(this.#access)) this.close();
      else this.output.shut('the writer is closed');
    });
    return [reader, writer];
  }

  /**
   * A Node stream that takes this one over, and closes it when it is destroyed or both directions have
   * ended. It allows half-open connections, and can stand in for a socket under `node:tls` and `node:http`.
   *
   * It has the `setNoDelay`, `setKeepAlive`, `setTimeout`, `address`, `destroySoon`, `resetAndDestroy`, `ref` and
   * `unref` of a `net.Socket`, the counts of bytes, and the local and remote address. The options of TCP do nothing
   * on another kind of stream. If `setKeepAlive(true)` was called and nothing listens for `end`, it closes when the
   * peer ends, as an idle `net.Socket` does.
   */
  toNode(): Duplex {
    return new NodeStream(this, this.#access);
  }

  /** Web streams that take this one over, and close it when both have ended. Aborting `writable` resets it. */
  toWeb(): WebStreams {
    return toWebStreams(this, this.#access);
  }

  /**
   * Does not wait for queued writes: await `end` or `flush` first, or use `await using`. A socket's descriptor
   * stays open a while longer if closing it could destroy what has been written. After a transfer that was cut
   * short, a TCP peer gets a reset, so that it cannot take the part for the whole.
   */
  close(): void {
    const { output } = this.successor ?? this;
    if (output.cutShort || output.midway) this.#resetAtClose();
    const source = this.#io.deregister();
    this.output.close();
    // A user's source may not expect a second close, and `unregister` is true only the first time.
    if (source instanceof Fd || unreachable.unregister(this.#io)) source.close();
  }

  /** @internal Closes so that the peer sees a failure and not an end, where the source has a way to say so. */
  abort(): void {
    this.#resetAtClose();
    this.close();
  }

  /** @internal Closes a stream whose work was stopped. Its peer sees a failure, unless it has had all and an end. */
  cutOff(): void {
    this.successor?.cutOff();
    if ((this.successor ?? this).output.finished) this.close();
    else this.abort();
  }

  /** @internal Makes a close that resets leave the descriptor lingering, so that the reset follows what was written. */
  delayReset(): void {
    if (this.incoming.guard) this.incoming.guard.delaysReset = true;
  }

  #resetAtClose(): void {
    if (this.closed) return;
    const { source } = this.#io;
    source.abort?.();
    this.incoming.guard?.waive();
    try {
      if (source instanceof Socket && source.owned && source.family !== 'Unix') source.linger = 0;
    } catch {
      // macOS refuses the option once the peer has reset.
    }
  }

  /** @internal For the stream under a `TlsStream`: lingering keeps the process alive unless that is unref'd. */
  followLiveness(liveness: { readonly refed: boolean }): void {
    const { source } = this.#io;
    if (source instanceof AdaptedSource) source.followLiveness(liveness);
    else if (this.incoming.guard) this.incoming.guard.liveness = liveness;
  }

  /** Flushes, within `disposeTimeout`, then closes. A Node or Web stream that was written to is ended first. */
  override async [Symbol.asyncDispose](): Promise<void> {
    const { output, successor } = this;
    if (successor !== undefined) return successor[Symbol.asyncDispose]().finally(() => this.close());
    if (output.lane.closed) return super[Symbol.asyncDispose]();
    const { source } = output;
    const written = output.open && !output.cutShort && (output.bytesSent > 0 || !output.lane.idle);
    const ending = written && source instanceof AdaptedSource && source.needsEnd ? this.end() : undefined;
    if (ending === undefined && output.flushed) return this.close();
    await Promise.all([ending?.catch(unlessCutOff), flushAndCloseStream(this, output)]);
  }
}

// An end may find that the peer has left, which loses no bytes. Sends that were given up report that themselves.
function unlessCutOff(error: unknown): void {
  if (!['EBADF', 'EPIPE', 'ECONNRESET'].includes(codeOf(error) as string)) throw error;
}

function queueLimitOf(options: StreamOptions): number {
  return checkLimit('queueLimit', checkObject('options', options).queueLimit ?? BYTE_QUEUE_LIMIT);
}

// A socket is opened as a `Socket`, which unlike a plain `Fd` can be half-closed and raises no SIGPIPE.
function openDescriptor(fd: number, owned: boolean): Fd {
  try {
    return owned ? Socket.adopt(fd) : Socket.borrow(fd);
  } catch (error) {
    if (!['ENOTSOCK', 'EAFNOSUPPORT', 'ESOCKTNOSUPPORT'].includes(codeOf(error) as string)) throw error;
    return owned ? Fd.adopt(fd) : Fd.borrow(fd);
  }
}

/** Builds a handle on a source, and closes the source if that fails. */
export function buildOn<S extends { close(): void }, T>(source: S, build: (source: S) => T): T {
  try {
    return build(source);
  } catch (error) {
    source.close();
    throw error;
  }
}
