// Encoding a value costs several times more than the kernel's copy of it. Streams that get the same batch in the
// same format, as the clients of a broadcast do, therefore get the same bytes.
import type { Encoder } from '../codec/codec.js';
import { signatureOf } from '../codec/signature.js';
import { newProgress, type Progress, sendBatch } from '../flow/progress.js';
import type { Sender } from '../flow/sender.js';
import { defer } from '../reactor/scheduler.js';
import { type Encoding, encodingOf } from '../stream/encoding-of.js';
import { coalesce } from '../stream/write/coalesce.js';

/** The most bytes that are kept at once. Beyond them, each outlet encodes for itself. */
const MOST_BYTES = 4 * 1024 * 1024;

/** The way that one outlet writes its batches. */
export interface BatchWriter<T> {
  write(values: T[], progress: Progress): Promise<void>;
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

  writerFor(sender: Sender<T>): BatchWriter<T> {
    const write = (values: T[], progress: Progress) => sendBatch(sender, values, progress);
    const encoding = encodingOf(sender);
    const signature = encoding && signatureOf(encoding.encode);
    if (encoding === undefined || signature === undefined) return { write, close() {} };
    const { encode } = encoding;
    const format = this.#formats.get(signature) ?? { outlets: 0, encoded: new Map() };
    this.#formats.set(signature, format);
    format.outlets++;
    let first = true;
    return {
      write: (batch, progress) => {
        // An encoder may have rules of its own for the start of a stream.
        const chunks = first || format.outlets === 1 ? undefined : this.#chunksOf(format, batch, encode);
        first = false;
        return chunks ? sendChunk(encoding, chunks[0], batch, progress) : write(batch, progress);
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
      for (const { bytes: chunk } of coalesce(batch, encode, newProgress())) {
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
async function sendChunk<T>({ output, encode }: Encoding<T>, chunk: Buffer, batch: T[], progress: Progress) {
  try {
    await output.writeEncoded(chunk, progress);
  } catch (error) {
    for (const value of batch) {
      progress.partial -= Buffer.byteLength(encode(value));
      if (progress.partial < 0) break;
      progress.sent++;
    }
    throw error;
  }
}

function areSame<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
