// Ways in which readiness libraries go wrong, where no test of a single class would look.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import { Ready, Registration, pipe as rawPipe } from '@edgewise/core';
import { PollEvented, pipe, TcpListener, TcpStream, UdpSocket, UnixStream } from '@edgewise/evented';
import { unlessLinux } from '../evented/socket-fixtures.ts';
import { runScript, start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('hazards');
const PYTHON = '/usr/bin/python3';

test(
  'a short read has not drained a packet pipe',
  async (context) => {
    // Only pipe2(2) and fcntl(2) can make one, and Node has neither.
    const python = `import os, sys
r, w = os.pipe2(os.O_DIRECT)
for packet in b'abc': os.write(w, bytes([packet]))
os.dup2(r, 0); os.set_inheritable(w, True)
os.execv(sys.argv[1], [sys.argv[1], '--input-type=module', '-e', sys.argv[2]])`;
    const script = `
      import { stdin } from '@edgewise/evented';
      for (let i = 0; i < 3; i++) console.log(String(await stdin().read()));`;
    const { stdout, stderr } = await start(context, PYTHON, ['-S', '-c', python, process.execPath, script])
      .finished;
    assert.equal(stdout, 'a\nb\nc\n', stderr);
  },
  { skip: unlessLinux || (!existsSync(PYTHON) && 'needs Python') },
);

test('a short read has not drained a Unix stream that carries descriptors', async ({ use }) => {
  const [left, right] = UnixStream.pair().map(use);
  const [passed] = rawPipe().map(use);
  for (const text of 'abc') await left.sendFds(text, [passed]);
  for (const text of 'abc') assert.equal(String(await right.read()), text);
});

test('a short read has not drained a datagram socket, nor has a full batch', async ({ use }) => {
  const receiver = use(await UdpSocket.bind());
  const sender = use(await UdpSocket.connect(receiver.localAddress));
  for (const count of [2, 64, 65]) {
    for (let i = 0; i < count; i++) assert.ok(sender.trySend(Buffer.of(i)));
    for (let i = 0; i < count; i++) assert.equal((await receiver.receive()).data[0], i);
  }
});

test('a connection that is reset in the backlog does not end the loop', async ({ use }) => {
  const listener = use(await TcpListener.bind());
  (await TcpStream.connect(listener.localAddress)).reset();
  await use(await TcpStream.connect(listener.localAddress)).end('second');
  // Linux hands out the first all the same, and other systems give ECONNABORTED.
  for await (const stream of listener) {
    const text = await use(stream)
      .readToEnd()
      .catch((error) => assert.equal(error.code, 'ECONNRESET'));
    if (String(text) === 'second') break;
  }
});

test('writing to a socket whose peer has gone raises no SIGPIPE', async (context) => {
  // Node ignores the signal, but removing its last listener brings back the default, which is fatal.
  const output = await runScript(
    context,
    `import { UnixStream } from '@edgewise/evented';
       const listener = () => {};
       process.on('SIGPIPE', listener).off('SIGPIPE', listener);
       for (const write of [(stream) => stream.write('a'), (stream) => stream.writev(['a', 'b'])]) {
         const [left, right] = UnixStream.pair();
         right.close();
         await write(left).catch((error) => console.log(error.code));
       }`,
  );
  assert.equal(output, 'EPIPE\nEPIPE');
});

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

test('an observer that throws costs no other value or source of its batch', async (context) => {
  const output = await runScript(
    context,
    `import { lines, pipe } from '@edgewise/evented';
     const seen = [];
     process.on('uncaughtException', ({ message }) => seen.push(message));
     process.on('exit', () => console.log(seen.sort().join()));
     for (const text of ['a\\nb\\n', 'c\\nd\\n']) {
       const [reader, writer] = pipe();
       reader.framed(lines())['@@observable']().subscribe({ next(line) { throw new Error(line); } });
       writer.end(text);
     }`,
  );
  assert.equal(output, 'a,b,c,d');
});

// More than the reactor hands out before it lets their readers run.
const CROWD = 150;

test('an observer that throws costs no source of a large batch, nor of the next', async (context) => {
  const output = await runScript(
    context,
    `import { Ready, Registration } from '@edgewise/core';
     import { PollEvented, pipe } from '@edgewise/evented';
     const seen = new Set();
     const late = new Registration();
     new PollEvented(late).readable().then(() => seen.add('late'));
     process.on('uncaughtException', ({ message }) => {
       seen.add(message);
       late.setReadiness(Ready.READABLE);
     });
     process.on('exit', () => console.log(seen.size));
     const pipes = Array.from({ length: ${CROWD} }, () => pipe());
     for (const [reader] of pipes) reader['@@observable']().subscribe({ next(chunk) { throw new Error(chunk); } });
     for (const [i, [, writer]] of pipes.entries()) writer.end(String(i));`,
  );
  assert.equal(output, String(CROWD + 1));
});

test('an event of a large batch does not reach what has taken the place of its source', async ({ use }) => {
  const pipes = Array.from({ length: CROWD }, () => pipe().map(use));
  const numbers = pipes.map(([reader]) => reader.fd);
  const watchers = [];
  const replaceAll = () => {
    for (const end of pipes.flat()) end.close();
    for (const _ of pipes) watchers.push(use(new PollEvented(rawPipe().map(use)[0])));
  };
  const reads = pipes.map(([reader]) =>
    reader.read().then(
      (chunk) => {
        if (watchers.length === 0) replaceAll();
        return String(chunk);
      },
      (error) => error.code,
    ),
  );
  for (const [, writer] of pipes) assert.ok(writer.trySend('old'));
  assert.deepEqual(new Set(await Promise.all(reads)), new Set(['old', 'EBADF']));
  assert.ok(watchers.some(({ source }) => numbers.includes(source.fd)));
  await turn();
  assert.equal(watchers.filter((io) => io.pollRead()).length, 0);
});

test('a buffer that only a pending read refers to is still there to be filled', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const held = new WeakRef(Buffer.alloc(65_536));
  const reading = reader.readInto(held.deref());
  await turn();
  gc();
  const buffer = held.deref();
  await writer.write('late');
  assert.equal(String(buffer.subarray(0, await reading)), 'late');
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

test.run();
