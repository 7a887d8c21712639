// Encoding a value costs several times more than the kernel's copy of it. Streams that get the same batch in the
// same format, as the clients of a broadcast do, therefore get the same bytes.
import type { Encoder } from '../codec/codec.js';
import { signatureOf } from '../codec/signature.js';
import type { Sender } from '../flow/sender.js';
import { ReturnableArray } from '../flow/tracked.js';
import { defer } from '../reactor/scheduler.js';
import { ByteStream } from '../stream/byte-stream.js';
import { WriteHalf } from '../stream/byte-writer.js';
import { Framed } from '../stream/framed.js';
import type { Bytes } from '../stream/write/byte-output.js';
import { coalesce } from '../stream/write/coalesce.js';

/** The most bytes that are kept at once. Beyond them, each outlet encodes for itself. */
const MOST_BYTES = 4 * 1024 * 1024;

/** The way that one outlet writes its batches. */
export interface BatchWriter<T> {
  /** If it rejects, the batch's `finished` tells how many of its values went. */
  write(batch: ReturnableArray<T>): Promise<void>;
  close(): void;
}

/** The outlets that encode alike. */
interface EncodingGroup<T> {
  outlets: number;
  /** The batches that were last encoded, by their first values. One that could not be has no chunks. */
  readonly encoded: Map<T, { batch: readonly T[]; chunks: Buffer[] | undefined }>;
}

/** The encoded batches of one Fanout. */
export class SharedFrames<T> {
  readonly #formats = new Map<string, EncodingGroup<T>>();
  #bytes = 0;
  #holding = false;

  /** @param reports Whether there is a `Writer` behind the sender, which tells how far it gets. */
  writerFor(sender: Sender<T>, reports: boolean): BatchWriter<T> {
    const write = (batch: ReturnableArray<T>) => sender.sendAll(reports ? batch.asArray() : batch.values);
    const encoding = encodingOf(sender);
    if (encoding === undefined) return { write, close() {} };
    const { signature, encode, stream } = encoding;
    const format = this.#formats.get(signature) ?? { outlets: 0, encoded: new Map() };
    this.#formats.set(signature, format);
    format.outlets++;
    let first = true;
    return {
      write: (batch) => {
        // An encoder may have rules of its own for the start of a stream.
        const chunks =
          first || format.outlets === 1 ? undefined : this.#chunksOf(format, batch.values, encode);
        first = false;
        return chunks ? sendChunks(stream, chunks, batch, encode) : write(batch);
      },
      close: () => {
        if (--format.outlets === 0) this.#formats.delete(signature);
      },
    };
  }

  /** Call it before each new value, which may be an object that was sent before and has changed since. */
  forget(): void {
    if (!this.#holding) return;
    this.#holding = false;
    this.#bytes = 0;
    for (const { encoded } of this.#formats.values()) encoded.clear();
  }

  /** Runs when the event loop has turned. */
  serve(): void {
    this.forget();
  }

  #chunksOf({ encoded }: EncodingGroup<T>, batch: readonly T[], encode: Encoder<T>): Buffer[] | undefined {
    const known = encoded.get(batch[0]);
    if (known !== undefined && areSame(known.batch, batch)) return known.chunks;
    if (this.#bytes > MOST_BYTES) return undefined;
    const chunks = this.#encode(batch, encode);
    encoded.set(batch[0], { batch, chunks });
    this.#holding = true;
    defer(this);
    return chunks;
  }

  #encode(batch: readonly T[], encode: Encoder<T>): Buffer[] | undefined {
    const chunks: Buffer[] = [];
    try {
      for (const chunk of coalesce(batch, encode)) {
        this.#bytes += chunk.length;
        if (this.#bytes > MOST_BYTES) return undefined;
        chunks.push(Buffer.from(chunk));
      }
      // Each outlet then needs one system call.
      return chunks.length > 1 ? [Buffer.concat(chunks)] : chunks;
    } catch {
      // Each sender meets the bad value for itself, and sends what comes before it.
      return undefined;
    }
  }
}

/** Sends a batch that has been encoded. Where its frames end is worked out only if that fails. */
function sendChunks<T>(
  stream: Sender<Bytes>,
  chunks: Buffer[],
  batch: ReturnableArray<T>,
  encode: Encoder<T>,
): Promise<void> {
  const returnable = new ReturnableArray(chunks, (index, part) => {
    let bytes = chunks.slice(0, index).reduce((sum, { length }) => sum + length, part);
    for (const value of batch.values) {
      bytes -= Buffer.byteLength(encode(value));
      if (bytes < 0) break;
      batch.finished++;
    }
  });
  return stream.sendAll(returnable).catch((error) => {
    returnable.recall();
    throw error;
  });
}

function areSame<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

// A subclass, or an object whose `sendAll` has been replaced, must see the values themselves.
function encodingOf<T>(
  sender: Sender<T>,
): { signature: string; encode: Encoder<T>; stream: Sender<Bytes> } | undefined {
  const sendAll: unknown = sender.sendAll;
  if (sender instanceof Framed && sendAll === Framed.prototype.sendAll) {
    const { encode, stream } = sender as Framed<unknown, T>;
    const signature = signatureOf(encode);
    return signature === undefined ? undefined : { signature, encode, stream };
  }
  if (sendAll !== ByteStream.prototype.sendAll && sendAll !== WriteHalf.prototype.sendAll) return undefined;
  return { signature: 'bytes', encode: (value) => value as Bytes, stream: sender as Sender<Bytes> };
}
