import { WOULD_BLOCK } from '@edgewise/core';
import { typeError } from '@edgewise/core/internal';
import type { Codec } from './codec.js';
import { copying } from './copying.js';
import { LineDecoder } from './line-decoder.js';
import { type LinesOptions, lineEncoder, lineFormatOf } from './lines.js';

/**
 * One JSON value on each line, read as `lines` reads them. Blank lines are skipped. A line that is not JSON
 * is a `SyntaxError` with code `ERR_INVALID_JSON`, and the next read gives the value after it.
 *
 * The type parameters are a promise that you make: nothing checks the values against them.
 */
export function jsonLines<In = unknown, Out = In>(options: LinesOptions = {}): Codec<In, Out> {
  const format = lineFormatOf(options);
  return {
    decoder() {
      const decoder = new LineDecoder(format);
      return copying((input) => {
        for (let line = decoder.next(input); line !== WOULD_BLOCK; line = decoder.next(input)) {
          // This also drops the byte-order mark of a file that was appended to another.
          const json = line.trim();
          if (json !== '') return parse(json, decoder.line) as In;
        }
        return WOULD_BLOCK;
      });
    },
    encoder() {
      const encode = lineEncoder(format);
      return (value) => {
        const json: string | undefined = JSON.stringify(value);
        if (json !== undefined && (json !== 'null' || value === null)) return encode(json);
        throw typeError('value', 'something that JSON can represent', value);
      };
    },
  };
}

function parse(json: string, line: number): unknown {
  try {
    return JSON.parse(json);
  } catch (cause) {
    const error = new SyntaxError(`Line ${line} is not valid JSON: ${(cause as Error).message}`, { cause });
    throw Object.assign(error, { code: 'ERR_INVALID_JSON', line });
  }
}
