import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { closeSync, fstatSync, openSync, readFileSync, readSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { pipe as rawPipe, Socket } from '@edgewise/core';
import { ByteStream, lines, PollEvented, pipe, statsOf } from '@edgewise/evented';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { collect, pattern, readySource, socketPair, streamOf, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('ByteStream');

const rest = async (reader) => String(await reader.readToEnd());

/** A stream on one end of a TCP connection, and the bare socket at the other. */
async function tcpPair({ use }) {
  const listener = use(Socket.listen({ port: 0 }));
  const stream = use(new ByteStream(Socket.connect(listener.localAddress)));
  using io = new PollEvented(listener);
  return [stream, use(await io.readWith((source) => source.accept()))];
}

test('read gives chunks and then null for good', async ({ use }) => {
  const stream = use(streamOf('ab', 'c'));
  const reads = await Promise.all([stream.read(), stream.read(), stream.read(), stream.read()]);
  assert.deepEqual(reads, [Buffer.from('ab'), Buffer.from('c'), null, null]);
});

test('readInto fills only its buffer, draws on buffered bytes first, and gives 0 at the end', async ({
  use,
}) => {
  const stream = use(streamOf('abcdef', 'gh'));
  const memory = Buffer.from('....');
  const buffer = new Uint8Array(memory.buffer, memory.byteOffset + 1, 2);
  const next = async () => `${await stream.readInto(buffer)}${memory}`;
  assert.equal(await next(), '2.ab.');
  assert.equal(String(await stream.readExact(1)), 'c');
  assert.deepEqual(
    [await next(), await next(), await next(), await next()],
    ['2.de.', '1.fe.', '2.gh.', '0.gh.'],
  );
  await assert.rejects(stream.readInto(Buffer.alloc(0)), { name: 'RangeError', message: /buffer/ });
  await assert.rejects(stream.readInto('text'), { name: 'TypeError', message: /buffer/ });
});

test('readExact keeps what it had after a timeout, an abort and an early end', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  await writer.write('ab');
  await assert.rejects(reader.readExact(4, { timeout: 1 }), { code: 'ETIMEDOUT' });
  const controller = new AbortController();
  const aborted = reader.readExact(4, { signal: controller.signal });
  const behind = reader.readExact(1);
  controller.abort();
  await assert.rejects(aborted, { name: 'AbortError' });
  assert.equal(String(await behind), 'a');
  await writer.end('cde');
  assert.equal(String(await reader.readExact(2)), 'bc');
  await assert.rejects(reader.readExact(3), { code: 'ERR_END_OF_STREAM', message: /3 bytes.*2 are left/ });
  assert.equal((await reader.readExact(0)).length, 0);
  assert.equal(await rest(reader), 'de');
  await assert.rejects(reader.readExact(-1), { name: 'RangeError', message: /length/ });
});

test('readToEnd stops at its limit and loses nothing', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const data = pattern(TOO_MUCH);
  const written = writer.end(data);
  await assert.rejects(reader.readToEnd({ limit: 100 }), { code: 'ERR_BUFFER_TOO_LARGE' });
  await assert.rejects(writer.flush({ timeout: 1 }), { code: 'ETIMEDOUT' });
  assert.ok(data.equals(await reader.readToEnd({ limit: TOO_MUCH })));
  await written;
});

test('peek sees what has arrived since, and consumes nothing', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const buffer = Buffer.alloc(3, '.');
  await writer.write('a');
  assert.equal(await reader.peek(buffer), 1);
  await writer.end('bcd');
  while ((await reader.peek(buffer)) < 3) await turn();
  assert.equal(String(buffer), 'abc');
  assert.equal(await rest(reader), 'abcd');
  assert.equal(await reader.peek(buffer), 0);
});

test('peek without a buffer gives a copy, and consumes nothing', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  await assert.rejects(reader.peek({ timeout: 0 }), { code: 'ETIMEDOUT' });
  await assert.rejects(reader.peek(new ArrayBuffer(1)), /"buffer"/);
  await writer.end('ab');
  const seen = await reader.peek();
  assert.equal(String(seen), 'ab');
  seen.fill(0);
  assert.equal(await rest(reader), 'ab');
  assert.equal(await reader.peek(), null);
});

