import { allocateShared, checkInteger } from '@edgewise/core/internal';
import type { Buffered } from './byte-input.js';

const EMPTY = Buffer.alloc(0);

/** It only ever appends, so views of it stay valid. */
export class InputBuffer implements Buffered {
  buffer: Buffer = EMPTY;
  start = 0;
  end = 0;
  ended = false;

  constructor(public position: number) {}

  get length(): number {
    return this.end - this.start;
  }

  /** Adopts `chunk` if nothing is buffered. Otherwise the room doubles as needed, so the cost is linear. */
  append(chunk: Buffer): void {
    const { length } = this;
    if (length === 0) {
      this.adopt(chunk);
      return;
    }
    if (this.buffer.length - this.end < chunk.length) {
      const larger = allocateShared(Math.min(2 * length, length + 2 ** 30) + chunk.length);
      this.#replace(larger, this.buffer.copy(larger, 0, this.start, this.end));
    }
    this.end += chunk.copy(this.buffer, this.end);
  }

  /** Goes on with a chunk that begins with all that is buffered. */
  adopt(chunk: Buffer): void {
    this.#replace(chunk, chunk.length);
  }

  consume(length: number): void {
    this.start += checkInteger('length', length, 0, this.end - this.start);
    this.position += length;
    // An idle stream pins no memory.
    if (this.start === this.end) this.#replace(EMPTY, 0);
  }

  take(length: number): Buffer {
    const taken = this.buffer.subarray(this.start, this.start + length);
    this.consume(length);
    return taken;
  }

  #replace(buffer: Buffer, end: number): void {
    this.buffer = buffer;
    this.start = 0;
    this.end = end;
  }
}
