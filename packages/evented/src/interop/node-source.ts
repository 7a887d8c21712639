import { Socket } from 'node:net';
import { type Duplex, finished, type Readable, Transform, Writable } from 'node:stream';
import { codedError, systemError, typeError } from '@edgewise/core/internal';
import { AdaptedSource } from './adapted-source.js';
import { protectEnded } from './ended-socket.js';

/** A Node stream as a source. */
export class NodeSource extends AdaptedSource {
  readonly #stream: Duplex;
  #reading = false;
  #writes = 0;
  #ending = false;
  /** Closes a socket that has been ended, and whose peer may yet send. */
  #closeEnded: (() => void) | undefined = undefined;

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
    stream.on('end', () => this.endInput());
    stream.on('error', (error) => this.#fail(error));
    stream.on('close', () => this.#fail(stream.errored));
    if (stream.readableEnded) this.endInput();
    if (stream.destroyed || stream.errored) this.#fail(stream.errored);
    // When a child exits, Node discards its output unless something listens. A Transform may be piped on.
    if (readable && !(stream instanceof Transform)) this.#startReading();
  }

  // All that a Transform puts out is ours once we read it.
  override get needsEnd(): boolean {
    return !(this.#stream instanceof Transform && this.#reading);
  }

  shutdown(): void {
    const stream = this.#stream;
    this.#ending = true;
    finished(stream, { readable: false }, (error) => {
      this.#ending = false;
      if (!error && stream instanceof Socket && stream.readable)
        this.#closeEnded = protectEnded(stream, this.liveness);
      if (error) this.#failOutput(error);
      else this.notify();
    });
    stream.end();
  }

  override abort(): void {
    const stream = this.#stream;
    try {
      if (stream instanceof Socket && !stream.destroyed) stream.resetAndDestroy();
    } catch {
      // Only plain TCP has a reset.
    }
    stream.destroy();
  }

  override close(): void {
    super.close();
    const stream = this.#stream;
    if (!stream.writableFinished) stream.destroy();
    else if (this.#closeEnded) this.#closeEnded();
    else if (!this.#servesOthers) stream.destroy();
  }

  protected takeChunk(): Uint8Array | undefined {
    if (!this.#reading) this.#startReading();
    const chunk: Buffer | string | null = this.#stream.read();
    if (typeof chunk === 'string') return Buffer.from(chunk, this.#stream.readableEncoding ?? undefined);
    return chunk ?? undefined;
  }

  protected putChunk(chunk: Buffer): void {
    // Node would destroy the stream for it, with what is still to be read.
    if (this.#stream.writableEnded) throw brokenPipe();
    this.#writes++;
    this.#stream.write(chunk, this.#written);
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
    this.failInput(error ?? codedError('ERR_STREAM_PREMATURE_CLOSE', 'The stream was closed before its end'));
    if (error || !this.#stream.writableFinished) this.#failOutput(error);
  }

  #failOutput(error: Error | null | undefined): void {
    this.failOutput(this.#stream.errored ?? error ?? brokenPipe());
  }
}

function brokenPipe(): Error {
  return systemError('EPIPE', 'write', undefined, 'the Node stream has been ended or closed');
}
