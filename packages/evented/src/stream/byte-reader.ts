import { END, type End, type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { checkInteger, typeError } from '@edgewise/core/internal';
import type { Codec } from '../codec/codec.js';
import { Handle } from '../flow/handle.js';
import type { Receiver } from '../flow/receiver.js';
import type { Lane } from '../reactor/lane.js';
import { ByteInput, type Feed, type ReadToEndOptions } from './byte-input.js';
import { FrameReader } from './framed.js';

// A chunk is up to 256 KiB.
const CHUNKS_PER_BATCH = 16;

/**
 * The reading side of a stream of bytes. Every kind of read draws on the same input, in call order, and
 * one that fails or is cancelled leaves all that it had gathered for the next.
 */
export abstract class ByteReader extends Handle<Buffer> {
  /** @internal */
  abstract readonly input: ByteInput;

  /** @internal */
  get lane(): Lane {
    return this.input.lane;
  }

  /** @internal */
  override get batchLimit(): number {
    return CHUNKS_PER_BATCH;
  }

  /** @internal */
  protected pull(): Buffer | WouldBlock | End {
    return this.input.next();
  }

  /** The next chunk, or `null` at the end of input. Safe to cancel. */
  read(wait?: Wait): Promise<Buffer | null> {
    return this.input.read(wait);
  }

  /** Reads what there is into `buffer`. Resolves to the count, which is 0 at the end of input. Safe to cancel. */
  readInto(buffer: Uint8Array, wait?: Wait): Promise<number> {
    return this.input.readInto(buffer, wait);
  }

  /** Exactly `length` bytes. Rejects with `ERR_END_OF_STREAM` if the input ends first. Safe to cancel. */
  readExact(length: number, wait?: Wait): Promise<Buffer> {
    return this.input.readExact(length, wait);
  }

  /** All the rest of the input. Rejects with `ERR_BUFFER_TOO_LARGE` once that passes `limit`. Safe to cancel. */
  readToEnd(options: ReadToEndOptions = {}): Promise<Buffer> {
    return this.input.readToEnd(options);
  }

  /** Like `readInto`, but leaves the bytes for the next read. Safe to cancel. */
  peek(buffer: Uint8Array, wait?: Wait): Promise<number> {
    return this.input.peek(buffer, wait);
  }

  /** A reader of the next `length` bytes at most. The rest stay here. Closing it closes this too. */
  take(length: number): ByteReader {
    let left = checkInteger('length', length, 0, Number.MAX_SAFE_INTEGER);
    const { input } = this;
    const feed: Feed = {
      get lane() {
        return input.lane;
      },
      next() {
        const chunk = left === 0 ? END : input.next(left);
        if (typeof chunk !== 'symbol') left -= chunk.length;
        return chunk;
      },
    };
    return new ReaderView(new ByteInput(feed), () => this.close());
  }

  /** A reader of all of this one and then all of `other`. Closing it closes both. */
  chain(other: ByteReader): ByteReader {
    if (!(other instanceof ByteReader)) throw typeError('other', 'a ByteStream or another ByteReader', other);
    let current = this.input;
    const feed: Feed = {
      get lane() {
        return current.lane;
      },
      next() {
        const chunk = current.next();
        if (chunk !== END || current === other.input) return chunk;
        const { lane } = current;
        current = other.input;
        // Readers that were already waiting on the other come first.
        return current.lane === lane || current.lane.idle ? current.next() : WOULD_BLOCK;
      },
    };
    return new ReaderView(new ByteInput(feed), () => {
      this.close();
      other.close();
    });
  }

  /** The frames of a codec. It decodes one at a time, so the bytes after a frame can be read in any other way. */
  framed<In>(codec: Pick<Codec<In, never>, 'decoder'>): Receiver<In> {
    return new FrameReader(this.input, codec);
  }
}

/** A reader that is not a whole stream. */
export class ReaderView extends ByteReader {
  readonly #close: () => void;

  constructor(
    readonly input: ByteInput,
    close: () => void,
  ) {
    super();
    this.#close = close;
  }

  close(): void {
    this.#close();
  }
}
