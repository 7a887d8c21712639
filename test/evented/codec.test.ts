import assert from 'node:assert/strict';
import {
  ByteStream,
  delimited,
  END,
  jsonLines,
  lengthPrefixed,
  lines,
  pipe,
  text,
  WOULD_BLOCK,
} from '@edgewise/evented';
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
  TRUNCATED,
  utf16be,
  utf16le,
} from './codec-fixtures.ts';
import { collect, readySource, streamOf } from './stream-fixtures.ts';

const test = suite('codecs');

test('lines are the same however people write them', async () => {
  const expected = ['one', '', 'tw\ro é€😀 \u0a0d\u0100\u0a00', `${BOM}three`];
  for (const newline of ['\n', '\r\n']) {
    for (const last of [newline, '']) {
      const clean = expected.join(newline) + last;
      for (const input of [clean, BOM + clean, utf16le(BOM + clean), utf16be(BOM + clean)]) {
        await check(lines(), input, expected);
      }
    }
  }
  for (const input of ['', BOM, utf16le(BOM)]) await check(lines(), input, []);
  await check(lines(), '\n', ['']);
  await check(lines(), `${BOM}é\n`.repeat(20), ['é', ...Array(19).fill(`${BOM}é`)]);
  await assert.rejects(streamOf(raw('\xff\xfe\0\0a\0\0\0')).framed(lines()).receive(), { message: /UTF-32/ });
});

test('other encodings go both ways, and a byte-order mark overrides them', async () => {
  for (const [encoding, line, bytes] of [
    ['latin1', 'é\x80', raw('\xe9\x80\n')],
    ['windows-1252', 'é€', raw('\xe9\x80\n')],
    ['KOI8-R', 'да', raw('\xc4\xc1\n')],
    ['shift_jis', 'a表', raw('a\x95\x5c\n')],
    ['gbk', '中', raw('\xd6\xd0\n')],
    ['utf16le', 'a😀', utf16le('a😀\n')],
    ['utf-16be', 'a😀', utf16be('a😀\n')],
    ['ascii', 'a', raw('a\n')],
  ]) {
    await check(lines({ encoding }), bytes, [line]);
    await check(text(encoding), bytes, [`${line}\n`], joinPieces);
    await check(lines({ encoding }), `${BOM}é`, ['é']);
    assert.deepEqual(encode(lines({ encoding }), [line]), bytes);
  }
});

test('invalid bytes name their line, after the lines before and before those after', async () => {
  const good = Array(50).fill('good');
  const input = raw(`${good.join('\n')}\nb\xe9d\nnext\n\xe2\x82`);
  await check(lines(), input, [...good, failure(INVALID, 51), 'next', failure(INVALID, 53)]);
  await check(lines({ invalid: 'replace' }), input, [...good, 'b\ufffdd', 'next', '\ufffd']);
  await check(lines({ encoding: 'ascii' }), 'a\né', ['a', failure(INVALID, 2)]);
  await check(lines(), utf16le(`${BOM}a\n\ud800\nb`), ['a', failure(INVALID, 2), 'b']);
  await check(text(), raw('a\nb\xffc'), ['a\nb', failure(INVALID, 2), 'c'], joinPieces);
  await check(text('utf-8', { invalid: 'replace' }), raw('a\xffb\xe2\x82'), ['a\ufffdb\ufffd'], joinPieces);
});

test('a batch ends before a bad frame, whose error comes next', async () => {
  const batches = streamOf('1\n2\n{\n3\n').framed(jsonLines()).batches();
  assert.deepEqual((await batches.next()).value, [1, 2]);
  await assert.rejects(batches.next(), { name: 'SyntaxError', code: 'ERR_INVALID_JSON', line: 3 });
  assert.deepEqual(await collect(batches), [[3]]);
});

test('jsonLines skips blank lines, but counts them', async () => {
  const input = `${BOM}{"a":1}\r\n\r\n \t\nnull\n${BOM}0\nnope\n"é"`;
  await check(jsonLines(), input, [{ a: 1 }, null, 0, failure('ERR_INVALID_JSON', 6), 'é']);
});

