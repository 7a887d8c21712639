import assert from 'node:assert/strict';
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { ByteStream, pipe, statsOf } from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import { slowdown, suite } from '../harness/suite.ts';
import { certificates, readOutcome, tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { unlessLinux } from './socket-fixtures.ts';
import { TOO_MUCH } from './stream-fixtures.ts';

const test = suite("a stream's peer");
const linux = { skip: unlessLinux };

const failureOf = (stream) => new Promise((resolve) => stream.output.peer.onFailure(resolve));

test(
  'reports a reset with nothing waiting, and leaves it for reads and writes too',
  async (context) => {
    const [stream, peer] = await tcpPair(context);
    const failure = failureOf(stream);
    await peer.write('last');
    peer.reset();
    assert.equal((await failure).code, 'ECONNRESET');
    assert.equal(await failureOf(stream), await failure);
    await assert.rejects(stream.write('late'), { code: 'ECONNRESET' });
    assert.deepEqual(await readOutcome(stream), [4, 'ECONNRESET']);
  },
  linux,
);

test('reports a reset that a read met before anything listened', async (context) => {
  const [stream, peer] = await tcpPair(context);
  peer.reset();
  await assert.rejects(stream.read());
  assert.equal((await failureOf(stream)).code, 'ECONNRESET');
});

test(
  'reports that the reader of a pipe has gone',
  async ({ use }) => {
    const [reader, writer] = pipe().map(use);
    const failure = failureOf(writer);
    reader.close();
    assert.equal((await failure).code, 'EPIPE');
  },
  linux,
);

test('takeError does not turn a reset into an end', async (context) => {
  const [stream, peer] = await tcpPair(context);
  peer.reset();
  while (stream.takeError() === null) await sleep(1);
  await assert.rejects(stream.read(), { code: 'ECONNRESET' });
});

const flood = Buffer.alloc(16 * TOO_MUCH);
const cuts = {
  'a write has timed out midway': (stream) => assert.rejects(stream.write(flood, { timeout: 10 })),
  'a write is still midway': (stream) => void stream.write(flood).catch(() => {}),
  async 'the input of a copy has failed'(stream, { use }) {
    const chunks = [Buffer.from('a part')];
    const pull = (controller) =>
      chunks.length > 0 ? controller.enqueue(chunks.pop()) : controller.error(new Error('broken'));
    const readable = new ReadableStream({ pull }, { highWaterMark: 0 });
    await assert.rejects(stream.sendAll(use(ByteStream.fromWeb({ readable }))), /broken/);
  },
};

for (const [how, cut] of Object.entries(cuts)) {
  test(`gets a reset from a close after ${how}`, async (context) => {
    const [stream, peer] = await tcpPair(context);
    await cut(stream, context);
    stream.close();
    assert.equal((await readOutcome(peer))[1], 'ECONNRESET');
  });
}

test(
  "gets all that a copy's input had sent before the reset that passes its failure on",
  async (context) => {
    const size = 500_000;
    const [[stream, peer], [input, origin]] = [await tcpPair(context), await tcpPair(context)];
    const failed = assert.rejects(stream.sendAll(input), { code: 'ECONNRESET' });
    await origin.write(Buffer.alloc(size));
    while (statsOf(stream).sent < size) await sleep(2);
    origin.reset();
    await failed;
    stream.close();
    assert.deepEqual(await readOutcome(peer), [size, 'ECONNRESET']);
  },
  linux,
);

/** Each starts a limit of `timeout` ms on a stream, and gives a promise that resolves if that limit fires. */
const limits = {
  "await using's disposeTimeout"(stream, timeout) {
    stream.disposeTimeout = timeout;
    stream.write(flood).catch(() => {});
    return stream[Symbol.asyncDispose]();
  },
  'the timeout of toNode()'(stream, timeout) {
    const socket = stream.toNode().on('error', () => {});
    socket.write(flood);
    return new Promise((resolve) => socket.setTimeout(timeout, resolve));
  },
};

for (const [name, start] of Object.entries(limits)) {
  test(
    `is safe from ${name} while it reads slowly over TLS, and not once it stalls`,
    async (context) => {
      const { ca, server } = certificates();
      const [near, far] = await tcpPair(context);
      // The window of a larger buffer would open in larger steps.
      near.receiveBufferSize = 100_000;
      const ends = await Promise.all([TlsStream.accept(far, server), TlsStream.upgrade(near, { ca })]);
      const [stream, peer] = ends.map(context.use);
      const timeout = 150 * slowdown;
      const fired = start(stream, timeout).then(() => 'fired');
      for (let i = 0; i < 12; i++) {
        assert.equal(await Promise.race([fired, sleep(timeout / 4)]), undefined);
        // The kernel doubles the buffer's size, and opens the window only when all of that has been read.
        await peer.readExact(200_000);
      }
      await fired;
    },
    { skip: unlessLinux || unlessOpenssl },
  );
}

for (const [name, close] of Object.entries({
  'a close': (stream) => stream.close(),
  'an await using': (stream) => Object.assign(stream, { disposeTimeout: 8 })[Symbol.asyncDispose](),
})) {
  test(`gets a reset from ${name} that drops a write which had not begun`, async (context) => {
    const [stream, peer] = await tcpPair(context);
    const block = Buffer.alloc(65_536);
    let written: Promise<string> | undefined;
    stream.sendBufferSize = 8192;
    while (statsOf(stream).queued === 0) {
      assert.throws(() => Array.from({ length: 1000 }, () => writeSync(stream.fd, block)), {
        code: 'EAGAIN',
      });
      written = stream.write('x').then(
        () => 'end',
        () => 'ECONNRESET',
      );
    }
    await close(stream);
    // A late acknowledgement can make room in time, and then nothing is dropped.
    assert.equal((await readOutcome(peer))[1], await written);
  });
}

test('gets a reset from a close that drops the rest of a sendAll which has yielded', async (context) => {
  const [stream, peer] = await tcpPair(context);
  // Each block is a write of its own, and is so slow to make that the budget is spent before the socket is full.
  function* blocks() {
    for (let i = 0; i < 1000; i++) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      yield Buffer.alloc(16_384);
    }
  }
  const rejected = assert.rejects(stream.sendAll(blocks()), { code: 'EBADF' });
  stream.close();
  await rejected;
  assert.equal((await readOutcome(peer))[1], 'ECONNRESET');
});

test.run();
