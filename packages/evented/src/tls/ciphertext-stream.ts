import { Duplex } from 'node:stream';
import { systemError } from '@edgewise/core/internal';
import type { ByteStream } from '../stream/byte-stream.js';

type Callback = (error?: Error | null) => void;

/**
 * Carries the encrypted bytes between `node:tls` and a stream. Node destroys a TLS socket, with all that it
 * has not handed out, once the stream under it closes or fails to write. So unlike `toNode()` this never closes
 * by itself, and keeps a failed write to itself.
 */
export class CiphertextStream extends Duplex {
  readonly stream: ByteStream;
  /** Whether the handshake is done. Until then an end or a failed write fails it. */
  secure = false;
  writeFailure: unknown = undefined;

  constructor(stream: ByteStream) {
    // Without reading ahead, an end or a failure is met only after all that came before it is decrypted.
    super({ allowHalfOpen: true, autoDestroy: false, readableHighWaterMark: 0 });
    this.stream = stream;
  }

  override _read(): void {
    this.stream
      .read()
      .then((chunk) => {
        if (chunk === null && !this.secure)
          throw systemError('ECONNRESET', 'handshake', undefined, 'the peer left during the TLS handshake');
        this.push(chunk);
      })
      .catch((error) => this.destroy(error));
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    this.#follow(this.stream.write(chunk), callback);
  }

  override _writev(entries: { chunk: Buffer }[], callback: Callback): void {
    this.#follow(this.stream.writev(entries.map(({ chunk }) => chunk)), callback);
  }

  override _final(callback: Callback): void {
    this.#follow(this.stream.end(), callback);
  }

  override _destroy(error: Error | null, callback: Callback): void {
    this.stream.close();
    callback(error);
  }

  #follow(write: Promise<void>, callback: Callback): void {
    write.then(
      () => callback(),
      (error) => {
        this.writeFailure ??= error;
        if (this.secure) callback();
        else this.destroy(error);
      },
    );
  }
}
