import assert from 'node:assert/strict';
import { readSync } from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import { END, Fd, pipe, Ready, Registration, Socket, Timer, WOULD_BLOCK } from '@edgewise/core';
import { PollEvented, reactor } from '@edgewise/evented';
import { letsTimerFire } from '../harness/fairness.ts';
import { runScript, startScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('PollEvented');

function evented(use, options = undefined) {
  const [reader, writer] = pipe().map(use);
  return { io: new PollEvented(reader, options), reader, writer };
}

function readText(source) {
  const buffer = Buffer.alloc(1);
  const count = source.read(buffer);
  if (count === WOULD_BLOCK) return count;
  return count === 0 ? END : buffer.toString();
}

test('close ends what is pending, and leaves the source open', async ({ use }) => {
  const { io, reader } = evented(use);
  const pending = io.readable();
  io.close();
  io.close();
  await assert.rejects(pending, { code: 'EBADF' });
  assert.equal(readText(reader), WOULD_BLOCK);
});

test('pollRead stays true until needRead', async ({ use }) => {
  const { io, reader, writer } = evented(use);
  assert.equal(io.pollRead(), false);
  writer.write('a');
  await io.readable();
  assert.equal(readText(reader), 'a');
  await turn();
  assert.equal(io.pollRead(), true);
  io.needRead();
  assert.equal(io.pollRead(), false);
  await assert.rejects(io.readable({ timeout: 0 }), { code: 'ETIMEDOUT' });
});

test('needRead loses no wake-up when called late, twice or without draining', async ({ use }) => {
  const { io, reader, writer } = evented(use);
  writer.write('ab');
  await io.readable();
  readText(reader);
  io.needRead();
  io.needRead();
  assert.ok(Ready.isReadable(await io.readable()));
  assert.equal(readText(reader), 'b');
  assert.equal(readText(reader), WOULD_BLOCK);
  writer.write('c');
  await turn();
  await turn();
  io.needRead();
  assert.ok(Ready.isReadable(await io.readable()));
});

test('wake runs once, however often it was given', async ({ use }) => {
  const { io, writer } = evented(use);
  let calls = 0;
  const wake = () => calls++;
  io.pollRead(wake);
  io.needRead(wake);
  writer.write('a');
  await io.readable();
  io.needRead();
  await io.readable();
  assert.equal(calls, 1);
});

test("a pipe's hang-up wakes its reader", async ({ use }) => {
  const { io, writer } = evented(use);
  const next = io.readWith(readText);
  const ready = io.readable();
  await turn();
  writer.close();
  assert.equal(await next, END);
  assert.ok(Ready.isHup(await ready));
});

test("a pipe's hang-up wakes its writer", async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  while (writer.write(Buffer.alloc(65536)) !== WOULD_BLOCK);
  const write = new PollEvented(writer).writeWith((source) => source.write('a'));
  await turn();
  reader.close();
  await assert.rejects(write, { code: 'EPIPE', syscall: 'write' });
});

test("a peer's half-close does not wake a blocked writer", async ({ use }) => {
  const [near, far] = Socket.pair().map(use);
  while (near.write(Buffer.alloc(65536)) !== WOULD_BLOCK);
  const io = new PollEvented(near);
  far.shutdown('write');
  assert.ok(Ready.isReadClosed(await io.readable()));
  assert.equal(io.pollWrite(), false);
});

test('an op may throw EAGAIN, and a bare descriptor is made non-blocking', async (context) => {
  const { child, finished } = startScript(
    context,
    `import { readSync } from 'node:fs';
    import { PollEvented } from '@edgewise/evented';
    const io = new PollEvented({ fd: 0 });
    const read = ({ fd }) => readSync(fd, Buffer.alloc(8));
    const first = await io.readWith(read);
    console.log(String(first), await io.readWith(read, { timeout: 1 }).catch((error) => error.code));`,
  );
  child.stdin.write('abc');
  assert.equal((await finished).stdout, '3 ETIMEDOUT\n');
});

test('tryIo runs its op only on a source that is ready', ({ use }) => {
  const { io, writer } = evented(use);
  assert.equal(
    io.tryIo(Ready.READABLE, () => assert.fail('not ready')),
    WOULD_BLOCK,
  );
  writer.write('a');
  const read = ({ fd }) => readSync(fd, Buffer.alloc(4));
  assert.equal(io.tryIo(Ready.READABLE, read), 1);
  assert.equal(io.pollRead(), true);
  assert.equal(io.tryIo(Ready.READABLE, read), WOULD_BLOCK);
  assert.equal(io.pollRead(), false);
});

test('readiness() gives a value for each notice', async ({ use }) => {
  const { io, reader, writer } = evented(use);
  const notices = io.readiness(Ready.READABLE);
  for (const text of 'abc') {
    const next = notices.receive();
    writer.write(text);
    assert.equal(await next, Ready.READABLE);
    assert.equal(readSync(reader.fd, Buffer.alloc(4)), 1);
  }
  await assert.rejects(notices.receive({ timeout: 0 }), { code: 'ETIMEDOUT' });
});

