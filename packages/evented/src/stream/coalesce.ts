import { toBytes } from '@edgewise/core/internal';
import type { Encoder } from '../codec/codec.js';

const SIZE = 64 * 1024;
/** From here on, a system call of its own costs less than the copy. */
const LARGE = SIZE / 4;

let spare: Buffer | undefined;

/**
 * Encodes values and gathers the small ones into chunks. Each is copied as it is taken, so the iterable may
 * reuse a buffer. A chunk is valid until the next is asked for.
 */
export function* coalesce<T>(values: Iterable<T>, encode: Encoder<T>): Iterable<Uint8Array> {
  const staging = spare ?? Buffer.allocUnsafeSlow(SIZE);
  spare = undefined;
  let length = 0;
  const staged = () => {
    const chunk = staging.subarray(0, length);
    length = 0;
    return chunk;
  };
  try {
    for (const value of values) {
      const frame = encode(value);
      // A UTF-16 unit takes three bytes at most.
      const small = typeof frame === 'string' && 3 * frame.length < LARGE;
      const data = small ? frame : toBytes('data', frame);
      if (data.length >= LARGE) {
        if (length > 0) yield staged();
        yield data as Uint8Array;
        continue;
      }
      if (typeof data === 'string') length += staging.write(data, length);
      else {
        staging.set(data, length);
        length += data.length;
      }
      if (length > SIZE - LARGE) yield staged();
    }
    if (length > 0) yield staged();
  } catch (error) {
    // What came before a bad value still goes.
    if (length > 0) yield staged();
    throw error;
  } finally {
    spare = staging;
  }
}
