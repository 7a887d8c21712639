import { checkObject, toBytes, typeError } from '@edgewise/core/internal';
import { AdaptedSource, copySome } from './adapted-source.js';

/** Either direction, or both. Strings from `readable` are read as UTF-8. */
export interface WebStreamPair {
  readonly readable?: ReadableStream<Uint8Array> | ReadableStream<string> | undefined;
  readonly writable?: WritableStream<Uint8Array> | WritableStream<Uint8Array<ArrayBuffer>> | undefined;
}

const ignore = () => {};

/** Web streams as a source. */
export class WebSource extends AdaptedSource {
  readonly #reader: ReadableStreamDefaultReader<unknown> | undefined;
  readonly #writer: WritableStreamDefaultWriter<Uint8Array> | undefined;
  #arrived: Uint8Array | undefined = undefined;
  /** Whether a read is pending. It stays true once the stream has ended or failed. */
  #asked = false;
  #pending = 0;

  /** Throws, and locks neither stream, unless it can have both. */
  constructor(streams: WebStreamPair) {
    const { readable, writable } = checkObject('streams', streams);
    if (readable === undefined && writable === undefined)
      throw typeError('streams', 'an object with a "readable", a "writable" or both', streams);
    if (readable !== undefined && (typeof readable?.getReader !== 'function' || readable.locked))
      throw typeError('readable', 'a ReadableStream that is not locked', readable);
    if (writable !== undefined && (typeof writable?.getWriter !== 'function' || writable.locked))
      throw typeError('writable', 'a WritableStream that is not locked', writable);
    super(readable !== undefined, writable !== undefined);
    this.#reader = (readable as ReadableStream<unknown> | undefined)?.getReader();
    this.#writer = (writable as WritableStream<Uint8Array> | undefined)?.getWriter();
  }

  shutdown(): void {
    this.#follow(this.#writer?.close());
  }

  watchPeer(): void {
    this.#reader?.closed.catch((reason) => this.failInput(reason));
    this.#writer?.closed.catch((reason) => this.failOutput(reason));
  }

  override close(): void {
    super.close();
    // Nobody is left to hear of a failure. Aborting a stream that has closed does nothing.
    this.#reader?.cancel().catch(ignore);
    this.#writer?.abort(new Error('The ByteStream was closed before its end')).catch(ignore);
  }

  protected takeChunk(): Uint8Array | undefined {
    const chunk = this.#arrived;
    this.#arrived = undefined;
    if (chunk === undefined && !this.#asked) this.#ask().catch((reason) => this.failInput(reason));
    return chunk;
  }

  protected putSome(data: Uint8Array): number {
    const chunk = copySome(data);
    // The stream may transfer the chunk, which empties it.
    const { length } = chunk;
    this.#follow(this.#writer?.write(chunk));
    return length;
  }

  protected get busy(): boolean {
    return this.#pending > 0;
  }

  async #ask(): Promise<void> {
    this.#asked = true;
    const step = await this.#reader?.read();
    if (step === undefined || step.done) return this.endInput();
    this.#arrived = toBytes('chunk', step.value);
    this.#asked = false;
    this.notify();
  }

  #follow(operation: Promise<void> | undefined): void {
    this.#pending++;
    operation?.then(
      () => {
        this.#pending--;
        this.notify();
      },
      (reason) => this.failOutput(reason),
    );
  }
}
