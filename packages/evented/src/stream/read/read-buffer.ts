import { markAsUntransferable } from 'node:worker_threads';
import { allocateShared, checkInteger } from '@edgewise/core/internal';
import type { Buffered } from './byte-input.js';

const EMPTY = Buffer.alloc(0);
const SCRATCH_SIZE = 68 * 1024;

/** Scratch memory that no stream is using. */
let spare: Buffer | undefined;

/**
 * The bytes that a stream has read and not yet handed out. Views of them stay valid, because memory is only ever
 * appended to. Scratch memory is the exception and is reused, so `pin` takes it out of use before a view is handed out.
 */
export class ReadBuffer implements Buffered {
  buffer: Buffer = EMPTY;
  start = 0;
  end = 0;
  ended = false;
  /** How many consumers may give back bytes that they have consumed. */
  loans = 0;
  #scratch: Buffer | undefined = undefined;

  constructor(public position: number) {}

  get length(): number {
    return this.end - this.start;
  }

  /** Adopts `chunk` if nothing is buffered. Otherwise the room doubles as needed, so the cost is linear. */
  append(chunk: Buffer): void {
    const { length } = this;
    if (length === 0) {
      // Reads may hand out several views of it, and transferring one would detach the rest.
      markAsUntransferable(chunk.buffer);
      this.adopt(chunk);
      return;
    }
    if (this.buffer.length - this.end < chunk.length) {
      const larger = allocateShared(Math.min(2 * length, length + 2 ** 30) + chunk.length);
      this.#replace(larger, this.buffer.copy(larger, 0, this.start, this.end));
    }
    this.end += chunk.copy(this.buffer, this.end);
  }

  /** Puts bytes that were consumed in front again. */
  prepend(chunks: readonly Buffer[]): void {
    const count = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    const joined = allocateShared(count + this.length);
    let at = 0;
    for (const chunk of chunks) at += chunk.copy(joined, at);
    this.#replace(joined, at + this.buffer.copy(joined, at, this.start, this.end));
    this.position -= count;
  }

  /** Replaces the buffer by a chunk, which must begin with a copy of all that is buffered. */
  adopt(chunk: Buffer): void {
    this.#replace(chunk, chunk.length);
  }

  /**
   * Moves the few bytes that are buffered to the front of scratch memory, and has `read` fill the rest.
   * Fresh memory costs a page fault every 4 KiB, which is more than the read itself.
   */
  refill<Other>(read: (buffer: Buffer, offset: number, length: number) => number | Other): number | Other {
    const scratch = this.#scratch ?? spare ?? allocateShared(SCRATCH_SIZE);
    if (scratch === spare) spare = undefined;
    this.#scratch = scratch;
    this.#replace(scratch, this.buffer.copy(scratch, 0, this.start, this.end));
    const count = read(scratch, this.end, scratch.length - this.end);
    if (typeof count === 'number') this.end += count;
    return count;
  }

  /** Gives up the scratch memory, keeping a copy of what is buffered. */
  shrink(): void {
    if (this.#scratch === undefined) return;
    if (this.buffer === this.#scratch)
      this.adopt(this.length > 0 ? Buffer.copyBytesFrom(this.buffer, this.start, this.length) : EMPTY);
    spare = this.#scratch;
    this.#scratch = undefined;
  }

  pin(): void {
    this.#scratch = undefined;
  }

  lend(change: 1 | -1): void {
    this.loans += change;
  }

  consume(length: number): void {
    this.start += checkInteger('length', length, 0, this.end - this.start);
    this.position += length;
    // An idle stream pins no memory.
    if (this.start === this.end) this.#replace(EMPTY, 0);
  }

  take(length: number): Buffer {
    this.pin();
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