test('maxLength counts the bytes of a frame without its ending', async () => {
  const long = (line) => failure(TOO_LONG, line);
  await check(lines({ maxLength: 3 }), 'abc\r\nabcd\né€\nabc\nabc\r\r\nabcd', [
    'abc',
    long(2),
    long(3),
    'abc',
    long(5),
    long(6),
  ]);
  await check(lines({ maxLength: 4 }), utf16be(`${BOM}ab\r\nabc\nd`), ['ab', long(2), 'd']);
  await check(delimited('--', { maxLength: 2 }), 'ab--a-b--c--', [raw('ab'), long(), raw('c')]);
  await check(lengthPrefixed({ bytes: 1, maxLength: 2 }), '\x02ab\x03abc\x01d', [
    raw('ab'),
    long(),
    raw('d'),
  ]);
});

test('a frame that is too long is refused before the rest of it comes', async ({ use }) => {
  for (const [codec, input] of [
    [lines({ maxLength: 3 }), 'abcd'],
    [jsonLines({ maxLength: 3 }), '1234'],
    [delimited('<end>', { maxLength: 3 }), 'abcd'],
    [lengthPrefixed(), Buffer.of(1, 0, 0, 1)],
    [lengthPrefixed({ bytes: 8 }), Buffer.alloc(8, 255)],
  ]) {
    const [reader, writer] = pipe().map(use);
    await writer.write(input);
    await assert.rejects(reader.framed(codec).receive(), { code: TOO_LONG, message: /maxLength/ });
    await writer.end();
    assert.deepEqual(await reader.readToEnd(), Buffer.from(input));
  }
});

test('input that ends inside a binary frame is an error, and can still be read', async () => {
  await check(lengthPrefixed(), '\0\0\0\0\0\0', [raw(''), failure(TRUNCATED)]);
  await check(lengthPrefixed({ bytes: 2, endian: 'little' }), '\x01\0a\x02\0b', [
    raw('a'),
    failure(TRUNCATED),
  ]);
  await check(delimited(',', { allowUnterminated: true }), 'a,,b', [raw('a'), raw(''), raw('b')]);
  const stream = streamOf('a,b');
  await assert.rejects(collect(stream.framed(delimited(','))), { code: TRUNCATED });
  assert.equal(String(await stream.readToEnd()), 'b');
});

test('a value that would not be read back as itself is refused', () => {
  for (const [codec, value, message] of [
    [lines(), 'a\nb', /single line/],
    [lines(), 'a\r', /final CR/],
    [lines(), `${BOM}a`, /byte-order mark/],
    [lines(), 'a\udc00', /U\+DC00/],
    [lines(), 7, /string/],
    [lines({ maxLength: 2 }), '€', /maxLength/],
    [lines({ encoding: 'latin1' }), '€', /U\+20AC.*latin1/],
    [lines({ encoding: 'windows-1252' }), '😀', /U\+1F600/],
    [text('ascii'), 'é', /U\+00E9/],
    [jsonLines(), undefined, /JSON/],
    [jsonLines(), Number.NaN, /JSON/],
    [delimited('--'), 'a--b', /separator/],
    [delimited('--'), 'a-', /separator/],
    [delimited(',', { maxLength: 1 }), 'ab', /maxLength/],
    [lengthPrefixed({ bytes: 1 }), Buffer.alloc(256), /255 bytes/],
  ]) {
    assert.throws(() => encode(codec, [value]), { message });
  }
  assert.equal(String(encode(lines({ newline: '\r\n', maxLength: 2 }), ['a\r', ''])), 'a\r\r\n\r\n');
  assert.deepEqual(encode(lengthPrefixed(), ['é']), raw('\0\0\0\x02\xc3\xa9'));
});

test('a bad option is named', () => {
  for (const [make, message] of [
    [() => lines({ maxLength: -1 }), /maxLength/],
    [() => lines({ encoding: 'base64' }), /encoding/],
    [() => lines({ newline: '\r' }), /newline/],
    [() => lines('utf8'), /options/],
    [() => text('iso-2022-jp'), /encoding/],
    [() => text('utf8', { invalid: 'skip' }), /invalid/],
    [() => delimited(''), /separator/],
    [() => lengthPrefixed({ bytes: 9 }), /bytes/],
    [() => lengthPrefixed({ endian: 'middle' }), /endian/],
    [() => lengthPrefixed({ offset: -1 }), /offset/],
    [() => lengthPrefixed({ bytes: 1, adjustment: -256 }), /adjustment/],
    [() => lines({ crEndsLine: 'yes' }), /crEndsLine/],
    [() => jsonLines({ bigint: 1 }), /bigint/],
    [() => jsonLines({ maxDepth: -1 }), /maxDepth/],
    [() => jsonLines({ onBadLine: 'skip' }), /onBadLine/],
    [() => streamOf().framed(lines), /codec/],
    [() => streamOf().framed({}), /codec/],
  ]) {
    assert.throws(make, { message });
  }
});

