import { WOULD_BLOCK } from '@edgewise/core';
import { checkBoolean, checkObject, rangeError, toBytes } from '@edgewise/core/internal';
import type { Codec, CodecInput } from './codec.js';
import { type FrameOptions, maxLengthOf, tooLong } from './frame-limit.js';
import { mayHaveAt, Scanner } from './scanner.js';
import { signed } from './signature.js';

export interface DelimitedOptions extends FrameOptions {
  /** Whether bytes after the last separator are a frame. By default they are `ERR_FRAME_TRUNCATED`. */
  readonly allowUnterminated?: boolean | undefined;
}

/**
 * Frames of bytes that each end with `separator`, which is not part of the value. Strings are sent as UTF-8.
 * After a frame that is too long, the next read gives the one that follows it.
 *
 * @example
 * for await (const path of stdin().framed(delimited('\0'))) console.log(path.toString());
 */
export function delimited(
  separator: Uint8Array | string,
  options: DelimitedOptions = {},
): Codec<Buffer, Uint8Array | string> {
  const end = Buffer.from(toBytes('separator', separator));
  if (end.length === 0) throw rangeError('separator', 'at least one byte long', separator);
  const { allowUnterminated = false } = checkObject('options', options);
  checkBoolean('allowUnterminated', allowUnterminated);
  const maxLength = maxLengthOf(options);

  /** The least that a frame can measure whose separator has not all arrived. */
  function leastLength(input: CodecInput): number {
    const available = input.end - input.start;
    if (input.ended || available <= maxLength) return available;
    let length = Math.max(available - end.length + 1, 0);
    while (!mayHaveAt(input, length, end)) length++;
    return length;
  }

  return {
    decoder() {
      const scanner = new Scanner(end, 1);
      return (input) => {
        const found = scanner.find(input);
        if (scanner.dropping) return WOULD_BLOCK;
        const length = found >= 0 ? found : leastLength(input);
        if (length > maxLength) {
          scanner.drop(input);
          throw tooLong(`The frame at byte ${input.position}`, maxLength);
        }
        if (found < 0 && !(allowUnterminated && input.ended && length > 0)) return WOULD_BLOCK;
        const frame = input.take(length);
        if (found >= 0) input.consume(end.length);
        return frame;
      };
    },
    encoder: () =>
      signed(['delimited', maxLength, ...end], (value) => {
        const bytes = toBytes('value', value);
        if (bytes.length > maxLength) throw tooLong('The frame', maxLength);
        const frame = Buffer.concat([bytes, end]);
        // The end of the value and the start of the separator can also make a separator.
        if (frame.indexOf(end) < bytes.length) throw rangeError('value', 'free of the separator', value);
        return frame;
      }),
  };
}