test('large writes and writevs never interleave', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const big = pattern(300_000);
  const many = Array.from({ length: 3000 }, (_, i) => (i % 7 ? `é${i}`.repeat(20) : Buffer.alloc(0)));
  const parts = [big, ...many, 'x', big, big, 'end'];
  const [all] = await Promise.all([
    reader.readToEnd(),
    writer.write(big),
    writer.writev(many),
    writer.writev([]),
    writer.sendAll(['x', big]),
    writer.writev([big]),
    writer.end('end'),
  ]);
  assert.ok(all.equals(Buffer.concat(parts.map((part) => Buffer.from(part)))));
});

test('a writev with a bad chunk sends none of them', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  await assert.rejects(writer.writev(['a', 7]), { name: 'TypeError', message: /chunks/ });
  await writer.end('b');
  assert.equal(await rest(reader), 'b');
});

for (const [kind, open] of [
  ['pipe', ({ use }) => pipe().map(use)],
  ['socket', socketPair],
]) {
  test(`nothing follows a torn write on a ${kind}`, async (context) => {
    const data = pattern(TOO_MUCH);
    for (const [method, value] of [
      ['write', data],
      ['writev', [data]],
      ['sendAll', [data]],
      ['end', data],
    ]) {
      const [reader, writer] = open(context);
      await Promise.all([
        assert.rejects(writer[method](value, { timeout: 1 }), { code: 'ETIMEDOUT' }),
        assert.rejects(writer.write('queued'), { code: 'EPIPE', message: /cut off/ }),
      ]);
      const arrived = await reader.readToEnd();
      assert.ok(arrived.length > 0 && arrived.length < data.length);
      assert.ok(arrived.equals(data.subarray(0, arrived.length)));
      await assert.rejects(writer.write('later'), { code: 'EPIPE', message: /cut off/ });
    }
  });

  test(`end on a ${kind} flushes first, can be repeated, and refuses later writes`, async (context) => {
    const [reader, writer] = open(context);
    const [all] = await Promise.all([
      reader.readToEnd(),
      writer.write(Buffer.alloc(TOO_MUCH)),
      writer.end('z'),
      assert.rejects(writer.write('queued'), { code: 'EPIPE' }),
      writer.end(),
    ]);
    assert.equal(all.length, TOO_MUCH + 1);
    await Promise.all([writer.end(), writer.flush()]);
    for (const [method, value] of Object.entries({ write: 'a', writev: ['a'], sendAll: ['a'], end: 'a' })) {
      await assert.rejects(writer[method](value), { code: 'EPIPE', message: /ended/ });
    }
    assert.throws(() => writer.trySend('a'), { code: 'EPIPE' });
    writer.close();
    await assert.rejects(writer.write('a'), { code: 'EBADF' });
  });

  test(`a blocked write on a ${kind} fails when the reader goes`, async (context) => {
    const [reader, writer] = open(context);
    const blocked = writer.write(Buffer.alloc(TOO_MUCH));
    reader.close();
    await assert.rejects(blocked, { code: /EPIPE|ECONNRESET/, syscall: 'write' });
  });
}

test('a cancelled write that had not begun leaves the stream usable', async ({ use }) => {
  const [reader, raw] = rawPipe().map(use);
  const filled = raw.write(Buffer.alloc(TOO_MUCH));
  const writer = use(new ByteStream(raw));
  await assert.rejects(writer.write('lost', { timeout: 1 }), { code: 'ETIMEDOUT' });
  const [all] = await Promise.all([use(new ByteStream(reader)).readToEnd(), writer.end('kept')]);
  assert.equal(String(all.subarray(filled)), 'kept');
});

test('trySend takes all of a value that fits only in part', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const data = pattern(TOO_MUCH);
  assert.equal(writer.trySend(data), true);
  data.fill(0);
  assert.equal(writer.trySend('no'), false);
  const [all] = await Promise.all([reader.readToEnd(), writer.end()]);
  assert.ok(all.equals(pattern(TOO_MUCH)));
});

test('flush reports the failure of what trySend had taken', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  assert.equal(writer.trySend(Buffer.alloc(TOO_MUCH)), true);
  reader.close();
  await assert.rejects(writer.flush(), { code: 'EPIPE' });
});

