import assert from 'node:assert/strict';
import { lines, pipe, WOULD_BLOCK } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';

// A fast stream of lines is read into the same memory again and again. Nothing handed out may be in it.
const test = suite('buffer reuse');

const LINES = 20_000;
const lineAt = (name, i) => `${name}${i}`.padEnd(49, '.');

function flood(use, name) {
  const [reader, writer] = pipe().map(use);
  void writer.end(Array.from({ length: LINES }, (_, i) => `${lineAt(name, i)}\n`).join(''));
  return reader;
}

const viewing = {
  decoder: () => (input) => {
    if (input.end - input.start < 50) return WOULD_BLOCK;
    const view = input.buffer.subarray(input.start, input.start + 50);
    input.consume(50);
    return view;
  },
  encoder: () => (value) => value,
};

for (const [way, read] of Object.entries({
  readExact: (stream) => stream.readExact(50),
  take: (stream) => stream.take(50).readToEnd(),
  "a user's codec": (stream) => stream.framed(viewing).receive(),
})) {
  test(`bytes that ${way} gave between lines stay as they were`, async ({ use }) => {
    const readThrough = async (name) => {
      const stream = flood(use, name);
      const text = stream.framed(lines());
      const kept = new Map();
      for (let i = 0; i < LINES; i++) {
        if (i % 4001 === 4000) kept.set(i, await read(stream));
        else assert.equal(await text.receive(), lineAt(name, i));
      }
      return () => {
        for (const [i, bytes] of kept) assert.equal(String(bytes), `${lineAt(name, i)}\n`);
      };
    };
    // Two streams, since they pass the memory between them.
    for (const check of await Promise.all([readThrough('a'), readThrough('b')])) check();
  });
}

test('transferring the memory of one chunk detaches no other', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const chunks = [];
  for (const text of ['first', 'second']) {
    await writer.write(text);
    chunks.push(await reader.read());
  }
  assert.ok(chunks[0].buffer.byteLength <= 256 * 1024);
  try {
    structuredClone(chunks[0], { transfer: [chunks[0].buffer] });
  } catch (error) {
    // Node 20 copies instead.
    assert.equal(error.name, 'DataCloneError');
  }
  assert.deepEqual(chunks.map(String), ['first', 'second']);
});

test.run();
