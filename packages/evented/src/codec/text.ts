import { WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { checkChoice, checkObject, checkString, codedError } from '@edgewise/core/internal';
import { readMark } from './byte-order-mark.js';
import { type Charset, charsetOf, type LenientDecoder, LONGEST_CHARACTER } from './charset.js';
import type { Codec, CodecInput } from './codec.js';

export interface TextOptions {
  /** What bytes that are invalid in the encoding become: an error, which is the default, or U+FFFD. */
  readonly invalid?: 'error' | 'replace' | undefined;
}

const LARGEST_PIECE = 1024 * 1024;

export function replaces({ invalid = 'error' }: TextOptions): boolean {
  return checkChoice('invalid', invalid, ['error', 'replace']) === 'replace';
}

export function invalidText(line: number, { name }: Charset): Error {
  const message = `Line ${line} is not valid ${name}; set the encoding, or set invalid to 'replace'`;
  return Object.assign(codedError('ERR_ENCODING_INVALID_ENCODED_DATA', message), { line });
}

/**
 * Text in pieces as it arrives, never cut inside a character. A byte-order mark at the start is dropped,
 * and overrides the encoding.
 *
 * @param encoding Any that `TextDecoder` knows, except ISO-2022-JP.
 */
export function text(encoding = 'utf-8', options: TextOptions = {}): Codec<string> {
  const chosen = charsetOf(encoding);
  const replace = replaces(checkObject('options', options));
  return {
    decoder() {
      let pieces: StrictPieces | LenientPieces | undefined;
      return (input) => {
        if (pieces === undefined) {
          const charset = readMark(input, chosen);
          if (charset === undefined) return WOULD_BLOCK;
          pieces = replace ? new LenientPieces(charset) : new StrictPieces(charset);
        }
        return pieces.next(input);
      };
    },
    encoder: () => (value) => chosen.encode(checkString('value', value)),
  };
}

class LenientPieces {
  readonly #decode: LenientDecoder;

  constructor(charset: Charset) {
    this.#decode = charset.lenient();
  }

  next(input: CodecInput): string | WouldBlock {
    const bytes = input.take(Math.min(input.end - input.start, LARGEST_PIECE));
    return this.#decode(bytes, !input.ended || input.start < input.end) || WOULD_BLOCK;
  }
}

function count(text: string, character: string): number {
  let found = 0;
  for (let at = text.indexOf(character); at >= 0; at = text.indexOf(character, at + 1)) found++;
  return found;
}

/** Gives all the text before an invalid byte, and only then fails. */
class StrictPieces {
  readonly #charset: Charset;
  #lfs = 0;
  /** With `#lfs`, this gives the number of the line for an error. CRs count only in text that has had no LF. */
  #crs = 0;
  /** The most bytes to try at once. It halves to close in on an invalid byte, and doubles again after. */
  #pieceLimit = LARGEST_PIECE;

  constructor(charset: Charset) {
    this.#charset = charset;
  }

  next(input: CodecInput): string | WouldBlock {
    const charset = this.#charset;
    const bytes = input.buffer.subarray(input.start, input.end);
    if (bytes.length === 0) return WOULD_BLOCK;
    for (let size = Math.min(bytes.length, this.#pieceLimit); ; size = this.#pieceLimit) {
      // The bytes may stop inside a character. If they are valid, dropping up to three of them makes them decode.
      for (let length = size; length > Math.max(size - LONGEST_CHARACTER, 0); length--) {
        const piece = charset.decode(bytes.subarray(0, length));
        if (piece === undefined) continue;
        input.consume(length);
        this.#pieceLimit = Math.min(2 * this.#pieceLimit, LARGEST_PIECE);
        this.#lfs += count(piece, '\n');
        if (this.#lfs === 0) this.#crs += count(piece, '\r');
        return piece;
      }
      if (size <= LONGEST_CHARACTER) break;
      this.#pieceLimit = Math.max(size >> 1, LONGEST_CHARACTER);
    }
    const cutOff = bytes.length < LONGEST_CHARACTER && charset.lenient()(bytes, true) === '';
    if (cutOff && !input.ended) return WOULD_BLOCK;
    input.consume(Math.min(charset.lf.length, bytes.length));
    throw invalidText((this.#lfs || this.#crs) + 1, charset);
  }
}