test('a buffer that is transferred while its write is queued is an error', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const moved = new Uint8Array(8);
  const writes = [writer.write(Buffer.alloc(TOO_MUCH)), assert.rejects(writer.write(moved), TypeError)];
  structuredClone(moved, { transfer: [moved.buffer] });
  const [all] = await Promise.all([reader.readToEnd(), ...writes, writer.end('z')]);
  assert.equal(all.length, TOO_MUCH + 1);
});

test('sendAll gathers small values into few writes', async ({ use }) => {
  const written = [];
  const write = (data, offset, length) => {
    written.push(Buffer.from(data.subarray(offset, offset + length)));
    return length;
  };
  const values = Array.from({ length: 20_000 }, (_, i) => (i % 2 ? `€${i}` : Buffer.from(`${i}`)));
  await use(new ByteStream(readySource({ write }))).sendAll(values);
  assert.equal(String(Buffer.concat(written)), values.join(''));
  assert.ok(written.length < 5, `${written.length} writes`);
});

test('an endless write or read lets the event loop turn', async ({ use }) => {
  const stream = use(new ByteStream(readySource({ read: () => 1, write: () => 1 })));
  const size = 64 * TOO_MUCH;
  await assert.rejects(stream.write(Buffer.allocUnsafe(size), { timeout: 1 }), { code: 'ETIMEDOUT' });
  await assert.rejects(stream.readExact(size, { timeout: 1 }), { code: 'ETIMEDOUT' });
});

test('a request can be read to its end and then answered', async (context) => {
  const [client, server] = socketPair(context);
  await client.end('question');
  await server.end(`answer to ${Buffer.concat(await collect(server))}`);
  assert.equal(await rest(client), 'answer to question');
});

test('data that comes with the FIN does not hide the end', async (context) => {
  const [stream, peer] = await tcpPair(context);
  const all = rest(stream);
  peer.write('last');
  peer.shutdown();
  assert.equal(await all, 'last');
});

test('a reset is an error for every later read, even if a write met it first', async (context) => {
  for (const writeFirst of [false, true]) {
    const [stream, peer] = await tcpPair(context);
    peer.linger = 0;
    peer.close();
    if (writeFirst) await assert.rejects(stream.write(Buffer.alloc(8 * TOO_MUCH)), { code: 'ECONNRESET' });
    await assert.rejects(stream.read(), { code: 'ECONNRESET' });
    await assert.rejects(collect(stream), { code: 'ECONNRESET' });
  }
});

// The kernel reports the death of a connection once, to whichever call comes first. Later reads give 0.
for (const code of ['ETIMEDOUT', 'EHOSTUNREACH', 'ENETUNREACH', 'ECONNABORTED']) {
  test(`a connection that a write finds dead with ${code} does not look cleanly ended`, async ({ use }) => {
    const write = () => {
      throw Object.assign(new Error(code), { code });
    };
    const stream = use(new ByteStream(readySource({ write })));
    await assert.rejects(stream.write('x'), { code });
    await assert.rejects(stream.readToEnd(), { code });
  });
}

test('a stream that is open one way refuses the other at once', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  await assert.rejects(reader.write('a'), { code: 'EBADF', message: /not open for writing/ });
  await assert.rejects(writer.read(), { code: 'EBADF', message: /not open for reading/ });
});

test('take leaves the rest, and all that it has not handed out', async ({ use }) => {
  const stream = use(streamOf('ab', 'cd\ne', 'f\ngh\nij'));
  assert.equal(await rest(stream.take(3)), 'abc');
  assert.equal(await stream.take(0).read(), null);
  assert.equal(await stream.take(100).framed(lines()).receive(), 'd');
  await assert.rejects(stream.take(2).readExact(3), { code: 'ERR_END_OF_STREAM' });
  assert.deepEqual(await collect(stream.take(4).framed(lines())), ['ef', 'g']);
  assert.equal(await rest(stream.take(100)), 'h\nij');
  assert.throws(() => stream.take(1.5), { name: 'RangeError', message: /length/ });
});

test('take ends at its length without waiting for more', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  await writer.write('abc');
  assert.equal(await rest(reader.take(3)), 'abc');
});

test('closing take ends its own reads only', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  await writer.write('a');
  const view = reader.take(5);
  const own = view.readExact(5);
  const other = reader.read();
  view.close();
  await assert.rejects(own, { code: 'EBADF' });
  assert.equal(String(await other), 'a');
  assert.deepEqual([view.closed, reader.closed], [true, false]);
});

