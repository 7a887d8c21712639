import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { setImmediate as turn } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { ByteStream, lines, tunnel } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import { listen, tcpPair } from './connection-fixtures.ts';
import { streamContracts } from './socket-fixtures.ts';
import { collect, pattern, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('fromWeb');
const { fromWeb } = ByteStream;

streamContracts(test, 'a TransformStream', ({ use }) => {
  const stream = use(fromWeb(new TransformStream({}, undefined, { highWaterMark: 16 })));
  return [stream, stream];
});

test('reads the body of a fetch in lines, and reports one that is cut off', async (context) => {
  let response: import('node:http').ServerResponse;
  const server = createServer((_, each) => {
    response = each;
    response.write('one\ntwo\n');
  });
  const { body } = await fetch(`http://127.0.0.1:${await listen(context, server)}/`);
  const received = context.use(fromWeb({ readable: body })).framed(lines());
  assert.deepEqual([await received.receive(), await received.receive()], ['one', 'two']);
  response.destroy();
  await assert.rejects(collect(received), /terminated/);
});

test('compresses through a CompressionStream', async ({ use }) => {
  const stream = use(fromWeb(new CompressionStream('gzip')));
  const [packed] = await Promise.all([stream.readToEnd(), stream.end(pattern(TOO_MUCH))]);
  assert.ok(gunzipSync(packed).equals(pattern(TOO_MUCH)));
});

test('pulls a chunk only when it is read, and skips empty ones', async ({ use }) => {
  const chunks = ['', 'é', new Uint8Array(0), Uint8Array.of(33), 7];
  const pull = (controller) => controller.enqueue(chunks.shift());
  const stream = use(fromWeb({ readable: new ReadableStream({ pull }, { highWaterMark: 0 }) }));
  assert.equal(String(await stream.read()), 'é');
  await turn();
  assert.equal(chunks.length, 3);
  assert.equal(String(await stream.read()), '!');
  await assert.rejects(stream.read(), { name: 'TypeError', message: /chunk/ });
  await assert.rejects(stream.write('x'), { code: 'EBADF' });
});

test('never takes a failure for the end, even one without a reason', async ({ use }) => {
  const readable = new ReadableStream({ pull: (controller) => controller.error() });
  await assert.rejects(use(fromWeb({ readable })).read(), { code: 'ERR_STREAM_PREMATURE_CLOSE' });
});

test("reports the failure of the sink's write and of its close", async ({ use }) => {
  const fail = () => Promise.reject(new Error('full'));
  await assert.rejects(use(fromWeb({ writable: new WritableStream({ write: fail }) })).write('x'), /full/);
  await assert.rejects(use(fromWeb({ writable: new WritableStream({ close: fail }) })).end('x'), /full/);
});

test('on closing cancels the readable, and aborts a writable that was not ended', async () => {
  const seen = [];
  const note = (what) => () => void seen.push(what);
  const open = () =>
    fromWeb({
      readable: new ReadableStream({ cancel: note('cancel') }),
      writable: new WritableStream({ abort: note('abort'), close: note('close') }),
    });
  const ended = open();
  await ended.end();
  ended.close();
  open().close();
  await turn();
  assert.deepEqual(seen.sort(), ['abort', 'cancel', 'cancel', 'close']);
});

test('refuses wrong or locked streams, and locks nothing', () => {
  const { readable, writable } = new TransformStream();
  writable.getWriter();
  assert.throws(() => fromWeb({ readable, writable }), {
    name: 'TypeError',
    message: /"writable".*not locked/,
  });
  assert.equal(readable.locked, false);
  for (const wrong of [undefined, {}, readable]) assert.throws(() => fromWeb(wrong), /"streams"/);
  assert.throws(() => fromWeb({ readable: null }), /"readable"/);
});

test('await using closes a writable that was written to, and does not abort it', async () => {
  const { readable, writable } = new TransformStream({}, undefined, { highWaterMark: 16 });
  const stream = fromWeb({ writable });
  await stream.write('kept');
  await stream[Symbol.asyncDispose]();
  assert.equal(await new Response(readable).text(), 'kept');
});

test('a tunnel hears of a sink that fails while nothing is written to it', async (context) => {
  let sink: WritableStreamDefaultController;
  const writable = new WritableStream({
    start: (controller) => {
      sink = controller;
    },
  });
  const [back, backend] = await tcpPair(context);
  const running = tunnel(context.use(fromWeb({ readable: new Response('request').body, writable })), back);
  await backend.readToEnd();
  sink.error(new Error('gone'));
  await assert.rejects(running, /gone/);
});

test.run();
