import assert from 'node:assert/strict';
import { jsonLines, lines, pipe, text, WOULD_BLOCK } from '@edgewise/evented';
import fc from 'fast-check';
import { suite } from '../harness/suite.ts';
import {
  BOM,
  check,
  cut,
  decode,
  encode,
  failure,
  INVALID,
  joinPieces,
  RUNS,
  raw,
  sizes,
  TOO_LONG,
  utf16be,
  utf16le,
} from './codec-fixtures.ts';
import { streamOf } from './stream-fixtures.ts';

const test = suite('line ends');

const LOOKAHEAD = 64 * 1024;

test('text whose lines end with CR gives the same values and errors as with LF', async () => {
  const property = fc.asyncProperty(
    fc.array(fc.constantFrom('\n', '\n', '1', '22', '[', 'é', '\u0d0a', '\u0a0d'), {
      maxLength: 30,
      size: 'max',
    }),
    fc.constantFrom(
      Buffer.from,
      (all) => utf16le(BOM + all),
      (all) => utf16be(BOM + all),
    ),
    fc.constantFrom(lines, jsonLines),
    fc.constantFrom(0, 2, 4, 1000),
    sizes,
    async (parts, toBytes, codec, maxLength, lengths) => {
      const all = parts.join('');
      const expected = await decode(codec({ maxLength }), [toBytes(all)]);
      for (const [ending, crEndsLine] of [
        ['\r', undefined],
        ['\r', true],
        ['\r\n', true],
        ['\n', true],
      ]) {
        const chunks = cut(toBytes(all.replaceAll('\n', ending)), lengths);
        assert.deepEqual(await decode(codec({ maxLength, crEndsLine }), chunks), expected);
      }
    },
  );
  await fc.assert(property, RUNS);
  await check(text(), raw('a\rb\r\xff'), ['a\rb\r', failure(INVALID, 3)], joinPieces);
});

test('a CR inside text that has LF stays, also in its first and last line', async () => {
  await check(lines(), '10%\r20%\rdone\na\rb', ['10%\r20%\rdone', 'a\rb']);
  await check(lines({ maxLength: 4 }), '10%\r20%\rdone\nnext\n', [failure(TOO_LONG, 1), 'next']);
  await check(lines({ crEndsLine: false }), 'a\rb', ['a\rb']);
  const long = `a\r${'b'.repeat(2 * LOOKAHEAD)}`;
  assert.deepEqual(await decode(lines(), [`${long}\n`]), [long]);
});

test('CR text that is longer than maxLength is read before it ends, however it is cut', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const written = writer.write('line\r'.repeat(LOOKAHEAD / 4));
  assert.equal(await reader.framed(lines({ maxLength: 10 })).receive(), 'line');
  await Promise.all([reader.readExact(LOOKAHEAD), written.then(() => writer.close())]);

  for (const [gap, expected] of [
    [LOOKAHEAD - 1, [failure(TOO_LONG, 1), 'c']],
    [LOOKAHEAD, ['a', failure(TOO_LONG, 2), 'c']],
  ]) {
    const bytes = raw(`a\r${'b'.repeat(gap)}\nc`);
    for (const lengths of [[bytes.length], [1, LOOKAHEAD, 1, 1, 1]]) {
      assert.deepEqual(await decode(lines({ maxLength: 4 }), cut(bytes, lengths)), expected);
    }
  }
});

test('with crEndsLine a live stream gives each line at its CR, and a late LF makes no line', async ({
  use,
}) => {
  const [reader, writer] = pipe().map(use);
  const framed = reader.framed(lines({ crEndsLine: true }));
  await writer.write('OK\r');
  assert.equal(await framed.receive(), 'OK');
  await writer.write('\n');
  assert.equal(framed.tryReceive(), WOULD_BLOCK);
  await writer.write('\nRING\r');
  assert.deepEqual([await framed.receive(), await framed.receive()], ['', 'RING']);
  assert.throws(() => encode(lines({ crEndsLine: true }), ['a\rb']), { message: /single line/ });
});

test('with crEndsLine a raw read begins after the whole of a CRLF', async () => {
  const stream = streamOf('4\r\nbody');
  assert.equal(await stream.framed(lines({ crEndsLine: true })).receive(), '4');
  assert.equal(String(await stream.readToEnd()), 'body');
});

test.run();
