import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import type { Lane } from '../reactor/lane.js';
import { ByteInput } from './byte-input.js';
import { InputBuffer } from './input-buffer.js';

/** Where chunks come from. None is empty, and the end is final. */
export interface Feed {
  readonly lane: Lane;
  next(): Buffer | WouldBlock | End;
  /** Spares a copy, if it can be done. */
  readInto?(buffer: Uint8Array, offset: number, length: number): number | WouldBlock | End;
}

/** A feed, and the bytes that were taken from it and not consumed. Every kind of read draws on those first. */
export class FedInput extends ByteInput {
  readonly #feed: Feed;
  /** Made on first use: a stream that is only read chunk by chunk needs none. */
  #buffered: InputBuffer | undefined = undefined;
  /** How many bytes were read before there was a buffer. */
  #passed = 0;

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

  fill(): boolean {
    const chunk = this.#feed.next();
    if (chunk === END) this.buffered.ended = true;
    else if (chunk !== WOULD_BLOCK) this.buffered.append(chunk);
    return chunk !== WOULD_BLOCK;
  }

  #pass(count: number): void {
    if (this.#buffered === undefined) this.#passed += count;
    else this.#buffered.position += count;
  }
}
