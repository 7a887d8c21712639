import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { pipe as rawPipe } from '@edgewise/core';
import { channel, lines, PollEvented, pipe, UnixSeqpacket, UnixStream, WOULD_BLOCK } from '@edgewise/evented';
import { slowdown, suite } from '../harness/suite.ts';
import { readOutcome, tcpPair } from './connection-fixtures.ts';
import { TOO_MUCH } from './stream-fixtures.ts';

const test = suite('await using');

const dispose = (handle) => handle[Symbol.asyncDispose]();
const times = (count, value) => Array.from({ length: count }, () => value);

/** Each gives a handle whose peer never reads, its sender, and more values than the peer has room for. */
const stalled = {
  'a pipe'({ use }) {
    const [, handle] = pipe().map(use);
    return { handle, values: [Buffer.alloc(TOO_MUCH)] };
  },
  'a framed stream'({ use }) {
    const [stream] = UnixStream.pair().map(use);
    return { handle: stream.framed(lines()), values: ['x'.repeat(TOO_MUCH)] };
  },
  'the writer of a split stream'({ use }) {
    const [stream] = UnixStream.pair().map(use);
    return { handle: stream.split()[1], settings: stream, values: [Buffer.alloc(TOO_MUCH)] };
  },
  'a message socket'({ use }) {
    const [handle] = UnixSeqpacket.pair().map(use);
    return { handle, values: times(2048, Buffer.alloc(1024)) };
  },
  'a channel'({ use }) {
    const [handle] = channel({ capacity: 1 }).map(use);
    return { handle, values: [1, 2] };
  },
  'a PollEvented'({ use }) {
    const handle = use(new PollEvented(rawPipe().map(use)[1]));
    const sender = handle.sender((fd, data) => (fd.write(data) === WOULD_BLOCK ? WOULD_BLOCK : undefined));
    return { handle, sender, values: times(2048, Buffer.alloc(1024)) };
  },
};

for (const [name, open] of Object.entries(stalled)) {
  test(`gives up on the stalled peer of ${name}`, async (context) => {
    const { handle, sender = handle, settings = handle, values } = open(context);
    assert.equal(settings.disposeTimeout, 5000);
    assert.throws(() => Object.assign(settings, { disposeTimeout: -1 }), /disposeTimeout/);
    settings.disposeTimeout = 10;
    const sends = [sender.sendAll(values), sender.send(values[0])];
    const refused = sends.map((send) =>
      assert.rejects(send, { code: 'EBADF', message: /took nothing for 10 ms/ }),
    );
    await dispose(handle);
    assert.ok(handle.closed);
    await Promise.all(refused);
    assert.equal((await sends[1].catch((error) => error)).cause.code, 'ETIMEDOUT');
  });
}

test('waits for a peer that reads too slowly for the kernel to report room', async ({ use }) => {
  const [sender, peer] = UnixSeqpacket.pair().map(use);
  const packet = Buffer.alloc(100);
  let count = 0;
  while (sender.trySend(packet)) count++;
  sender.disposeTimeout = 50 * slowdown;
  const sent = sender.sendAll(times(12, packet));
  const disposed = dispose(sender);
  let received = 0;
  for await (const _ of peer) if (++received <= 12) await sleep(10 * slowdown);
  await Promise.all([sent, disposed]);
  assert.equal(received, count + 12);
});

test('resets a TCP peer that it gives up on', async (context) => {
  const [stream, peer] = await tcpPair(context);
  stream.disposeTimeout = 10;
  stream.write(Buffer.alloc(16 * TOO_MUCH)).catch(() => {});
  await dispose(stream);
  assert.equal((await readOutcome(peer))[1], 'ECONNRESET');
});

test('counts a part of one large write as progress', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  writer.disposeTimeout = 50 * slowdown;
  const written = writer.write(Buffer.alloc(TOO_MUCH / 2));
  const disposed = dispose(writer);
  let length = 0;
  for await (const chunk of reader) {
    length += chunk.length;
    await sleep(5 * slowdown);
  }
  await Promise.all([written, disposed]);
  assert.equal(length, TOO_MUCH / 2);
});

test('rejects when it gives up on the rest of a trySend, which nothing else would report', async ({
  use,
}) => {
  const [, writer] = pipe().map(use);
  writer.disposeTimeout = 10;
  assert.equal(writer.trySend(Buffer.alloc(TOO_MUCH)), true);
  await assert.rejects(dispose(writer), { code: 'EBADF', message: /disposeTimeout/ });
});

test('stops waiting for a peer that resets, and leaves the error to the write', async (context) => {
  const [stream, peer] = await tcpPair(context);
  stream.disposeTimeout = 160 * slowdown;
  const rejected = assert.rejects(stream.write(Buffer.alloc(16 * TOO_MUCH)), { code: /ECONNRESET|EPIPE/ });
  const disposed = dispose(stream);
  await sleep(stream.disposeTimeout / 4);
  peer.reset();
  await Promise.all([rejected, disposed]);
  assert.ok(stream.closed);
});

test.run();
