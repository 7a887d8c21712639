import { markAsUntransferable } from 'node:worker_threads';

// Buffer's species is the class behind every Buffer. Its constructor skips the checks of Buffer.from.
const BufferView = (
  Buffer as unknown as {
    [Symbol.species]: new (memory: ArrayBufferLike, start: number, length: number) => Buffer;
  }
)[Symbol.species];

/** A Buffer on part of some memory, without a copy. */
export function view(memory: ArrayBufferLike, start: number, length: number): Buffer {
  return new BufferView(memory, start, length);
}

/** Uninitialised memory to hand out views of. Transferring one view would detach the rest, so none can be. */
export function allocateShared(size: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(size);
  markAsUntransferable(bytes.buffer);
  return bytes;
}

/** Memory that is filled once, front to back, and handed out as views. A view keeps its whole block alive. */
export class Slab {
  /** Fill this from `offset` on, after `reserve`. */
  bytes: Buffer = Buffer.alloc(0);
  offset = 0;
  #memory: ArrayBufferLike = this.bytes.buffer;
  readonly #size: number;

  constructor(size: number) {
    this.#size = size;
  }

  /** Makes sure of `length` free bytes, and returns how many there are. */
  reserve(length: number): number {
    if (this.bytes.length - this.offset < length) {
      this.bytes = allocateShared(Math.max(length, this.#size));
      this.#memory = this.bytes.buffer;
      this.offset = 0;
    }
    return this.bytes.length - this.offset;
  }

  /** Hands out the next `length` bytes. Views start on a multiple of 8, so any typed array fits on one. */
  take(length: number): Buffer {
    const taken = new BufferView(this.#memory, this.offset, length);
    this.offset = Math.min((this.offset + length + 7) & ~7, this.bytes.length);
    return taken;
  }
}
