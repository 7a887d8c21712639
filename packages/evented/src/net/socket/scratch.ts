// A message must be read whole with one call, so it is read into a buffer that fits the longest, and then copied to
// a slab. Only the pages of the buffer that messages touch are ever resident.
import { Slab } from '@edgewise/core/internal';

const slab = new Slab(64 * 1024);
let scratch = Buffer.alloc(0);
/** The start of it that was last asked for, which is nearly always asked for again. */
let part = scratch;

/** The buffer to read a message into. Every handle of the thread shares it. */
export function scratchOf(length: number): Buffer {
  if (scratch.length < length) scratch = Buffer.allocUnsafeSlow(length);
  if (part.length !== length) part = scratch.subarray(0, length);
  return part;
}

/** A lasting copy of the message that has just been read into that buffer. */
export function keepScratch(length: number): Buffer {
  slab.reserve(length);
  const data = slab.take(length);
  scratch.copy(data, 0, 0, length);
  return data;
}