test('chain reads one after the other, with frames across the seam', async ({ use }) => {
  const [first, firstWriter] = pipe().map(use);
  const [second, secondWriter] = pipe().map(use);
  const chain = first.chain(use(streamOf('c'))).chain(second);
  const framed = chain.framed(lines());
  const reads = [framed.receive(), framed.receive(), framed.receive()];
  await secondWriter.end('d\ne');
  await firstWriter.end('a\nb');
  assert.deepEqual(await Promise.all(reads), ['a', 'bcd', 'e']);
  chain.unref();
  assert.deepEqual([first.hasRef(), second.hasRef()], [false, false]);
  chain.close();
  assert.deepEqual([first.closed, second.closed], [true, true]);
  assert.throws(() => first.chain('text'), { name: 'TypeError', message: /other/ });
});

test('each half of split closes its own direction, and both close the stream', async (context) => {
  const [near, far] = socketPair(context);
  const [reader, writer] = near.split();
  await writer.framed(lines()).send('ping');
  writer.close();
  assert.equal(await rest(far), 'ping\n');
  await far.end('pong');
  assert.equal(await rest(reader), 'pong');
  assert.equal(near.closed, false);
  reader.close();
  assert.equal(near.closed, true);

  const [readEnd, writeEnd] = pipe().map(context.use);
  readEnd.split()[0].close();
  await assert.rejects(writeEnd.write('a'), { code: 'EPIPE' });
});

test('await using flushes before it closes', async (context) => {
  for (const view of [
    (stream) => stream,
    (stream) => stream.framed(lines()),
    (stream) => stream.split()[1],
  ]) {
    const [reader, writer] = socketPair(context);
    const all = reader.readToEnd();
    {
      await using handle = view(writer);
      handle.send('a'.repeat(TOO_MUCH));
    }
    assert.ok((await all).length >= TOO_MUCH);
  }
});

test('open reads and writes files, and names a path that fails', async (context) => {
  const path = join(temporaryFolder(context), 'file');
  assert.throws(() => ByteStream.open(path), { code: 'ENOENT', syscall: 'open', path });
  await context.use(ByteStream.open(path, 'w')).end(pattern(TOO_MUCH));
  assert.ok(readFileSync(path).equals(pattern(TOO_MUCH)));
  assert.ok((await context.use(ByteStream.open(path)).readToEnd()).equals(pattern(TOO_MUCH)));
  assert.equal(await context.use(ByteStream.open('/dev/null')).read(), null);
  await assert.rejects(context.use(ByteStream.open(join(path, '..'))).read(), { code: 'EISDIR' });
});

test('a batch of large frames is bounded', async (context) => {
  const path = join(temporaryFolder(context), 'file');
  writeFileSync(path, `${'a'.repeat(TOO_MUCH / 2)}\n`.repeat(6));
  for await (const batch of context.use(ByteStream.open(path)).framed(lines()).batches()) {
    assert.ok(batch.length <= 4);
  }
});

test('fromFd closes the descriptor only if it owns it', () => {
  const fd = openSync('/dev/null', 'r');
  assert.throws(() => ByteStream.fromFd(fd, { owned: true, queueLimit: -1 }), { message: /queueLimit/ });
  const borrowed = ByteStream.fromFd(fd);
  assert.equal(borrowed.fd, fd);
  borrowed.close();
  assert.equal(borrowed.fd, -1);
  fstatSync(fd);
  ByteStream.fromFd(fd, { owned: true }).close();
  assert.throws(() => closeSync(fd), { code: 'EBADF' });
  assert.throws(() => ByteStream.fromFd(fd), { code: 'EBADF' });
});

test('an unreachable stream is closed, and one that is waited for is not', async ({ use }) => {
  let closes = 0;
  const close = () => closes++;
  const { reader, waiting, writer } = (() => {
    new ByteStream(readySource({ close }));
    const [[reader], [held, writer]] = [pipe(), pipe()];
    return { reader, waiting: held.take(9).framed(lines()).receive(), writer };
  })();
  let ended = false;
  use(reader)
    .read()
    .then(() => (ended = true));
  for (let tries = 0; tries < 50 && !(ended && closes > 0); tries++) {
    await turn();
    globalThis.gc();
  }
  assert.deepEqual([ended, closes], [true, 1]);
  await writer.end('alive');
  assert.equal(await waiting, 'alive');
});

