import assert from 'node:assert/strict';
import { ByteStream, jsonLines, pipe } from '@edgewise/evented';
import fc from 'fast-check';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { check, decode, encode, failure, INVALID, RUNS, raw, TOO_LONG } from './codec-fixtures.ts';
import { collect, readySource, streamOf } from './stream-fixtures.ts';

const test = suite('jsonLines');

const TOO_DEEP = 'ERR_JSON_TOO_DEEP';
const exact = jsonLines({ bigint: true });
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

test('bigint keeps the integers that a number cannot, and nothing else changes', async () => {
  for (const [json, value] of [
    ['[9007199254740991,9007199254740992,-9007199254740993]', [2 ** 53 - 1, 2n ** 53n, -(2n ** 53n) - 1n]],
    [
      '{"id":18446744073709551615,"a":[{"b":-9223372036854775808}]}',
      { id: 2n ** 64n - 1n, a: [{ b: -(2n ** 63n) }] },
    ],
    ['18446744073709551615', 2n ** 64n - 1n],
    [
      '["\\\\","\\"18446744073709551615",0.1234567890123456,1e+21]',
      ['\\', '"18446744073709551615', 0.1234567890123456, 1e21],
    ],
    ['["\\u0000bigint",18446744073709551615]', ['\0bigint', 2n ** 64n - 1n]],
    ['{"__proto__":18446744073709551615}', { ['__proto__']: 2n ** 64n - 1n }],
  ]) {
    await check(exact, json, [value]);
    assert.equal(String(encode(exact, [value])), `${json}\n`);
  }
  await check(exact, '[18446744073709551616.0, 1e0000000000000000020]', [[2 ** 64, 1e20]]);
  await check(exact, '{18446744073709551615:1}', [failure('ERR_INVALID_JSON', 1)]);
  await check(jsonLines(), '18446744073709551615', [2 ** 64]);
  await assert.rejects(streamOf('9'.repeat(1001)).framed(exact).receive(), {
    code: 'ERR_OUT_OF_RANGE',
    line: 1,
  });
  assert.throws(() => encode(exact, [10n ** 1000n]), { code: 'ERR_OUT_OF_RANGE' });
});

test('any value with large integers comes back as itself', async () => {
  const large = fc.bigInt({ min: 2n ** 53n, max: 2n ** 64n }).chain((n) => fc.constantFrom(n, -n));
  const leaf = fc.oneof(
    large,
    large.map(String),
    fc.integer(),
    fc.string({ unit: fc.constantFrom('"', '\\', '1') }),
  );
  const property = fc.asyncProperty(fc.array(fc.oneof(leaf, fc.array(leaf))), async (values) => {
    assert.deepEqual(await decode(exact, [encode(exact, [values])]), [values]);
  });
  await fc.assert(property, RUNS);
});

test('a toJSON that the program gave BigInt does not turn integers into strings', ({ defer }) => {
  Object.assign(BigInt.prototype, {
    toJSON() {
      return String(this);
    },
  });
  defer(() => Reflect.deleteProperty(BigInt.prototype, 'toJSON'));
  assert.equal(String(encode(exact, [{ id: 7n }])), '{"id":7}\n');
});

test('onBadLine gets each kind of bad line with its text, and the loop goes on', async () => {
  const bad = [];
  const onBadLine = ({ code, line, text }) => bad.push([code, line, text]);
  const codec = jsonLines({ onBadLine, maxLength: 8, maxDepth: 1 });
  await check(codec, raw('1\n nope \r\n"\xe9"\n123456789\n[[]]\n6\n{'), [1, 6]);
  const expected = [
    ['ERR_INVALID_JSON', 2, ' nope '],
    [INVALID, 3, '"\ufffd"'],
    [TOO_LONG, 4, undefined],
    [TOO_DEEP, 5, '[[]]'],
    ['ERR_INVALID_JSON', 7, '{'],
  ];
  assert.deepEqual(bad, [...expected, ...expected]);
});

test('onBadLine may end the loop by throwing, and hides no failure of the whole input', async () => {
  const giveUp = jsonLines({ onBadLine: (error) => assert.fail(error) });
  const records = streamOf('1\n?\n3\n').framed(giveUp);
  await assert.rejects(collect(records), { code: 'ERR_INVALID_JSON', text: '?' });
  assert.deepEqual(await collect(records), [3]);
  const utf32 = streamOf(raw('\xff\xfe\0\0')).framed(jsonLines({ onBadLine() {} }));
  await assert.rejects(utf32.receive(), { code: 'ERR_ENCODING_NOT_SUPPORTED' });
});

test('a flood of bad lines lets the event loop turn, and a skipped long line stalls nothing', async ({
  use,
}) => {
  let skipped = 0;
  const codec = jsonLines({ maxLength: 4, onBadLine: () => skipped++ });
  const read = (buffer, offset, length) => buffer.fill('?\n', offset, offset + length) && length;
  const flood = use(new ByteStream(readySource({ read }))).framed(codec);
  await assert.rejects(flood.receive({ timeout: 1 }), { code: 'ETIMEDOUT' });
  assert.ok(skipped < 30_000, `${skipped} were skipped before a timer ran`);

  const [reader, writer] = pipe().map(use);
  await writer.write('123456\n7\n');
  assert.equal(await reader.framed(codec).receive(), 7);
});

test('nesting past maxDepth is refused in both directions, and brackets in strings do not count', async () => {
  const wide = `[${'{"a":"[[\\"[\\\\"},'.repeat(2000)}0]`;
  const results = await decode(jsonLines(), [`${nested(1000)}\n${nested(1001)}\n${wide}`]);
  assert.equal(JSON.stringify(results), `[${nested(1000)},{"code":"${TOO_DEEP}","line":2},${wide}]`);
  await check(jsonLines({ maxDepth: 2 }), '{"a":[]}\n{"a":[{}]}', [{ a: [] }, failure(TOO_DEEP, 2)]);
  assert.throws(() => encode(jsonLines({ maxDepth: 2 }), [[[[]]]]), { code: TOO_DEEP, message: /maxDepth/ });
});

test('a line of millions of brackets does not exhaust a small heap', async (context) => {
  const script = `
    import { jsonLines, pipe } from '@edgewise/evented';
    const [reader, writer] = pipe();
    void writer.end('['.repeat(4e6) + ']'.repeat(4e6));
    await reader.framed(jsonLines()).receive().catch((error) => console.log(error.code));`;
  const output = await runScript(context, script, {
    env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=128' },
  });
  assert.equal(output, TOO_DEEP);
});

test('JSON that spans several lines gets a message that says so', async () => {
  const first = (input) => streamOf(input).framed(jsonLines()).receive();
  for (const input of [JSON.stringify({ a: [1] }, null, 2), '[\n1\n]', '[{"a":1},\n{"a":2}]']) {
    await assert.rejects(first(input), { code: 'ERR_INVALID_JSON', message: /spans several lines/ });
  }
  await assert.rejects(
    first('{"a":"{",}'),
    ({ message }) => /^Line 1 /.test(message) && !/several/.test(message),
  );
});

test.run();
