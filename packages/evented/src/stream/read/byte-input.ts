import { END, type End, type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import {
  checkBytes,
  checkInteger,
  checkLimit,
  checkObject,
  codedError,
  INT32_MAX,
  rangeError,
} from '@edgewise/core/internal';
import type { CodecInput } from '../../codec/codec.js';
import { endOfStream } from '../../flow/reader.js';
import { spend } from '../../reactor/budget.js';
import type { Lane } from '../../reactor/lane.js';
import type { Task } from '../../reactor/waiter.js';
import type { ReadBuffer } from './read-buffer.js';
import type { SourceChunks } from './source-chunks.js';

/** Bytes that have been read and not consumed. */
export interface Buffered extends CodecInput {
  readonly length: number;
  /** Says that a view of `buffer` may be kept. `take` implies it. */
  pin(): void;
  /** Counts one more or one fewer consumer that may give back bytes. While there is one, no byte is overwritten. */
  lend(change: 1 | -1): void;
}

/** Moves up to `limit` bytes from a source to elsewhere, and returns how many. It buffers any more that it read. */
export type Diversion = (incoming: SourceChunks, buffered: ReadBuffer, limit: number) => number;

export interface ReadToEndOptions extends Wait {
  /** The most bytes to collect. Defaults to 256 MiB, and cannot exceed 2 GiB. */
  readonly limit?: number | undefined;
}

const READ_TO_END_LIMIT = 256 * 1024 * 1024;

/** Every kind of read, for a stream and for each view of one. A subclass supplies the bytes. */
export abstract class ByteInput {
  abstract get lane(): Lane;

  abstract get buffered(): Buffered;

  /** Consumes the next chunk, of `limit` bytes at most. */
  abstract next(limit?: number): Buffer | WouldBlock | End;

  /**
   * Buffers one more chunk, or notes the end. Returns false if it would block.
   * @param transient Whether the bytes are expected to be copied out rather than handed out.
   */
  abstract fill(transient?: boolean): boolean;

  /** Takes back bytes that were consumed, for every kind of read, and wakes the readers that wait. */
  abstract unread(chunks: readonly Buffer[]): void;

  /** Lets a kernel copy take bytes from the source while nothing is buffered. A chain has no one source, and gives 0. */
  abstract divert(move: Diversion, limit: number): number;

  nextInto(buffer: Uint8Array): number | WouldBlock | End {
    const chunk = this.next(buffer.length);
    return typeof chunk === 'symbol' ? chunk : chunk.copy(buffer);
  }

  read(wait: Wait | undefined): Promise<Buffer | null> {
    return this.#run(wait, readChunk);
  }

  async readInto(buffer: Uint8Array, wait: Wait | undefined): Promise<number> {
    checkRoom(buffer);
    return this.#run(wait, () => {
      // The buffer is checked again, since transferring it to a thread during the wait would have emptied it.
      const count = this.nextInto(checkRoom(buffer));
      return count === END ? 0 : count;
    });
  }

  async readExact(length: number, wait: Wait | undefined): Promise<Buffer> {
    checkInteger('length', length);
    return this.#run(wait, () => {
      if (!this.#fillTo(length)) return WOULD_BLOCK;
      if (this.buffered.length >= length) return this.buffered.take(length);
      throw endOfStream(
        `${length} bytes were wanted and ${this.buffered.length} are left, which can still be read`,
      );
    });
  }

  async readToEnd(options: ReadToEndOptions): Promise<Buffer> {
    const limit = Math.min(
      checkLimit('limit', checkObject('options', options).limit ?? READ_TO_END_LIMIT, 0),
      INT32_MAX,
    );
    return this.#run(options, () => {
      if (!this.#fillTo(limit + 1)) return WOULD_BLOCK;
      if (this.buffered.length <= limit) return this.buffered.take(this.buffered.length);
      throw codedError(
        'ERR_BUFFER_TOO_LARGE',
        `The input is longer than the limit of ${limit} bytes; it can still be read`,
      );
    });
  }

  async peek(buffer: Uint8Array, wait: Wait | undefined): Promise<number> {
    checkRoom(buffer);
    return this.#run(wait, () => {
      const { buffered } = this;
      try {
        // It reads even if some bytes are buffered, so that a second peek sees what has arrived since the first.
        if (!this.#fillTo(checkRoom(buffer).length) && buffered.length === 0) return WOULD_BLOCK;
      } catch (error) {
        // A stream's error is final, so it comes again after these bytes.
        if (buffered.length === 0 || buffer.length === 0) throw error;
      }
      return buffered.buffer.copy(buffer, 0, buffered.start, buffered.end);
    });
  }

  /** Returns true once `length` bytes are buffered or the input has ended. */
  #fillTo(length: number): boolean {
    const { buffered } = this;
    for (let first = true; buffered.length < length && !buffered.ended; first = false) {
      if (!first && !spend()) {
        this.lane.pause();
        return false;
      }
      if (!this.fill()) return false;
    }
    return true;
  }

  #run<T>(wait: Wait | undefined, step: (input: ByteInput) => T | WouldBlock): Promise<T> {
    return this.lane.run(new InputTask(this, step), wait);
  }
}

class InputTask<T> implements Task<T> {
  constructor(
    readonly input: ByteInput,
    readonly step: (input: ByteInput) => T | WouldBlock,
  ) {}

  get lane(): Lane {
    return this.input.lane;
  }

  attempt(): T | WouldBlock {
    return this.step(this.input);
  }
}

function readChunk(input: ByteInput): Buffer | null | WouldBlock {
  const chunk = input.next();
  return chunk === END ? null : chunk;
}

// With no room, a count of 0 could not be told from the end of input.
function checkRoom(buffer: Uint8Array): Uint8Array {
  if (checkBytes('buffer', buffer).length > 0) return buffer;
  throw rangeError('buffer', 'at least one byte long', buffer);
}
