import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import type { Lane } from '../../reactor/lane.js';
import { ByteInput, type Diversion } from './byte-input.js';
import type { Chunks } from './chunks.js';
import { ReadBuffer } from './read-buffer.js';
import { SourceChunks } from './source-chunks.js';

const SHORT_LEFTOVER = 4096;
const BULK = 16 * 1024;

/** An input that is made of chunks. It buffers what a read leaves of one, and every read draws on that first. */
export class ChunkInput extends ByteInput {
  readonly #chunks: Chunks;
  /** Made on first use: a stream that is only read chunk by chunk needs none. */
  #buffered: ReadBuffer | undefined = undefined;
  /** How many bytes were read before there was a buffer. */
  #passed = 0;
  /** Whether the last fill was large, and `#chunks` can read into memory that it is given. */
  #bulk = false;

  constructor(chunks: Chunks) {
    super();
    this.#chunks = chunks;
  }

  get lane(): Lane {
    return this.#chunks.lane;
  }

  get buffered(): ReadBuffer {
    this.#buffered ??= new ReadBuffer(this.#passed);
    return this.#buffered;
  }

  next(limit = Infinity): Buffer | WouldBlock | End {
    if (this.#buffered === undefined || this.#buffered.length === 0) {
      const chunk = this.#chunks.next();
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
    if (this.#buffered?.length || !this.#chunks.readInto) return super.nextInto(buffer);
    const count = this.#chunks.readInto(buffer, 0, buffer.length);
    if (typeof count === 'number') this.#pass(count);
    return count;
  }

  fill(transient = false): boolean {
    const { buffered } = this;
    const before = buffered.length;
    if (buffered.loans > 0) buffered.pin();
    const reuse = transient && buffered.loans === 0 && this.#bulk && before <= SHORT_LEFTOVER;
    const result = reuse ? this.#refill() : this.#extend();
    if (result === END) buffered.ended = true;
    else if (result !== WOULD_BLOCK)
      this.#bulk = buffered.length - before >= BULK && this.#chunks.readInto !== undefined;
    // Only a stream that is receiving in bulk keeps its scratch memory, so that idle connections stay small.
    if (!this.#bulk || typeof result === 'symbol') buffered.shrink();
    return result !== WOULD_BLOCK;
  }

  unread(consumed: readonly Buffer[]): void {
    this.buffered.prepend(consumed);
    this.lane.serveSoon();
  }

  divert(move: Diversion, limit: number): number {
    if (!(this.#chunks instanceof SourceChunks)) return 0;
    const count = move(this.#chunks, this.buffered, limit);
    // Nothing was buffered before, so all that is buffered now was read by `move` too.
    this.lane.group.received += count + this.buffered.length;
    this.#pass(count);
    return count;
  }

  #refill(): unknown {
    return this.buffered.refill((buffer, offset, length) => this.#chunks.readInto?.(buffer, offset, length));
  }

  #extend(): unknown {
    const { buffered } = this;
    const chunks = this.#chunks;
    // Most chunks end inside a frame. Copying that little in front of the next is cheaper than joining them.
    const carry = chunks.nextAfter && buffered.length > 0 && buffered.length <= SHORT_LEFTOVER;
    const chunk =
      (carry && chunks.nextAfter?.(buffered.buffer.subarray(buffered.start, buffered.end))) || chunks.next();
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
