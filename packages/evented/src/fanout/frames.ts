// Fresh memory costs a page fault every 4 KiB, which is more than all the rest of routing a short line. So frames are
// joined in scratch memory that the whole thread shares, and get memory of their own only if a write has to wait or
// other frames have come in between. Row: topics-10.
import type { Progress } from '../flow/progress.js';
import type { ByteOutput } from '../stream/write/byte-output.js';

/** It holds an outlet's largest batch of short lines. Row: broadcast-10. */
const SCRATCH_SIZE = 1024 * 1024;
/** V8 gives a much longer string fresh memory of its own. Row: broadcast-10. */
const LONGEST_TEXT = 16 * 1024;
/** The most bytes that a UTF-16 unit takes in UTF-8. */
const MAX_UTF8 = 3;

/** Undefined while a write is using it, since a source of the user's may send to another Fanout. */
let scratch: Buffer | undefined;
/** How many times frames have been joined in the scratch memory. */
let scratchUses = 0;

export type Frame = string | Uint8Array;

/** The frames of one batch in one format, for any number of streams to write. */
export class Frames {
  readonly #frames: readonly Frame[];
  readonly #length: number;
  /** The joined frames in memory of their own. */
  #kept: Uint8Array | undefined = undefined;
  /** The joined frames in the scratch memory. They are still there if `use` is `scratchUses`. */
  #lent: { readonly bytes: Buffer; readonly use: number } | undefined = undefined;

  /** @param length The sum of the frames' lengths. */
  constructor(frames: readonly Frame[], length: number) {
    this.#frames = frames;
    this.#length = length;
    if (frames.length === 1 && typeof frames[0] !== 'string') this.#kept = frames[0];
  }

  /** Returns undefined if all have gone at once. If the promise rejects, `progress.sent` of them went whole. */
  writeTo(output: ByteOutput, progress: Progress): Promise<void> | undefined {
    return this.#write(output, progress)?.catch((error) => {
      progress.sent = this.#countWithin(progress.partial);
      throw error;
    });
  }

  #write(output: ByteOutput, progress: Progress): Promise<void> | undefined {
    const overwritten = this.#lent !== undefined && this.#lent.use !== scratchUses;
    // A source whose writes finish later, as those of TLS do, may go on reading the bytes that it has taken.
    if (this.#kept || overwritten || output.source.writing || MAX_UTF8 * this.#length > SCRATCH_SIZE) {
      this.#kept ??= this.#joinAnew();
      return output.writeEncoded(this.#kept, progress);
    }
    const memory = scratch ?? Buffer.allocUnsafeSlow(SCRATCH_SIZE);
    scratch = undefined;
    this.#lent ??= { bytes: this.#joinIn(memory), use: ++scratchUses };
    const { bytes } = this.#lent;
    const writing = output.writeEncoded(bytes, progress, () => {
      this.#kept = Buffer.from(bytes);
      return this.#kept;
    });
    scratch = memory;
    return writing;
  }

  #joinAnew(): Buffer {
    const size = this.#frames.reduce((sum, frame) => sum + Buffer.byteLength(frame), 0);
    return this.#joinIn(Buffer.allocUnsafe(size));
  }

  // Strings are joined first, since converting one costs far more per call than per byte.
  #joinIn(memory: Buffer): Buffer {
    let size = 0;
    let text = '';
    for (const frame of this.#frames) {
      if (typeof frame === 'string') {
        text += frame;
        if (text.length < LONGEST_TEXT) continue;
        size += memory.write(text, size);
        text = '';
      } else {
        if (text !== '') size += memory.write(text, size);
        text = '';
        memory.set(frame, size);
        size += frame.length;
      }
    }
    if (text !== '') size += memory.write(text, size);
    return memory.subarray(0, size);
  }

  /** How many frames lie wholly within the first `size` bytes. */
  #countWithin(size: number): number {
    let count = 0;
    for (let left = size; count < this.#frames.length; count++) {
      left -= Buffer.byteLength(this.#frames[count]);
      if (left < 0) break;
    }
    return count;
  }
}