test('readiness() gives no value for flags that it has given already', async ({ use }) => {
  const notices = new PollEvented(Socket.pair().map(use)[0]).readiness();
  assert.equal(await notices.receive(), Ready.WRITABLE);
  await assert.rejects(notices.receive({ timeout: 0 }), { code: 'ETIMEDOUT' });
  assert.equal(notices.tryReceive(), WOULD_BLOCK);
});

test('a wake in the same batch does not run once its source is deregistered', async ({ use }) => {
  const pair = [evented(use), evented(use)];
  const woken = [];
  for (const [i, { io, writer }] of pair.entries()) {
    io.pollRead(() => {
      woken.push(i);
      pair[1 - i].io.deregister();
    });
    writer.write('a');
  }
  await Promise.any(pair.map(({ io }) => io.readable()));
  await turn();
  assert.equal(woken.length, 1);
});

test('deregistering rejects what waits and leaves the source open', async ({ use }) => {
  const { io, reader, writer } = evented(use);
  const pending = [io.readable(), io.readWith(readText)];
  assert.equal(io.deregister(), reader);
  for (const each of [...pending, io.readable()]) await assert.rejects(each, { code: 'EBADF' });
  writer.write('a');
  assert.equal(await new PollEvented(reader).readWith(readText), 'a');
});

test('closing the source rejects what waits, also through a wrapper of its number', async ({ use }) => {
  const [reader] = pipe().map(use);
  const pending = new PollEvented({ fd: reader.fd }).readable();
  reader.close();
  await assert.rejects(pending, { code: 'EBADF' });
});

test('waiting outside the interest is refused', async ({ use }) => {
  const { io } = evented(use, { interest: Ready.READABLE });
  await assert.rejects(io.writable(), { name: 'RangeError', message: /interest/ });
});

test('a Registration, a Timer and a regular file are sources', async ({ use }) => {
  const registration = use(new Registration());
  const ready = new PollEvented({ registration }).writable();
  registration.setReadiness(Ready.WRITABLE);
  assert.equal(await ready, Ready.WRITABLE);

  const timer = use(new Timer());
  const due = new PollEvented(timer).receiver((source) => source.tryReceive());
  timer.set(0, 'first');
  timer.set(4, 'second');
  assert.deepEqual([await due.receive(), await due.receive()], ['first', 'second']);

  assert.equal(
    await new PollEvented(use(Fd.open(new URL('../package.json', import.meta.url)))).readWith(readText),
    '{',
  );
});

test('a doorbell retries both directions, and markReady serves without an event', async ({ use }) => {
  const { io, reader, writer } = evented(use, { doorbell: true });
  let open = false;
  const op = (source) => {
    readText(source);
    return open ? 'through' : WOULD_BLOCK;
  };
  const write = io.writeWith(op);
  open = true;
  writer.write('a');
  assert.equal(await write, 'through');
  assert.equal(readText(reader), WOULD_BLOCK);

  open = false;
  const read = io.readWith(op);
  await turn();
  open = true;
  io.markReady(Ready.READABLE);
  assert.equal(await read, 'through');
});

test('a source that is always ready does not starve a timer', async ({ use }) => {
  const io = new PollEvented(use(Fd.open('/dev/zero', 'r+')));
  const receiver = io.receiver(readText);
  const sender = io.sender((source, value) => void source.write(value));
  for (const step of [() => receiver.receive(), () => sender.send('a'), () => io.readable()]) {
    await step();
    assert.ok(await letsTimerFire(step));
  }
});

test('the process lives exactly while something is waited for', async (context) => {
  const script = `
    import { pipe } from '@edgewise/evented';
    const [reader, writer] = pipe();
    setTimeout(() => writer.write('kept alive'), 20).unref();
    console.log(String(await reader.read()));
    const [other, otherWriter] = pipe();
    other.unref().read({ timeout: 60_000 });
    globalThis.open = [reader, writer, other, otherWriter];`;
  assert.equal(await runScript(context, script), 'kept alive');
});

// Were each to cost in proportion to the queue, this would pass its deadline.
test('a long queue of reads is served, and cancelled, in linear time', async ({ use }) => {
  const COUNT = 60_000;
  const io = new PollEvented(use(new Registration()));
  let next = 0;
  const receiver = io.receiver(() => next++);
  const controller = new AbortController();
  const { signal } = controller;
  const reads = Array.from({ length: COUNT }, (_, i) =>
    receiver.receive(i % 2 ? { signal } : undefined).catch(() => -1),
  );
  controller.abort();
  io.source.setReadiness(Ready.READABLE);
  for (const [i, read] of reads.entries())
    if ((await read) !== (i % 2 ? -1 : i / 2)) assert.fail(`read ${i}`);
});

test('a sender or a receiver keeps its source from being collected', async ({ use }) => {
  const made = () => new PollEvented(use(new Registration()), { doorbell: true });
  const senders = [made().sender(() => {}), made().sender(() => {}, { destination: String })];
  const receivers = [made().receiver(() => 1), made().readiness()];
  for (let i = 0; i < 3; i++) {
    await turn();
    globalThis.gc();
  }
  for (const sender of senders) await sender.send(0);
  for (const receiver of receivers) await receiver.receive();
});

