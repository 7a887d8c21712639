import { type Duplex, finished, type Readable, Transform, Writable } from 'node:stream';
import { codedError, systemError, typeError } from '@edgewise/core/internal';
import { AdaptedSource, copySome } from './adapted-source.js';

/** A Node stream as a source. */
export class NodeSource extends AdaptedSource {
  readonly #stream: Duplex;
  #reading = false;
  #writes = 0;
  #ending = false;

  /** Throws, and leaves the stream alone, unless it is a stream of bytes. */
  constructor(given: Readable | Writable | Duplex) {
    // An HTTP request or response is written like a Writable without being one, so the class says nothing.
    const stream = given as Duplex & { unref?(): void };
    const readable = typeof stream?.read === 'function';
    const writable = typeof stream?.write === 'function';
    if (!(readable || writable) || typeof stream.on !== 'function' || typeof stream.destroy !== 'function')
      throw typeError('stream', 'a Readable, Writable or Duplex of node:stream', given);
    if (stream.readableObjectMode || stream.writableObjectMode)
      throw typeError('stream', 'a stream of bytes, made with objectMode: false', 'in object mode');
    super(readable, writable);
    this.#stream = stream;
    if (readable && writable) stream.allowHalfOpen = true;
    // What waits on the ByteStream keeps the process alive.
    stream.unref?.();
    stream.on('end', () => this.onEnd());
    stream.on('error', (error) => this.#fail(error));
    stream.on('close', () => this.#fail(stream.errored));
    if (stream.readableEnded) this.endInput();
    if (stream.destroyed || stream.errored) this.#fail(stream.errored);
    // When a child exits, Node discards its output unless something listens. A Transform is left unread, because
    // the program may have piped it to another stream.
    if (readable && !(stream instanceof Transform)) this.#startReading();
  }

  // Once we read a Transform, its output goes nowhere else, so closing it destroys nothing that another awaits.
  override get needsEnd(): boolean {
    return !(this.#stream instanceof Transform && this.#reading);
  }

  /** Whether it is `process.stdout` or `process.stderr`. */
  get shared(): boolean {
    const { fd } = this.#stream as { fd?: unknown };
    return fd === 1 || fd === 2;
  }

  shutdown(): void {
    // Node would destroy a stream whose end fails, with what is still to be read.
    if (this.outputFailed) return;
    this.#ending = true;
    finished(this.#stream, { readable: false }, (error) => {
      this.#ending = false;
      if (error) this.#failOutput(error);
      else this.onFinish();
    });
    this.#stream.end();
  }

  undelivered(): number {
    return this.#stream.writableLength ?? 0;
  }

  abort(): void {
    this.#stream.destroy();
  }

  override close(): void {
    super.close();
    this.closeStream();
  }

  protected closeStream(): void {
    if (!this.#stream.writableFinished || !this.#servesOthers) this.#stream.destroy();
  }

  /** Hears that all of the input has been read. */
  protected onEnd(): void {
    this.endInput();
  }

  /** Hears that all of the output, and its end, have been written. */
  protected onFinish(): void {
    this.notify();
  }

  protected takeChunk(): Uint8Array | undefined {
    if (!this.#reading) this.#startReading();
    const chunk: Buffer | string | null = this.#stream.read();
    if (typeof chunk === 'string') return Buffer.from(chunk, this.#stream.readableEncoding ?? undefined);
    return chunk ?? undefined;
  }

  protected putSome(data: Uint8Array): number {
    // Node would destroy the stream for a write after its end, with what is still to be read.
    if (this.#stream.writableEnded) throw brokenPipe();
    const chunk = copySome(data);
    const { length } = chunk;
    this.#writes++;
    this.#stream.write(chunk, this.#written);
    return length;
  }

  // A write that the system took at once has left the stream's queue, a tick before its callback runs.
  protected get busy(): boolean {
    const stream = this.#stream;
    if (this.#writes > 0 && (stream.errored || stream.destroyed)) this.#failOutput(undefined);
    return this.#ending || (this.#writes > 0 && stream.writableLength !== 0);
  }

  // A socket that is destroyed calls its last write done.
  readonly #written = (error?: Error | null): void => {
    this.#writes--;
    if (error || this.#stream.destroyed) this.#failOutput(error);
    else this.notify();
  };

  /** Whether it has work left after its end: a Transform that is piped on, or an HTTP request, for its response. */
  get #servesOthers(): boolean {
    return !this.#reading && (this.#stream.readable || !(this.#stream instanceof Writable));
  }

  #startReading(): void {
    this.#reading = true;
    this.#stream.on('readable', this.notify);
  }

  #fail(error: Error | null | undefined): void {
    this.failInput(error ?? prematureClose());
    if (error || !this.#stream.writableFinished) this.#failOutput(error);
  }

  #failOutput(error: Error | null | undefined): void {
    this.failOutput(this.#stream.errored ?? error ?? brokenPipe());
  }
}

export function prematureClose(): Error {
  return codedError('ERR_STREAM_PREMATURE_CLOSE', 'The stream was closed before its end');
}

function brokenPipe(): Error {
  return systemError('EPIPE', 'write', undefined, 'the Node stream has been ended or closed');
}
