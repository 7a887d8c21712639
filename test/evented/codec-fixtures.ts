import assert from 'node:assert/strict';
import fc from 'fast-check';
import { streamOf } from './stream-fixtures.ts';

export const INVALID = 'ERR_ENCODING_INVALID_ENCODED_DATA';
export const TOO_LONG = 'ERR_FRAME_TOO_LONG';
export const TRUNCATED = 'ERR_FRAME_TRUNCATED';
export const BOM = '\ufeff';

export const raw = (string) => Buffer.from(string, 'latin1');
export const utf16le = (string) => Buffer.from(string, 'utf16le');
export const utf16be = (string) => utf16le(string).swap16();
export const failure = (code, line = undefined) => ({ code, line });

/** Every value and error, in order, reading on after each bad frame. */
export async function decode(codec, chunks) {
  using framed = streamOf(...chunks).framed(codec);
  const results = [];
  while (results.at(-1)?.code !== TRUNCATED) {
    try {
      results.push(await framed.receive());
    } catch (error) {
      if (error.code === 'ERR_END_OF_STREAM') break;
      assert.ok(
        [INVALID, TOO_LONG, TRUNCATED, 'ERR_INVALID_JSON', 'ERR_JSON_TOO_DEEP'].includes(error.code),
        error,
      );
      if (error.line) assert.match(error.message, new RegExp(`^Line ${error.line} `));
      results.push(failure(error.code, error.line));
    }
  }
  return results;
}

/** Where `text` cuts its pieces is not part of the result. */
export const joinPieces = (results) =>
  results.flatMap((each) => (typeof each === 'string' ? [...each] : each));

/** Decodes the input whole and a byte at a time. */
export async function check(codec, input, expected, normalize = (results) => results) {
  const bytes = Buffer.from(input);
  for (const chunks of [[bytes], [...bytes].map((byte) => [byte])]) {
    assert.deepEqual(normalize(await decode(codec, chunks)), normalize(expected));
  }
}

export function encode(codec, values) {
  const encoder = codec.encoder();
  return Buffer.concat(values.map((value) => Buffer.from(encoder(value))));
}

export const RUNS = {
  seed: Number(process.env.TEST_SEED ?? 4),
  numRuns: Number(process.env.TEST_RUNS ?? 60),
};
export const sizes = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 });

export function cut(bytes, lengths) {
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunks.at(-1).length) {
    chunks.push(bytes.subarray(at, at + lengths[chunks.length % lengths.length]));
  }
  return chunks;
}
