import { WOULD_BLOCK } from '@edgewise/core';
import { checkChoice, checkInteger, checkObject, toBytes } from '@edgewise/core/internal';
import type { Codec } from './codec.js';
import { type FrameOptions, maxLengthOf, tooLong } from './frame-limit.js';

export interface LengthPrefixedOptions extends FrameOptions {
  /** The size of the prefix, from 1 to 8. Defaults to 4. */
  readonly bytes?: number | undefined;
  /** Defaults to big, the network's order. */
  readonly endian?: 'big' | 'little' | undefined;
}

/**
 * Frames of bytes that each follow their length, an unsigned integer that does not count itself. Strings are
 * sent as UTF-8. After a frame that is too long, the next read gives the one that follows it.
 */
export function lengthPrefixed(options: LengthPrefixedOptions = {}): Codec<Buffer, Uint8Array | string> {
  const { bytes: size = 4, endian = 'big' } = checkObject('options', options);
  checkInteger('bytes', size, 1, 8);
  checkChoice('endian', endian, ['big', 'little']);
  const maxLength = Math.min(maxLengthOf(options), 256 ** size - 1);
  /** Where each digit of the length is, from the most significant down. */
  const digits = Array.from({ length: size }, (_, i) => (endian === 'big' ? i : size - 1 - i));

  return {
    decoder() {
      // What is left of a refused frame, as long as no other reader moves the input from there.
      let dropping = 0;
      let droppingAt = -1;
      return (input) => {
        if (dropping > 0 && droppingAt === input.position) {
          const count = Math.min(dropping, input.end - input.start);
          input.consume(count);
          dropping -= count;
          droppingAt += count;
        }
        const { buffer, start, end } = input;
        if (end - start < size) return WOULD_BLOCK;
        let length = 0;
        for (let i = 0; i < size; i++) length = length * 256 + buffer[start + digits[i]];
        if (length > maxLength) {
          dropping = size + length;
          droppingAt = input.position;
          throw tooLong(`The frame of ${length} bytes at byte ${input.position}`, maxLength);
        }
        if (end - start < size + length) return WOULD_BLOCK;
        input.consume(size);
        return input.take(length);
      };
    },
    encoder: () => (value) => {
      const bytes = toBytes('value', value);
      if (bytes.length > maxLength) throw tooLong(`The frame of ${bytes.length} bytes`, maxLength);
      const frame = Buffer.allocUnsafe(size + bytes.length);
      for (let i = size - 1, rest = bytes.length; i >= 0; i--, rest = Math.floor(rest / 256)) {
        frame[digits[i]] = rest % 256;
      }
      frame.set(bytes, size);
      return frame;
    },
  };
}