test('readiness that an op reports as it blocks is kept, so the op runs again', async ({ use }) => {
  const io = use(new PollEvented(new Registration()));
  let calls = 0;
  const op = () => {
    if (++calls === 3) return 'done';
    io.markReady(Ready.READABLE);
    return WOULD_BLOCK;
  };
  io.markReady(Ready.READABLE);
  assert.equal(await io.readWith(op, { timeout: 2000 }), 'done');
});

test(
  'a read that an op starts is served after that op, with no further event',
  async ({ use }) => {
    const io = use(new PollEvented(new Registration()));
    io.markReady(Ready.READABLE);
    await turn();
    let inner: Promise<string> | undefined;
    await io.readWith(() => {
      inner = io.readWith(() => 'inner');
    });
    assert.equal(await inner, 'inner');
  },
  { timeout: 5000 },
);

test('an op that aborts its own signal as it blocks is cancelled', async ({ use }) => {
  const io = use(new PollEvented(new Registration()));
  const stop = new AbortController();
  io.markReady(Ready.READABLE);
  await turn();
  const reading = io.readWith(() => stop.abort('stopped') ?? WOULD_BLOCK, { signal: stop.signal });
  assert.equal(reactor.stats().waiting.length, 0);
  await assert.rejects(reading, (reason) => reason === 'stopped');
});

test('a read succeeds if its data came while the thread was busy past the timeout', async ({ use }) => {
  const [reader, writer] = Socket.pair().map(use);
  const io = use(new PollEvented(reader));
  // After an immediate, the event loop runs its timers before it polls.
  await turn();
  const reading = io.readWith(() => reader.read(Buffer.alloc(8)), { timeout: 1 });
  writer.write('x');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  assert.equal(await reading, 1);
});

test('pollWrite, tryIo and readiness() follow the room in a pipe', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const io = use(new PollEvented(writer));
  const reports = io.readiness(Ready.WRITABLE);
  assert.equal(await reports.receive(), Ready.WRITABLE);
  const block = Buffer.alloc(65_536);
  while (io.tryIo(Ready.WRITABLE, (fd) => fd.write(block)) !== WOULD_BLOCK);
  const woken = new Promise((resolve) => assert.equal(io.pollWrite(resolve), false));
  assert.equal(reports.tryReceive(), WOULD_BLOCK);
  while (reader.read(block) !== WOULD_BLOCK);
  await woken;
  assert.equal(await reports.receive(), Ready.WRITABLE);
  io.close();
  assert.throws(() => io.tryIo(Ready.WRITABLE, assert.fail), { code: 'EBADF' });
});

test('a tryIo for a hang-up that would block hides no data', async ({ use }) => {
  const [near, far] = Socket.pair().map(use);
  const io = use(new PollEvented(near, { interest: Ready.READABLE | Ready.READ_CLOSED }));
  far.write('x');
  far.shutdown('write');
  await io.ready(Ready.READ_CLOSED);
  assert.equal(
    io.tryIo(Ready.READ_CLOSED, () => WOULD_BLOCK),
    WOULD_BLOCK,
  );
  assert.equal(await io.readWith(readText), 'x');
});

test('tryIo on a doorbell tries its op again without waiting for an event', ({ use }) => {
  const io = use(new PollEvented(use(new Registration()), { doorbell: true }));
  const results = [WOULD_BLOCK, 'done'];
  assert.deepEqual(
    results.map((result) => io.tryIo(Ready.READABLE, () => result)),
    results,
  );
});

test('a bare descriptor that is registered twice is refused, and the first registration goes on', async ({
  use,
}) => {
  const [reader, writer] = pipe().map(use);
  const io = use(new PollEvented({ fd: reader.fd }));
  assert.throws(() => new PollEvented({ fd: reader.fd }), { code: 'EEXIST' });
  writer.write('x');
  assert.equal(await io.readWith(() => readText(reader)), 'x');
});

test('an op that blocks stays ahead of a read that it has started', async ({ use }) => {
  const { io, writer } = evented(use);
  let inner: Promise<string> | undefined;
  io.markReady(Ready.READABLE);
  await turn();
  const outer = io.readWith((source) => {
    inner ??= io.readWith(readText);
    return readText(source);
  });
  writer.write('ab');
  assert.deepEqual([await outer, await inner], ['a', 'b']);
});

test('a subscriber whose op closes the source is told once, whatever the op then does', async ({ use }) => {
  for (const finish of [() => END, () => WOULD_BLOCK, () => assert.fail('too late')]) {
    const { io, writer } = evented(use);
    const heard = [];
    const receiver = io.receiver(() => io.close() ?? finish());
    await new Promise((resolve) => {
      const hear = (what) => resolve(heard.push(what));
      receiver['@@observable']().subscribe({ next: hear, error: hear, complete: () => hear('complete') });
      writer.write('x');
    });
    assert.deepEqual(heard, ['complete']);
  }
});

test.run();
