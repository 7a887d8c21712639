import { Duplex } from 'node:stream';
import type { ByteStream } from '../stream/byte-stream.js';

type Callback = (error?: Error | null) => void;

/**
 * Carries the encrypted bytes between `node:tls` and a stream whose descriptor Node cannot have. Unlike `toNode()`
 * it never closes that stream, and never fails a write: Node would destroy the TLS socket, with its unread input.
 */
export class CiphertextStream extends Duplex {
  bytesWritten = 0;
  /** Hears the error of a write or of the end. */
  onWriteFailure = (error: Error): void => void this.destroy(error);
  readonly #carrier: ByteStream;

  constructor(carrier: ByteStream) {
    // Without reading ahead, an end or a failure is met only after all that came before it is decrypted.
    super({ allowHalfOpen: false, autoDestroy: false, readableHighWaterMark: 0 });
    this.#carrier = carrier;
  }

  override _read(): void {
    this.#carrier
      .read()
      .then((chunk) => this.push(chunk))
      .catch((error) => this.destroy(error));
  }

  override _writev(entries: { chunk: Buffer }[], callback: Callback): void {
    const chunks = entries.map(({ chunk }) => chunk);
    for (const chunk of chunks) this.bytesWritten += chunk.length;
    this.#follow(
      chunks.length === 1 ? this.#carrier.write(chunks[0]) : this.#carrier.writev(chunks),
      callback,
    );
  }

  override _final(callback: Callback): void {
    this.#follow(this.#carrier.end(), callback);
  }

  #follow(write: Promise<void>, callback: Callback): void {
    write.then(
      () => callback(),
      (error) => {
        this.onWriteFailure(error);
        callback();
      },
    );
  }
}
