import { toBytes } from '@edgewise/core/internal';
import type { Encoder } from '../codec/codec.js';

const SIZE = 64 * 1024;
/** From here on, a system call of its own costs less than the copy. */
const LARGE = SIZE / 4;
/** The most bytes that a UTF-16 unit takes. */
const MAX_UTF8 = 3;

let spare: Buffer | undefined;

/**
 * Encodes values and gathers the small ones into chunks. Each is copied as it is taken, so the iterable may
 * reuse a buffer. A chunk may be empty, and is valid until the next is asked for.
 */
export function* coalesce<T>(values: Iterable<T>, encode: Encoder<T>): Iterable<Uint8Array> {
  const staging = spare ?? Buffer.allocUnsafeSlow(SIZE);
  spare = undefined;
  let length = 0;
  // Strings are joined first, since converting one costs far more per call than per byte.
  let text = '';
  const stageText = () => {
    if (text !== '') length += staging.write(text, length);
    text = '';
  };
  const staged = () => {
    stageText();
    const chunk = staging.subarray(0, length);
    length = 0;
    return chunk;
  };
  try {
    for (const value of values) {
      const frame = encode(value);
      if (typeof frame === 'string' && MAX_UTF8 * frame.length < LARGE) text += frame;
      else {
        const data = toBytes('data', frame);
        if (data.length >= LARGE) {
          yield staged();
          yield data;
          continue;
        }
        stageText();
        staging.set(data, length);
        length += data.length;
      }
      if (length + MAX_UTF8 * text.length <= SIZE - LARGE) continue;
      stageText();
      if (length > SIZE / 2) yield staged();
    }
    yield staged();
  } catch (error) {
    // What came before a bad value still goes.
    yield staged();
    throw error;
  } finally {
    spare = staging;
  }
}