test('raw reads can come between lines', async () => {
  const body = raw('\xff\n\0\n');
  const headers = Array.from({ length: 40 }, (_, i) => `é${i}`);
  const record = Buffer.concat([encode(lines(), headers), raw('\n'), raw('ok\nok\n'), body]);
  const stream = streamOf(Buffer.concat([record, record]));
  const framed = stream.framed(lines());
  for (const _ of [1, 2]) {
    for (const header of [...headers, '']) assert.equal(await framed.receive(), header);
    assert.equal(String(await stream.readExact(4)), 'ok\no');
    assert.equal(await framed.receive(), 'k');
    assert.deepEqual(await stream.readExact(4), body);
  }
});

test("a codec of the user's sees the position, may skip bytes, and may end early", async () => {
  const decoder = () => (input) => {
    if (input.start === input.end) return WOULD_BLOCK;
    const { position } = input;
    const character = String(input.take(1));
    return { ' ': WOULD_BLOCK, '.': END }[character] ?? `${position}${character}`;
  };
  const stream = streamOf('--', 'a  b.c');
  await stream.read();
  assert.deepEqual(await collect(stream.framed({ decoder, encoder: () => String })), ['2a', '5b']);
  assert.equal(String(await stream.read()), 'c');
});

test('a codec with only one half works on a stream, and the other direction says why it fails', async ({
  use,
}) => {
  const [reader, writer] = pipe().map(use);
  const receiver = reader.framed({ decoder: lines().decoder });
  const sender = writer.framed({ encoder: lines().encoder });
  await sender.send('a');
  assert.equal(await receiver.receive(), 'a');
  await assert.rejects(receiver.send('b'), { name: 'TypeError', message: /no encoder/ });
  await assert.rejects(sender.receive(), { name: 'TypeError', message: /no decoder/ });
});

test('a decoder that goes on returning values without consuming is an error', async () => {
  const stuckAfter = (size) => ({
    decoder: () => (input) =>
      input.position < size ? (input.end > input.start ? input.take(1) : WOULD_BLOCK) : 0,
  });
  for (const size of [0, 2]) {
    await assert.rejects(collect(streamOf('abc').framed(stuckAfter(size)).batches()), {
      code: 'ERR_DECODER_STUCK',
      message: new RegExp(`byte ${size} `),
    });
  }
});

test('a codec goes on from where another reader has left the stream', async ({ use }) => {
  const [stream, writer] = pipe().map(use);
  // By the fourth line, the lines after it have been decoded together with it.
  await writer.write('line 1\nline 2\nline 3\na\nbb\ncccc\n');
  const byLine = stream.framed(lines());
  for (const line of ['line 1', 'line 2', 'line 3', 'a']) assert.equal(await byLine.receive(), line);
  await stream.readExact(3);
  assert.equal(await byLine.receive(), 'cccc');

  // The caller takes the frame that was too long, so the codec must not drop the next one in its place.
  await writer.write(Buffer.of(3, 7, 7, 7, 1, 8, 1, 9, 1, 10));
  const byLength = stream.framed(lengthPrefixed({ bytes: 1, maxLength: 2 }));
  await assert.rejects(byLength.receive(), { code: TOO_LONG });
  await stream.readExact(4);
  assert.deepEqual(await byLength.receive(), Buffer.of(8));
});

test('a decoder may make many values of a frame, or only look at what another reader consumes', async () => {
  let left = 0;
  const runs = (input) => {
    if (left === 0 && input.end - input.start < 2) return WOULD_BLOCK;
    left ||= input.take(2).readUInt16BE();
    return left--;
  };
  const batches = await collect(
    streamOf([255, 255, 255, 255])
      .framed({ decoder: () => runs })
      .batches(),
  );
  assert.equal(batches.flat().length, 2 * 65_535);

  const stream = streamOf('a'.repeat(2000));
  const first = (input) => (input.end > input.start ? input.buffer[input.start] : WOULD_BLOCK);
  let count = 0;
  for await (const _ of stream.framed({ decoder: () => first })) count += (await stream.readExact(1)).length;
  assert.equal(count, 2000);
});

