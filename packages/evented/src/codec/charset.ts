import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { checkString, rangeError } from '@edgewise/core/internal';

// As a literal, this character would make V8 keep the whole bundle's text at two bytes for each character.
const REPLACEMENT = String.fromCharCode(0xfffd);

/** Decodes with U+FFFD for what is invalid. While `more` is true it holds back a character that is cut off. */
export type LenientDecoder = (bytes: Buffer, more: boolean) => string;

/** A character encoding that has no state between characters. */
export interface Charset {
  readonly name: string;
  /** The bytes of LF and of CR. Each is one code unit, and no other character contains that unit. */
  readonly lf: Buffer;
  readonly cr: Buffer;
  /** The text, or undefined unless the bytes are whole, valid characters. */
  decode(bytes: Buffer): string | undefined;
  lenient(): LenientDecoder;
  /** Throws if this encoding lacks a character. The result may be a string, which is sent as UTF-8. */
  encode(text: string): Buffer | string;
}

export const LONGEST_CHARACTER = 4;

const BYTE_UNITS = { lf: Buffer.from('\n'), cr: Buffer.from('\r') };

function unwritable(name: string, character: string, text: string): RangeError {
  const point = (character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0');
  return rangeError('value', `free of U+${point}, which cannot be written in ${name}`, text);
}

function refuse(pattern: RegExp, name: string, text: string): string {
  const match = pattern.exec(text);
  if (match) throw unwritable(name, match[0], text);
  return text;
}

// Node 20 has `isWellFormed`, which takes no time on Latin-1 text, but the declarations for ES2023 lack it.
function refuseLoneSurrogate(name: string, text: string): string {
  const wellFormed = (text as string & { isWellFormed(): boolean }).isWellFormed();
  return wellFormed ? text : refuse(/\p{Surrogate}/u, name, text);
}

// Every call passes `stream: true`. Without it, some versions of Node decode windows-1252 as ISO-8859-1.
function streaming(name: string, fatal: boolean): LenientDecoder {
  const decoder = new TextDecoder(name, { fatal, ignoreBOM: true });
  return (bytes, more) => decoder.decode(bytes, { stream: true }) + (more ? '' : decoder.decode());
}

/**
 * A lenient decoder that keeps the bytes of an unfinished character itself, and never leaves them in the TextDecoder.
 * Node's TextDecoder sizes its output by the new bytes alone, and throws if bytes of GB18030 or EUC-JP that it has
 * kept prove invalid and need more room.
 */
function restarting(name: string): LenientDecoder {
  const decoder = new TextDecoder(name, { ignoreBOM: true });
  const split = (bytes: Buffer) => [decoder.decode(bytes, { stream: true }), decoder.decode()];
  let held: Buffer | undefined;
  return (chunk, more) => {
    const bytes = held ? Buffer.concat([held, chunk]) : chunk;
    held = undefined;
    const [text, cut] = split(bytes);
    if (!more || cut === '') return text + cut;
    const starts = Array.from({ length: LONGEST_CHARACTER - 1 }, (_, i) => bytes.length - 1 - i).filter(
      (at) => at >= 0 && split(bytes.subarray(at))[0] === '',
    );
    // A trail byte can have the value of a lead byte, so each possible start of the unfinished character is tested by
    // decoding all that comes before it. No start passes after an invalid pair of EUC-JP, which is one U+FFFD at the
    // end of the input and two elsewhere. The earliest start is then taken.
    const start = starts.find((at) => split(bytes.subarray(0, at)).join('') === text) ?? starts.at(-1);
    held = Buffer.from(bytes.subarray(start ?? bytes.length));
    return text;
  };
}

function decoding(name: string): Pick<Charset, 'name' | 'decode' | 'lenient'> {
  let strict: LenientDecoder | undefined;
  return {
    name,
    decode(bytes) {
      strict ??= streaming(name, true);
      try {
        return strict(bytes, false);
      } catch {
        // The decoder may still hold a part of the bad character, so the next call makes a new one.
        strict = undefined;
        return undefined;
      }
    },
    lenient: () => streaming(name, false),
  };
}

export const UTF_8: Charset = {
  ...BYTE_UNITS,
  ...decoding('utf-8'),
  decode: (bytes) => (isUtf8(bytes) ? bytes.toString() : undefined),
  encode: (text) => refuseLoneSurrogate('utf-8', text),
};

function utf16(name: string, order: (littleEndian: Buffer) => Buffer): Charset {
  const encode = (text: string) => order(Buffer.from(refuseLoneSurrogate(name, text), 'utf16le'));
  return { ...decoding(name), lf: encode('\n'), cr: encode('\r'), encode };
}

export const UTF_16LE = utf16('utf-16le', (bytes) => bytes);
export const UTF_16BE = utf16('utf-16be', (bytes) => bytes.swap16());

const LATIN_1: Charset = {
  ...BYTE_UNITS,
  name: 'latin1',
  decode: (bytes) => bytes.toString('latin1'),
  lenient: () => (bytes) => bytes.toString('latin1'),
  encode: (text) => Buffer.from(refuse(/[\u0100-\u{10ffff}]/u, 'latin1', text), 'latin1'),
};

const ASCII: Charset = {
  ...BYTE_UNITS,
  name: 'ascii',
  decode: (bytes) => (isAscii(bytes) ? bytes.toString('latin1') : undefined),
  lenient: () => (bytes) => bytes.toString('latin1').replace(/\P{ASCII}/gu, REPLACEMENT),
  encode: (text) => refuse(/\P{ASCII}/u, 'ascii', text),
};

/** Node has no encoder for a code page, so this inverts the decoder, for characters of one and two bytes. */
function invert(name: string): Map<string, number> {
  const decode = streaming(name, false);
  const codes = new Map<string, number>();
  const learn = (code: number, ...bytes: number[]) => {
    const text = decode(Buffer.from(bytes), false);
    if ([...text].length === 1 && text !== REPLACEMENT && !codes.has(text)) codes.set(text, code);
  };
  for (let lead = 0; lead < 256; lead++) {
    if (streaming(name, false)(Buffer.of(lead), true) !== '') learn(lead, lead);
    else for (let trail = 0x40; trail < 256; trail++) learn((lead << 8) | trail, lead, trail);
  }
  return codes;
}

function codePage(name: string): Charset {
  let codes: Map<string, number> | undefined;
  return {
    ...BYTE_UNITS,
    ...decoding(name),
    lenient: () => restarting(name),
    encode(text) {
      codes ??= invert(name);
      const bytes = Buffer.allocUnsafe(2 * text.length);
      let length = 0;
      for (const character of text) {
        const code = codes.get(character);
        if (code === undefined) throw unwritable(name, character, text);
        if (code > 0xff) bytes[length++] = code >> 8;
        bytes[length++] = code;
      }
      return bytes.subarray(0, length);
    },
  };
}

// TextDecoder takes "latin1" and "ascii" for windows-1252. Here they mean what they mean to Buffer.
const charsets = new Map<string, Charset>([
  ['utf-8', UTF_8],
  ['utf-16le', UTF_16LE],
  ['utf16le', UTF_16LE],
  ['utf-16be', UTF_16BE],
  ['utf16be', UTF_16BE],
  ['latin1', LATIN_1],
  ['iso-8859-1', LATIN_1],
  ['ascii', ASCII],
  ['us-ascii', ASCII],
]);

export function charsetOf(encoding: string): Charset {
  const known = charsets.get(checkString('encoding', encoding).toLowerCase());
  if (known) return known;
  let name: string;
  try {
    name = new TextDecoder(encoding).encoding;
  } catch {
    throw rangeError('encoding', 'one that TextDecoder knows, such as "utf-8" or "windows-1252"', encoding);
  }
  if (name === 'iso-2022-jp') throw rangeError('encoding', 'one without shift states', encoding);
  const charset = charsets.get(name) ?? codePage(name);
  charsets.set(name, charset);
  return charset;
}