test("a user's source may be fs.readSync and fs.writeSync, and is closed once", async ({ use }) => {
  let closes = 0;
  const [reader, writer] = rawPipe().map(({ fd }, i, ends) => {
    use(ends[i]);
    return new ByteStream({
      fd,
      read: (buffer, offset, length) => readSync(fd, buffer, offset, length, null),
      write: (data, offset, length) => writeSync(fd, data, offset, length),
      close: () => closes++,
    });
  });
  const data = pattern(300_000);
  const [all] = await Promise.all([reader.readExact(data.length + 1), writer.writev([data, 'z'])]);
  assert.ok(data.equals(all.subarray(0, -1)));
  await assert.rejects(reader.read({ timeout: 1 }), { code: 'ETIMEDOUT' });
  for (const stream of [reader, writer, reader]) stream.close();
  assert.equal(closes, 2);
});

test("a user's source may read another stream", async ({ use }) => {
  const inner = use(streamOf('abc'));
  const read = (buffer, offset) => buffer.write(String(inner.tryReceive()).toUpperCase(), offset);
  assert.equal(String(await use(new ByteStream(readySource({ read }))).read()), 'ABC');
});

test("a user's source that returns nonsense is an error", async ({ use }) => {
  const stream = use(new ByteStream(readySource({ read: () => undefined, write: () => 0 })));
  await assert.rejects(stream.read(), { message: /source\.read/ });
  await assert.rejects(stream.write('a'), { message: /source\.write/ });
  assert.throws(() => new ByteStream({ fd: 0 }), { name: 'TypeError', message: /source\.read/ });
});

test('readInto on take waits for bytes, and gives 0 at its end', async (context) => {
  const [writer, reader] = socketPair(context);
  const view = reader.take(2);
  const room = Buffer.alloc(8);
  const [count] = await Promise.all([view.readInto(room), writer.write('abc')]);
  assert.deepEqual([room.toString('utf8', 0, count), await view.readInto(room)], ['ab', 0]);
});

test('peek gives the bytes before an error, and the error once they are read', async ({ use }) => {
  let reads = 0;
  const read = (buffer, offset) => (reads++ === 0 ? buffer.write('ab', offset) : assert.fail('broken'));
  const stream = use(new ByteStream(readySource({ read })));
  assert.deepEqual([await stream.peek(), await stream.read()].map(String), ['ab', 'ab']);
  await assert.rejects(stream.peek(), /broken/);
});

test('a read of a chain waits behind the readers that its second stream has already', async (context) => {
  const [writer, second] = socketPair(context);
  const earlier = second.readExact(2);
  await writer.write('a');
  while (statsOf(second).received === 0) await turn();
  const later = context.use(streamOf().chain(second)).read();
  await turn();
  await writer.write('bc');
  assert.deepEqual([await earlier, await later].map(String), ['ab', 'c']);
});

test('a read of a chain whose second stream is closed rejects, and lets go of its signal', async (context) => {
  const [[writer, first], [second]] = [socketPair(context), socketPair(context)];
  const { signal } = new AbortController();
  const rejected = assert.rejects(first.chain(second).read({ signal }), { code: 'EBADF' });
  second.close();
  await Promise.all([writer.end(), rejected]);
  assert.equal(getEventListeners(signal, 'abort').length, 0);
});

test('a pipe that is closed straight after its end refuses writes as a closed one', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const ended = writer.end('all');
  writer.close();
  await ended;
  await assert.rejects(writer.write('more'), { code: 'EBADF' });
  assert.equal(await rest(reader), 'all');
});

test('a buffer that is transferred in the middle of its write is an error, and nothing follows it', async (context) => {
  const [writer, reader] = socketPair(context);
  const data = new Uint8Array(TOO_MUCH);
  const rejected = assert.rejects(writer.write(data), { name: 'RangeError', message: /data/ });
  structuredClone(data, { transfer: [data.buffer] });
  const [part] = await Promise.all([reader.readToEnd(), rejected]);
  assert.ok(part.length < TOO_MUCH);
});

test.run();
