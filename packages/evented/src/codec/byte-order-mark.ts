import { codedError } from '@edgewise/core/internal';
import { type Charset, UTF_8, UTF_16BE, UTF_16LE } from './charset.js';
import type { CodecInput } from './codec.js';

// The mark of UTF-32LE begins with that of UTF-16LE, so it comes first.
const MARKS: [mark: Buffer, charset: Charset | undefined][] = [
  [Buffer.of(0xff, 0xfe, 0, 0), undefined],
  [Buffer.of(0, 0, 0xfe, 0xff), undefined],
  [Buffer.of(0xef, 0xbb, 0xbf), UTF_8],
  [Buffer.of(0xff, 0xfe), UTF_16LE],
  [Buffer.of(0xfe, 0xff), UTF_16BE],
];

export function startsWithMark(bytes: Buffer): boolean {
  return MARKS.some(([mark]) => mark.equals(bytes.subarray(0, mark.length)));
}

/**
 * Consumes the byte-order mark, if there is one, and returns its encoding or else `chosen`. Returns
 * undefined while the input is too short to tell.
 */
export function readMark(input: CodecInput, chosen: Charset): Charset | undefined {
  const { buffer, start, end } = input;
  for (const [mark, charset] of MARKS) {
    let same = 0;
    while (same < mark.length && start + same < end && buffer[start + same] === mark[same]) same++;
    if (same < mark.length) {
      if (start + same === end && !input.ended) return undefined;
      continue;
    }
    if (charset === undefined) {
      throw codedError('ERR_ENCODING_NOT_SUPPORTED', 'The input is marked as UTF-32; convert it to UTF-8');
    }
    input.consume(mark.length);
    return charset;
  }
  return chosen;
}