test('lengthPrefixed reads and writes the frames of real protocols', async () => {
  for (const [options, frame, value] of [
    // PostgreSQL, Modbus TCP, MySQL, BSON and TLS
    [{ offset: 1, adjustment: -4 }, 'Z\0\0\0\x05I', 'ZI'],
    [{ offset: 4, bytes: 2 }, '\0\x07\0\0\0\x02\x01\x11', '\0\x07\0\0\x01\x11'],
    [{ bytes: 3, endian: 'little', adjustment: 1 }, '\x01\0\0\x09\x0e', '\x09\x0e'],
    [{ endian: 'little', adjustment: -4, keepLength: true }, '\x05\0\0\0\0', '\x05\0\0\0\0'],
    [{ offset: 3, bytes: 2, keepLength: true }, '\x15\x03\x03\0\x02\x01\0', '\x15\x03\x03\0\x02\x01\0'],
  ]) {
    await check(lengthPrefixed(options), raw(frame + frame), [raw(value), raw(value)]);
    assert.deepEqual(encode(lengthPrefixed(options), [raw(value)]), raw(frame));
  }
  assert.deepEqual(
    encode(lengthPrefixed({ offset: 1, bytes: 1, keepLength: true }), ['a?bc']),
    raw('a\x02bc'),
  );
});

test('lengthPrefixed refuses a length that its header rules out', async () => {
  const codec = lengthPrefixed({ offset: 1, bytes: 1, adjustment: -2, maxLength: 2 });
  await check(codec, 'a\x04xyb\x03z', [failure(TOO_LONG), raw('bz')]);
  const stream = streamOf('a\x01');
  await assert.rejects(stream.framed(codec).receive(), {
    code: 'ERR_FRAME_TOO_SHORT',
    message: /length of 1/,
  });
  assert.equal(String(await stream.readToEnd()), 'a\x01');
  assert.throws(() => encode(codec, ['']), { name: 'RangeError', message: /header/ });
  assert.throws(() => encode(lengthPrefixed({ adjustment: 2 }), ['a']), { name: 'RangeError' });
  const counting = lengthPrefixed({ bytes: 1, adjustment: -1 });
  assert.equal(encode(counting, [Buffer.alloc(254)])[0], 255);
  assert.throws(() => encode(counting, [Buffer.alloc(255)]), { code: TOO_LONG });
});

test("with invalid: 'replace', no cut of invalid input changes the result", async () => {
  const byte = fc.constantFrom(...raw('0A\n\0\x80\x81\x84\x8e\x8f\x90\xa1\xd8\xdc\xe2\xed\xf0\xfe\xff'));
  const legacy = ['gb18030', 'gbk', 'big5', 'euc-jp', 'shift_jis', 'euc-kr', 'windows-1253'];
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be', ...legacy]) {
    const property = fc.asyncProperty(
      fc.array(byte, { maxLength: 40, size: 'max' }),
      sizes,
      async (list, lengths) => {
        const bytes = Buffer.from([0x41, 0x41, ...list]);
        const expected = new TextDecoder(encoding).decode(bytes);
        for (const each of [[1], lengths]) {
          const pieces = await decode(text(encoding, { invalid: 'replace' }), cut(bytes, each));
          assert.equal(pieces.join(''), expected, encoding);
        }
      },
    );
    // Bytes that were held back and then prove invalid, in GB18030 and in EUC-JP.
    const examples = ['\xdc0\xa1\x8e', '\x8f\xed\x84', '\x8f\xa1\x8e\xa1'].map(
      (each): [number[], number[]] => [[...raw(each)], [2]],
    );
    await fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 2, examples });
  }
});

// Joining or searching it all again for each chunk would take minutes, and so fail as a hang.
test('a frame of 8 MiB in small chunks is no trouble', async () => {
  const size = 8 * 1024 * 1024;
  for (const [codec, head, tail] of [
    [lines(), '', '\n'],
    [delimited('\r\n'), '', '\r\n'],
    [lengthPrefixed(), '\0\x80\0\0', ''],
  ]) {
    const input = Buffer.concat([raw(head), Buffer.alloc(size, 'a'), raw(tail)]);
    let at = 0;
    const read = (buffer, offset) => {
      const count = input.copy(buffer, offset, at, at + 128);
      at += count;
      return count;
    };
    using stream = new ByteStream(readySource({ read }));
    assert.equal((await stream.framed(codec).receive()).length, size);
  }
});

