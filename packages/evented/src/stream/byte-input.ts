// The reading side of every byte stream and of each view of one.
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
import { endOfStream } from '../flow/reader.js';
import { spend } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import type { Task } from '../reactor/waiter.js';
import { InputBuffer } from './input-buffer.js';

/** Where chunks come from. None is empty, and the end is final. */
export interface Feed {
  readonly lane: Lane;
  next(): Buffer | WouldBlock | End;
  /** Spares a copy, if it can be done. */
  readInto?(buffer: Uint8Array, offset: number, length: number): number | WouldBlock | End;
}

export interface ReadToEndOptions extends Wait {
  /** The most bytes to collect. Defaults to 256 MiB, and cannot exceed 2 GiB. */
  readonly limit?: number | undefined;
}

const READ_TO_END_LIMIT = 256 * 1024 * 1024;

/** A feed, and the bytes that were taken from it and not consumed. Every kind of read draws on those first. */
export class ByteInput {
  readonly #feed: Feed;
  #buffered: InputBuffer | undefined = undefined;

  constructor(feed: Feed) {
    this.#feed = feed;
  }

  get lane(): Lane {
    return this.#feed.lane;
  }

  get buffered(): InputBuffer {
    this.#buffered ??= new InputBuffer();
    return this.#buffered;
  }

  /** The next chunk, of `limit` bytes at most. */
  next(limit = Infinity): Buffer | WouldBlock | End {
    if (this.#buffered === undefined || this.#buffered.length === 0) {
      const chunk = this.#feed.next();
      if (typeof chunk === 'symbol') return chunk;
      if (chunk.length <= limit && this.#buffered === undefined) return chunk;
      this.buffered.append(chunk);
    }
    return this.buffered.take(Math.min(limit, this.buffered.length));
  }

  /** Buffers one more chunk, or notes the end. Returns false if it would block. */
  fill(): boolean {
    const chunk = this.#feed.next();
    if (chunk === END) this.buffered.ended = true;
    else if (chunk !== WOULD_BLOCK) this.buffered.append(chunk);
    return chunk !== WOULD_BLOCK;
  }

  read(wait: Wait | undefined): Promise<Buffer | null> {
    return this.#run(wait, () => {
      const chunk = this.next();
      return chunk === END ? null : chunk;
    });
  }

  async readInto(buffer: Uint8Array, wait: Wait | undefined): Promise<number> {
    checkRoom(buffer);
    return this.#run(wait, () => {
      const { length } = checkRoom(buffer);
      const direct = this.#buffered === undefined && this.#feed.readInto?.(buffer, 0, length);
      const result = direct || this.next(length);
      if (typeof result === 'object') return result.copy(buffer);
      return result === END ? 0 : result;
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
      // Peeking again must see what has arrived since.
      if (buffered.length > 0 && buffered.length < buffer.length) this.#fillTo(buffer.length);
      if (!this.#fillTo(1)) return WOULD_BLOCK;
      return buffered.peek(buffered.length).copy(buffer);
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

  #run<T>(wait: Wait | undefined, attempt: () => T | WouldBlock): Promise<T> {
    return this.lane.run(new FeedTask(this.#feed, attempt), wait);
  }
}

class FeedTask<T> implements Task<T> {
  constructor(
    readonly feed: Feed,
    readonly attempt: () => T | WouldBlock,
  ) {}

  get lane(): Lane {
    return this.feed.lane;
  }
}

// With no room, a count of 0 could not be told from the end of input.
function checkRoom(buffer: Uint8Array): Uint8Array {
  if (checkBytes('buffer', buffer).length > 0) return buffer;
  throw rangeError('buffer', 'at least one byte long', buffer);
}
