import { checkBoolean, checkChoice, checkObject, checkString, rangeError } from '@edgewise/core/internal';
import { startsWithMark } from './byte-order-mark.js';
import { charsetOf } from './charset.js';
import type { Codec, Encoder } from './codec.js';
import { copying } from './copying.js';
import { type FrameOptions, maxLengthOf, tooLong } from './frame-limit.js';
import { LineDecoder, type LineFormat } from './line-decoder.js';
import { signed } from './signature.js';
import { replaces, type TextOptions } from './text.js';

export interface LinesOptions extends FrameOptions, TextOptions {
  /**
   * Any that `TextDecoder` knows, except ISO-2022-JP. Defaults to UTF-8. A byte-order mark overrides it, and that of
   * UTF-32 is refused with `ERR_ENCODING_NOT_SUPPORTED`. No mark is sent. In EUC-JP and GB18030, characters of more
   * than two bytes can be received but not sent.
   */
  readonly encoding?: string | undefined;
  /** What ends a line that is sent. Defaults to LF. Either is accepted in what is received. */
  readonly newline?: '\n' | '\r\n' | undefined;
  /**
   * Whether a CR alone ends a line that is received. By default it does only in text without LF, which is known
   * at the end of input, or once the first line has passed `maxLength` and its first CR is 64 KiB back.
   *
   * With `true` a line is handed out as soon as its CR arrives, and CRLF is still one ending. If that LF
   * arrives later than the CR, it is this codec's next read that skips it.
   */
  readonly crEndsLine?: boolean | undefined;
}

const CR = 0x0d;

type Format = LineFormat & { readonly newline: string };

/**
 * Lines of text, without their LF or CRLF, or their CR in text that has no LF. The last needs no ending. A line
 * that is too long or invalid is a `LineError`, and the next read gives the line after it.
 *
 * A send is refused if its line contains LF (or CR, with `crEndsLine`), if it ends with CR while `newline` is LF, or if
 * it is the first and begins like a byte-order mark.
 *
 * @example
 * for await (const line of stdin().framed(lines())) console.log(line.length);
 */
export function lines(options: LinesOptions = {}): Codec<string> {
  const format = lineFormatOf(options);
  return {
    decoder() {
      const decoder = new LineDecoder(format);
      return copying((input) => decoder.next(input));
    },
    encoder: () => lineEncoder(format),
  };
}

export function lineFormatOf(options: LinesOptions): Format {
  const { encoding = 'utf-8', newline = '\n', crEndsLine } = checkObject('options', options);
  return {
    charset: charsetOf(encoding),
    replace: replaces(options),
    maxLength: maxLengthOf(options),
    crEndsLine: crEndsLine === undefined ? undefined : checkBoolean('crEndsLine', crEndsLine),
    newline: checkChoice('newline', newline, ['\n', '\r\n']),
  };
}

/** Refuses whatever would not be read back as itself. */
export function lineEncoder({ charset, maxLength, newline, crEndsLine }: Format): Encoder<string> {
  const limit = maxLength + newline.length * charset.lf.length;
  let first = true;
  return signed(['lines', charset.name, maxLength, newline, crEndsLine], (line) => {
    if (checkString('value', line).includes('\n')) throw rangeError('value', 'a single line', line);
    if (crEndsLine && line.includes('\r')) throw rangeError('value', 'a single line', line);
    if (newline === '\n' && line !== '' && line.charCodeAt(line.length - 1) === CR)
      throw rangeError('value', 'free of a final CR', line);
    const frame = charset.encode(line + newline);
    // A UTF-16 unit takes three bytes of UTF-8 at most.
    if (3 * frame.length > limit && Buffer.byteLength(frame) > limit) throw tooLong('The line', maxLength);
    if (first && startsWithMark(typeof frame === 'string' ? Buffer.from(frame.slice(0, 4)) : frame)) {
      throw rangeError('value', 'free of a leading byte-order mark', line);
    }
    first = false;
    return frame;
  });
}