const pieces = fc.oneof(
  fc.constantFrom(
    '\n',
    '\r\n',
    '\n\0',
    '\0\n',
    '\r',
    'a',
    'ab',
    '1',
    '\0',
    '\x02',
    '\xc3\xa9',
    '\xf0\x9f\x98\x80',
  ),
  fc.integer({ min: 0, max: 255 }).map((byte) => String.fromCharCode(byte)),
);
const noise = fc
  .tuple(
    fc.constantFrom('a', '', '\xef\xbb\xbf', '\xff\xfea', '\xfe\xff'),
    fc.array(pieces, { maxLength: 50, size: 'max' }),
  )
  .map(([mark, rest]) => raw(mark + rest.join('')))
  .filter((bytes) => !/^(\xff\xfe\0\0|\0\0\xfe\xff)/.test(bytes.toString('latin1')));
const textOptions = fc.record({
  encoding: fc.constantFrom('utf-8', 'utf-8', 'utf-16le', 'ascii', 'windows-1253', 'shift_jis', 'gb18030'),
  invalid: fc.constantFrom('error', 'replace'),
  maxLength: fc.constantFrom(0, 3, 4, 1000),
  crEndsLine: fc.constantFrom(undefined, undefined, true, false),
});
const separators = fc.constantFrom('\n', 'aa', 'aba', '\r\n');
const prefixes = fc.record({
  bytes: fc.integer({ min: 1, max: 8 }),
  endian: fc.constantFrom('big', 'little'),
});

for (const [name, codecs, normalize = (results) => results] of [
  ['lines', textOptions.map(lines)],
  ['jsonLines', textOptions.map(jsonLines)],
  ['text', textOptions.map((options) => text(options.encoding, options)), joinPieces],
  ['delimited', fc.tuple(separators, textOptions).map((both) => delimited(...both))],
  ['lengthPrefixed', fc.integer({ min: 1, max: 2 }).map((bytes) => lengthPrefixed({ bytes, maxLength: 10 }))],
]) {
  test(`${name} gives the same for random bytes wherever they are cut`, async () => {
    const property = fc.asyncProperty(codecs, noise, sizes, async (codec, bytes, lengths) => {
      const whole = await decode(codec, [bytes]);
      assert.deepEqual(normalize(await decode(codec, cut(bytes, lengths))), normalize(whole));
    });
    await fc.assert(property, RUNS);
  });
}

test('lines agree with decoding the whole and splitting it', async () => {
  const property = fc.asyncProperty(fc.array(pieces, { maxLength: 200, size: 'max' }), async (parts) => {
    const bytes = raw(`a\n${parts.join('')}a`);
    assert.deepEqual(await decode(lines({ invalid: 'replace' }), [bytes]), String(bytes).split(/\r?\n/));
  });
  await fc.assert(property, RUNS);
});

test('whatever a codec agrees to encode is read back as itself', async () => {
  const strings = fc.string({ unit: fc.constantFrom(...`ab\r\n\0é€😀þÿ${BOM}`, '\ud800') });
  const writing = fc.record({
    encoding: fc.constantFrom('utf-8', 'utf-16le', 'utf-16be', 'latin1', 'windows-1252'),
    newline: fc.constantFrom('\n', '\r\n'),
    maxLength: fc.constantFrom(8, 1000),
    crEndsLine: fc.constantFrom(undefined, true),
  });
  const cases = fc.oneof(
    fc.tuple(writing.map(lines), fc.array(strings)),
    fc.tuple(writing.map(jsonLines), fc.array(fc.json().map((json) => JSON.parse(json)))),
    fc.tuple(
      separators.map((separator) => delimited(separator)),
      fc.array(strings.map((each) => Buffer.from(each))),
    ),
    fc.tuple(
      prefixes.map(lengthPrefixed),
      fc.array(fc.uint8Array({ maxLength: 300, size: 'max' }).map(Buffer.from)),
    ),
  );
  const property = fc.asyncProperty(cases, sizes, async ([codec, values], lengths) => {
    const encoder = codec.encoder();
    const frames = [];
    const accepted = values.filter((value) => {
      try {
        return frames.push(Buffer.from(encoder(value)));
      } catch {
        return false;
      }
    });
    assert.deepEqual(await decode(codec, cut(Buffer.concat(frames), lengths)), accepted);
  });
  await fc.assert(property, { ...RUNS, numRuns: 3 * RUNS.numRuns });
});

test.run();
