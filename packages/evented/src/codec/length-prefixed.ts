import { WOULD_BLOCK } from '@edgewise/core';
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkObject,
  codedError,
  INT32_MAX,
  rangeError,
  toBytes,
} from '@edgewise/core/internal';
import type { Codec } from './codec.js';
import { type FrameOptions, maxLengthOf, tooLong } from './frame-limit.js';
import { signed } from './signature.js';

export interface LengthPrefixedOptions extends FrameOptions {
  /** The size of the length field, from 1 to 8. Defaults to 4. */
  readonly bytes?: number | undefined;
  /** Defaults to big, the network's order. */
  readonly endian?: 'big' | 'little' | undefined;
  /** How many bytes of a frame come before the length field. They begin the value. Defaults to 0. */
  readonly offset?: number | undefined;
  /**
   * What to add to the length field to get the number of bytes after it. Defaults to 0. It is negative where
   * the length counts the header too, and positive where more header follows that is not counted.
   */
  readonly adjustment?: number | undefined;
  /** Whether a value is the whole frame, with its length field. A send fills in that field, on a copy. */
  readonly keepLength?: boolean | undefined;
}

/**
 * Frames of bytes that each state their length, as an unsigned integer. A value is a frame without its length
 * field. Strings are sent as UTF-8. After a frame that is too long, the next read gives the one that follows it.
 *
 * @example
 * // PostgreSQL: a byte for the type, then a length that counts itself.
 * const messages = stream.framed(lengthPrefixed({ offset: 1, adjustment: -4 }));
 */
export function lengthPrefixed(options: LengthPrefixedOptions = {}): Codec<Buffer, Uint8Array | string> {
  const { bytes: size = 4, endian = 'big', offset = 0, adjustment = 0 } = checkObject('options', options);
  const { keepLength = false } = options;
  checkInteger('bytes', size, 1, 8);
  checkChoice('endian', endian, ['big', 'little']);
  checkInteger('offset', offset, 0, INT32_MAX);
  checkInteger('adjustment', adjustment, -Math.min(256 ** size - 1, INT32_MAX), INT32_MAX);
  checkBoolean('keepLength', keepLength);
  const header = offset + size;
  const maxLength = Math.min(maxLengthOf(options), offset + 256 ** size - 1 + adjustment);
  /** Where each digit of the length is, from the most significant down. */
  const digits = Array.from({ length: size }, (_, i) => offset + (endian === 'big' ? i : size - 1 - i));
  /** Where the bytes after the length field begin in a value. */
  const bodyAt = keepLength ? header : offset;
  const shortest = bodyAt + Math.max(adjustment, 0);

  return {
    decoder() {
      // How many bytes of a frame that was too long are yet to be dropped, and at what position they begin. If
      // another reader has moved the input from that position, nothing more is dropped.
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
        if (end - start < header) return WOULD_BLOCK;
        let stated = 0;
        for (let i = 0; i < size; i++) stated = stated * 256 + buffer[start + digits[i]];
        const body = stated + adjustment;
        if (body < 0) throw tooShort(stated, input.position, adjustment);
        if (offset + body > maxLength) {
          dropping = header + body;
          droppingAt = input.position;
          throw tooLong(`The frame of ${offset + body} bytes at byte ${input.position}`, maxLength);
        }
        if (end - start < header + body) return WOULD_BLOCK;
        if (keepLength) return input.take(header + body);
        if (offset > 0) {
          const frame = input.take(header + body);
          return Buffer.concat([frame.subarray(0, offset), frame.subarray(header)]);
        }
        input.consume(size);
        return input.take(body);
      };
    },
    encoder: () =>
      signed(['lengthPrefixed', size, endian, offset, adjustment, keepLength, maxLength], (value) => {
        const bytes = toBytes('value', value);
        if (bytes.length < shortest)
          throw rangeError('value', `at least the ${shortest} bytes of a header`, value);
        const body = bytes.length - bodyAt;
        if (offset + body > maxLength) throw tooLong(`The frame of ${offset + body} bytes`, maxLength);
        const frame = Buffer.allocUnsafe(header + body);
        // Copying the whole value at this offset puts its body where it belongs. The header is written afterwards.
        frame.set(bytes, header - bodyAt);
        if (offset > 0) frame.set(bytes.subarray(0, offset));
        for (let i = size - 1, rest = body - adjustment; i >= 0; i--, rest = Math.floor(rest / 256)) {
          frame[digits[i]] = rest % 256;
        }
        return frame;
      }),
  };
}

function tooShort(stated: number, position: number, adjustment: number): Error {
  const message = `The frame at byte ${position} states a length of ${stated}, which an adjustment of ${adjustment} makes negative`;
  return codedError('ERR_FRAME_TOO_SHORT', message);
}
