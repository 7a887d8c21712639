// A registration with a pool ends after the one call that sees the end of its source, and not before.
import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fd, pipe, Socket } from '@edgewise/core';
import { channel, Pool, Ready, TcpListener, WOULD_BLOCK } from '@edgewise/evented';
import { start, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { unlessLinux } from './socket-fixtures.ts';

const test = suite("the end of a pool's source");
const MODULE = new URL('./pool-modules/reader.js', import.meta.url);
const PYTHON = '/usr/bin/python3';
const { READABLE, WRITABLE } = Ready;

// Workers inherit tsx otherwise, and take several times as long to start.
process.execArgv.length = 0;

/** Starts a pool. The result registers a source, and checks all that is read until the registration ends. */
async function startReader({ use }) {
  const [sender, reads] = channel({ capacity: 1_000_000 }).map(use);
  const pool = use(await Pool.start(MODULE, { workers: 1, data: sender.handle, onError: assert.ifError }));
  async function expect(source, handler, expected, interest = READABLE) {
    await pool.register(source, interest, handler);
    for (const text of expected) assert.equal(await reads.receive(), text, handler);
    // The worker says that a registration has ended before it answers anything else.
    await assert.rejects(pool.run(0, 'absent'));
    assert.equal(await pool.deregister(source), false, `${handler} is still registered`);
    assert.equal(reads.tryReceive(), WOULD_BLOCK, `${handler} was called after the end`);
  }
  return { pool, reads, expect };
}

/** The reading end of a pair, with these writes in it and the other end closed. */
function ended({ use }, pair, writes) {
  const [reader, writer] = pair.map(use);
  for (const text of writes) writer.write(text);
  writer.close();
  return reader;
}

test('comes once on a file, a device, a pipe and a stream, however it is read', async (context) => {
  const { expect } = await startReader(context);
  const path = join(temporaryFolder(context), 'file');
  writeFileSync(path, 'abc');
  for (const handler of ['once', 'vector', 'drain', 'byNumber']) {
    await expect(context.use(Fd.open('/dev/null')), handler, ['']);
    const sources = [
      context.use(Fd.open(path)),
      ...[pipe(), Socket.pair()].map((pair) => ended(context, pair, ['abc'])),
    ];
    for (const source of sources) await expect(source, handler, ['ab', 'c', '']);
  }
  await expect(context.use(Fd.open(path)), 'once', ['ab', 'c', ''], READABLE | WRITABLE);
});

test(
  'is neither an empty packet nor a reset',
  async (context) => {
    const { expect } = await startReader(context);
    const packets = () => ended(context, Socket.pair('seqpacket'), ['a', '', 'b', '']);
    await expect(packets(), 'once', ['a', '', 'b', '', '']);
    await expect(packets(), 'drainPackets', ['a', '', 'b', '', 'end']);
    const [receiver, sender] = Socket.pair('datagram').map(context.use);
    for (const text of ['', 'a']) sender.write(text);
    receiver.shutdown('read');
    await expect(receiver, 'once', ['', 'a', 'nothing']);

    const [reset, peer] = Socket.pair();
    reset.write('unread');
    await expect(ended(context, [reset, peer], ['abc']), 'byNumberOrError', ['ab', 'c', 'ECONNRESET', '']);
  },
  { skip: unlessLinux },
);

test('never comes on an endless device, nor with a half-close while the handler can write', async (context) => {
  const { pool, reads } = await startReader(context);
  const [socket, peer] = Socket.pair().map(context.use);
  peer.shutdown();
  for (const [source, interest] of [
    [context.use(Fd.open('/dev/zero')), READABLE],
    [socket, READABLE | WRITABLE],
  ]) {
    await pool.register(source, interest, 'once');
    for (let i = 0; i < 3; i++) await reads.receive();
    assert.equal(await pool.deregister(source), true);
    while (reads.tryReceive() !== WOULD_BLOCK);
  }
});

test('comes for a writer when the reader has gone, and for a watcher at the half-close', async (context) => {
  const { pool, expect } = await startReader(context);
  for (const [reader, writer] of [pipe(), Socket.pair()].map((pair) => pair.map(context.use))) {
    reader.close();
    await expect(writer, 'write', ['EPIPE'], WRITABLE);
  }
  const [socket, peer] = Socket.pair().map(context.use);
  peer.shutdown();
  await expect(socket, 'once', [''], Ready.READ_CLOSED);
  await assert.rejects(pool.serve(context.use(await TcpListener.bind())), {
    code: 'ERR_MISSING_EXPORT',
    message: /"connection"/,
  });
});

/** A terminal, and the means to type on it and to hang it up. Node cannot open one. */
async function terminal(context, mode) {
  const python = `import os, sys, termios, tty
master, slave = os.openpty()
if sys.argv[1] == 'raw':
  tty.setraw(slave)
  settings = termios.tcgetattr(slave); settings[6][termios.VMIN] = 0
  termios.tcsetattr(slave, termios.TCSANOW, settings)
print(os.ttyname(slave), flush=True)
while data := os.read(0, 99): os.write(master, data)`;
  const { child, printed, finished } = start(context, PYTHON, ['-S', '-c', python, mode]);
  const [, path] = await printed(/(.+)\n/);
  const hangUp = () => child.stdin.end() && finished;
  return { fd: context.use(Fd.open(path)), type: (text) => child.stdin.write(text), hangUp };
}

test(
  "is a terminal's end-of-file key or hang-up, and not a raw terminal's empty read",
  async (context) => {
    const { pool, reads, expect } = await startReader(context);
    const cooked = await terminal(context, 'cooked');
    cooked.type('a\n\x04');
    await expect(cooked.fd, 'once', ['a\n', '']);
    for (const handler of ['drain', 'byNumber']) {
      cooked.type('a\n\x04');
      await expect(cooked.fd, handler, ['a\n', '']);
    }
    await cooked.hangUp();
    for (const handler of ['once', 'byNumber']) await expect(cooked.fd, handler, ['']);

    const raw = await terminal(context, 'raw');
    // The kernel gives 0 at each pause, which an `Fd` reports as would-block.
    for (const [handler, pause] of [
      ['twice', 'nothing'],
      ['twiceByNumber', ''],
    ]) {
      await pool.register(raw.fd, READABLE, handler);
      for (const key of 'ab') {
        raw.type(key);
        assert.deepEqual([await reads.receive(), await reads.receive()], [key, pause]);
      }
      assert.equal(await pool.deregister(raw.fd), true);
    }
    await raw.hangUp();
    for (const handler of ['once', 'byNumber']) await expect(raw.fd, handler, ['']);
  },
  { skip: unlessLinux || (!existsSync(PYTHON) && 'needs Python') },
);

test.run();
