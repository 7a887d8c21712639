import { WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import {
  checkBoolean,
  checkFunction,
  checkLimit,
  codedError,
  codeOf,
  typeError,
} from '@edgewise/core/internal';
import type { Codec, CodecInput } from './codec.js';
import { copying } from './copying.js';
import { restoreIntegers, stringifyIntegers } from './json-bigint.js';
import { depthAtEnd, nestsDeeper } from './json-nesting.js';
import { LineDecoder, type LineError } from './line-decoder.js';
import { type LinesOptions, lineEncoder, lineFormatOf } from './lines.js';
import { signatureOf, signed } from './signature.js';

export interface JsonLinesOptions extends LinesOptions {
  /**
   * Keeps large integers exact. One that is not a safe integer is received as a bigint, and a bigint is sent as
   * a number. A number with a fraction or an exponent stays a number. More than 1,000 digits are
   * `ERR_OUT_OF_RANGE`.
   */
  readonly bigint?: boolean | undefined;
  /** How deep arrays and objects may nest, in both directions. Defaults to 1,000. */
  readonly maxDepth?: number | undefined;
  /** Is given the error of each bad line, which is then skipped. If it throws, the read fails with that. */
  readonly onBadLine?: ((error: LineError) => void) | undefined;
}

/**
 * One JSON value on each line, read as `lines` reads them. Blank lines are skipped. A line that is not JSON
 * is a `SyntaxError` with code `ERR_INVALID_JSON`, and the next read gives the value after it.
 *
 * A send of `undefined`, a function, `NaN` or an infinity is refused. Inside an object or an array, the rules of
 * `JSON.stringify` apply to them.
 *
 * The type parameters are a promise that you make: nothing checks the values against them.
 */
export function jsonLines<In = unknown, Out = In>(options: JsonLinesOptions = {}): Codec<In, Out> {
  const format = lineFormatOf(options);
  const { bigint = false, maxDepth = 1000, onBadLine } = options;
  checkBoolean('bigint', bigint);
  checkLimit('maxDepth', maxDepth, 0);
  if (onBadLine !== undefined) checkFunction('onBadLine', onBadLine);

  function parse(json: string): In {
    // The depth is checked before parsing, because each level of nesting costs far more memory than other text does.
    if (nestsDeeper(json, maxDepth)) throw tooDeep('it', maxDepth);
    const value = JSON.parse(json);
    return bigint ? (restoreIntegers(json, value) as In) : value;
  }

  function decode(decoder: LineDecoder, input: CodecInput): In | WouldBlock {
    for (let text = decoder.next(input); text !== WOULD_BLOCK; text = decoder.next(input)) {
      // This also drops the byte-order mark of a file that was appended to another.
      const json = text.trim();
      try {
        if (json !== '') return parse(json);
      } catch (cause) {
        throw badLine(cause as Error, decoder.line, text);
      }
    }
    return WOULD_BLOCK;
  }

  function decodeOrSkip(decoder: LineDecoder, input: CodecInput): In | WouldBlock {
    // This returns after each bad line that it has consumed, and is then called again. A flood of bad lines therefore
    // cannot keep the event loop from turning.
    for (const { position } = input; input.position === position; ) {
      try {
        return decode(decoder, input);
      } catch (error) {
        if (!Object.hasOwn(error as Error, 'line')) throw error;
        onBadLine?.(error as LineError);
      }
    }
    return WOULD_BLOCK;
  }

  return {
    decoder() {
      const decoder = new LineDecoder(format);
      const next = onBadLine ? decodeOrSkip : decode;
      return copying((input) => next(decoder, input));
    },
    encoder() {
      const encode = lineEncoder(format);
      return signed<Out>(['jsonLines', bigint, maxDepth, signatureOf(encode)], (value) => {
        const json: string | undefined = bigint ? stringifyIntegers(value) : JSON.stringify(value);
        if (json === undefined || (json === 'null' && value !== null)) {
          throw typeError('value', 'something that JSON can represent', value);
        }
        if (nestsDeeper(json, maxDepth)) throw tooDeep('The value', maxDepth);
        return encode(json);
      });
    },
  };
}

function tooDeep(subject: string, maxDepth: number): Error {
  return codedError('ERR_JSON_TOO_DEEP', `${subject} nests deeper than maxDepth, which is ${maxDepth}`);
}

const SEVERAL_LINES =
  'The line ends inside an array or object, so it is cut short or the JSON spans several lines. jsonLines needs ' +
  'one whole value on each line: read a pretty-printed file with JSON.parse, or convert it with `jq -c`';

function badLine(cause: Error, line: number, text: string): LineError {
  const code = codeOf(cause);
  if (typeof code === 'string') {
    return Object.assign(new Error(`Line ${line} is refused: ${cause.message}`), { code, line, text });
  }
  const hint = depthAtEnd(text) > 0 ? `. ${SEVERAL_LINES}` : '';
  const error = new SyntaxError(`Line ${line} is not valid JSON: ${cause.message}${hint}`, { cause });
  return Object.assign(error, { code: 'ERR_INVALID_JSON', line, text });
}
