import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import type { Lane } from '../../reactor/lane.js';
import { ByteInput, type Diversion } from './byte-input.js';
import { InputBuffer } from './read-buffer.js';
import { Intake } from './source-chunks.js';

/** Where chunks come from. None is empty, and the end is final. */
export interface Feed {
  readonly lane: Lane;
  next(): Buffer | WouldBlock | End;
  /** Like `next`, but the chunk begins with a copy of `prefix`. */
  nextAfter?(prefix: Buffer): Buffer | WouldBlock | End;
  /** Spares a copy, if it can be done. */
  readInto?(buffer: Uint8Array, offset: number, length: number): number | WouldBlock | End;
}

const SHORT_LEFTOVER = 4096;
const BULK = 16 * 1024;

/** A feed, and the bytes that were taken from it and not consumed. Every kind of read draws on those first. */
export class FedInput extends ByteInput {
  readonly #feed: Feed;
  /** Made on first use: a stream that is only read chunk by chunk needs none. */
  #buffered: InputBuffer | undefined = undefined;
  /** How many bytes were read before there was a buffer. */
  #passed = 0;
  /** Whether the last fill was large, and the feed can read into memory that it is given. */
  #bulk = false;

  constructor(feed: Feed) {
    super();
    this.#feed = feed;
  }

  get lane(): Lane {
    return this.#feed.lane;
  }

  get buffered(): InputBuffer {
    this.#buffered ??= new InputBuffer(this.#passed);
    return this.#buffered;
  }

  next(limit = Infinity): Buffer | WouldBlock | End {
    if (this.#buffered === undefined || this.#buffered.length === 0) {
      const chunk = this.#feed.next();
      if (typeof chunk === 'symbol') return chunk;
      if (chunk.length <= limit) {
        this.#pass(chunk.length);
        return chunk;
      }
      this.buffered.append(chunk);
    }
    return this.buffered.take(Math.min(limit, this.buffered.length));
  }

  override nextInto(buffer: Uint8Array): number | WouldBlock | End {
    if (this.#buffered?.length || !this.#feed.readInto) return super.nextInto(buffer);
    const count = this.#feed.readInto(buffer, 0, buffer.length);
    if (typeof count === 'number') this.#pass(count);
    return count;
  }

  fill(transient = false): boolean {
    const { buffered } = this;
    const before = buffered.length;
    const result = transient && this.#bulk && before <= SHORT_LEFTOVER ? this.#refill() : this.#extend();
    if (result === END) buffered.ended = true;
    else if (result !== WOULD_BLOCK)
      this.#bulk = buffered.length - before >= BULK && this.#feed.readInto !== undefined;
    // A stream that waits, or trickles, holds no memory of its own.
    if (!this.#bulk || typeof result === 'symbol') buffered.shrink();
    return result !== WOULD_BLOCK;
  }

  unread(chunks: readonly Buffer[]): void {
    this.buffered.prepend(chunks);
    this.lane.serveSoon();
  }

  divert(move: Diversion, limit: number): number {
    const count = this.#feed instanceof Intake ? move(this.#feed, this.buffered, limit) : 0;
    this.#pass(count);
    return count;
  }

  #refill(): unknown {
    return this.buffered.refill((buffer, offset, length) => this.#feed.readInto?.(buffer, offset, length));
  }

  #extend(): unknown {
    const { buffered } = this;
    const feed = this.#feed;
    // Most chunks end inside a frame. Copying that little in front of the next is cheaper than joining them.
    const carry = feed.nextAfter && buffered.length > 0 && buffered.length <= SHORT_LEFTOVER;
    const chunk =
      (carry && feed.nextAfter?.(buffered.buffer.subarray(buffered.start, buffered.end))) || feed.next();
    if (typeof chunk === 'symbol') return chunk;
    if (carry) buffered.adopt(chunk);
    else buffered.append(chunk);
    return chunk;
  }

  #pass(count: number): void {
    if (this.#buffered === undefined) this.#passed += count;
    else this.#buffered.position += count;
  }
}
