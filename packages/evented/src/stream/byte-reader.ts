import type { End, Wait, WouldBlock } from '@edgewise/core';
import { checkInteger, STATS, typeError } from '@edgewise/core/internal';
import type { Codec } from '../codec/codec.js';
import { Handle } from '../flow/handle.js';
import type { Receiver } from '../flow/receiver.js';
import type { UndoLog } from '../flow/undo-log.js';
import type { Lane } from '../reactor/lane.js';
import type { HandleStats, LaneGroup } from '../reactor/lane-group.js';
import type { ByteInput, ReadToEndOptions } from './read/byte-input.js';
import { ChunkInput } from './read/chunk-input.js';
import { ChainedChunks } from './read/chunks.js';
import { FrameReader } from './read/frame-reader.js';
import { LimitedInput } from './read/limited-input.js';

const PEEK_SIZE = 64 * 1024;

// The tag tells a plain object of any realm from an array or an ArrayBuffer, which are wrong buffers.
function isWait(value: unknown): value is Wait | undefined {
  return value === undefined || Object.prototype.toString.call(value) === '[object Object]';
}

// A chunk is up to 64 KiB.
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

  /** @internal A stream's error is final, so it comes again by itself, and after any bytes that are put back. */
  override postpone(): void {}

  /** @internal */
  override openUndoLog(): UndoLog<Buffer> {
    return {
      note: (value) => ({ value, size: value.length }),
      giveBack: (taken, sent) =>
        this.input.unread(taken.map(({ value }, i) => (i ? value : value.subarray(sent)))),
      end() {},
    };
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
  peek(buffer: Uint8Array, wait?: Wait): Promise<number>;
  /** Like `read`, but gives a copy of up to 64 KiB and leaves the bytes for the next read. Safe to cancel. */
  peek(wait?: Wait): Promise<Buffer | null>;
  async peek(first?: Uint8Array | Wait, wait?: Wait): Promise<number | Buffer | null> {
    if (!isWait(first)) return this.input.peek(first, wait);
    const room = Buffer.allocUnsafeSlow(PEEK_SIZE);
    const count = await this.input.peek(room, first ?? wait);
    return count === 0 ? null : Buffer.from(room.subarray(0, count));
  }

  /**
   * A reader of the next `length` bytes at most. It borrows: whatever it has not handed out stays here, and
   * closing it leaves this open.
   */
  take(length: number): ByteReader {
    const input = new LimitedInput(this.input, checkInteger('length', length, 0, Number.MAX_SAFE_INTEGER));
    return new ReaderView(input, [this], () => input.close());
  }

  /** A reader of all of this one and then all of `other`. It takes them over: closing it closes both. */
  chain(other: ByteReader): ByteReader {
    if (!(other instanceof ByteReader)) throw typeError('other', 'a ByteStream or another ByteReader', other);
    return new ReaderView(new ChunkInput(new ChainedChunks(this.input, other.input)), [this, other], () => {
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
  readonly #parts: readonly ByteReader[];
  readonly #close: () => void;

  /** @param parts What it reads from. */
  constructor(
    readonly input: ByteInput,
    parts: readonly ByteReader[],
    close: () => void,
  ) {
    super();
    this.#parts = parts;
    this.#close = close;
  }

  /** @internal A chain has the sum of its streams' counts. */
  override [STATS](): HandleStats {
    const all = Array.from(new Set(this.#streams()), (group) => group.stats());
    const sum = (key: 'received' | 'sent' | 'queued') => all.reduce((total, each) => total + each[key], 0);
    return { unit: 'bytes', received: sum('received'), sent: sum('sent'), queued: sum('queued') };
  }

  #streams(): LaneGroup[] {
    return this.#parts.flatMap((part) => (part instanceof ReaderView ? part.#streams() : part.lane.group));
  }

  override ref(): this {
    for (const part of this.#parts) part.ref();
    return this;
  }

  override unref(): this {
    for (const part of this.#parts) part.unref();
    return this;
  }

  close(): void {
    this.#close();
  }
}
