import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readFileSync,
  readSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { Events, Fd, Poll, pipe, Ready, Socket, WOULD_BLOCK } from '@edgewise/core';
import { runScript, start, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { sourceContract } from './contract.ts';
import { collect, drain, lacks, notLinux, readText, tcpPair, turnsDuring } from './fixtures.ts';

const { READABLE, WRITABLE, HUP, READ_CLOSED } = Ready;
const O_CLOEXEC = 0o2000000;
const test = suite('Fd');
const linux = { skip: notLinux };

const flagsOf = (fd) =>
  Number.parseInt(readFileSync(`/proc/self/fdinfo/${fd}`, 'utf8').match(/flags:\s*(\d+)/)[1], 8);
const isBlocking = (fd) => (flagsOf(fd) & constants.O_NONBLOCK) === 0;

function fifo(context) {
  const path = join(temporaryFolder(context), 'fifo');
  execFileSync('mkfifo', [path]);
  return path;
}

/** A blocking descriptor that no Fd owns, open for both directions. */
function blockingFifo(context) {
  const fd = openSync(fifo(context), 'r+');
  context.defer(() => closeSync(fd));
  return fd;
}

sourceContract(test, (use) => {
  const [source, writer] = pipe().map(use);
  return { source, raise: () => writer.write('x'), drain: () => drain(source) };
});

test('reads and writes ranges and vectors', ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const buffer = Buffer.alloc(6, '.');
  assert.deepEqual([reader.access, writer.access], [READABLE, WRITABLE]);
  assert.equal(writer.write('abcdef', 1, 3), 3);
  assert.equal(reader.read(buffer, 2, 2), 2);
  assert.equal(buffer.toString(), '..bc..');
  assert.equal(writer.writev(new Array(2000).fill('x')), 1024);
  assert.equal(reader.readv([buffer, Buffer.alloc(2000)]), 1025);
  assert.equal(buffer.toString(), 'dxxxxx');
  assert.equal(reader.readv([buffer]), WOULD_BLOCK);
  assert.throws(() => reader.read(buffer, 7), /RangeError: "offset"/);
  assert.throws(() => reader.read(buffer, 2, 5), /RangeError: "length"/);
  const detached = new Uint8Array(4);
  structuredClone(detached, { transfer: [detached.buffer] });
  assert.throws(() => writer.write(detached), /TypeError: "data" must be attached/);
});

test('tryIo lets I/O of your own earn the next edge', ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const poll = use(new Poll());
  const read = () => reader.tryIo(READABLE, (fd) => readSync(fd, Buffer.alloc(1)));
  poll.register(reader, 1, READABLE);
  for (let round = 0; round < 2; round++) {
    writer.write('x');
    assert.deepEqual(collect(poll), [[1, READABLE]]);
    assert.deepEqual([read(), read()], [1, WOULD_BLOCK]);
  }
  assert.throws(() => writer.tryIo(READABLE, (fd) => readSync(fd, Buffer.alloc(1))), { code: 'EBADF' });
});

test('regular files and devices that cannot be polled are always ready', (context) => {
  const { use } = context;
  const path = join(temporaryFolder(context), 'file');
  assert.throws(() => Fd.open(path), { code: 'ENOENT', syscall: 'open', path });
  use(Fd.open(path, 'wx')).write('text');
  const sources = [pathToFileURL(path), '/dev/null', '/dev/zero'].map((name) => use(Fd.open(name)));
  const poll = use(new Poll());
  for (const [token, mode] of ['level', 'edge', 'oneshot'].entries())
    poll.register(sources[token], token, READABLE, { mode });
  assert.deepEqual(collect(poll), [
    [0, READABLE],
    [1, READABLE],
    [2, READABLE],
  ]);
  assert.deepEqual(collect(poll), [[0, READABLE]]);
  assert.deepEqual([readText(sources[0]), readText(sources[0]), readText(sources[1])], ['text', '', '']);
});

test(
  'a FIFO with no writer yet is not at its end',
  (context) => {
    const { use } = context;
    const path = fifo(context);
    assert.throws(() => Fd.open(path, 'w'), { code: 'ENXIO', message: /no reader/ });
    const reader = use(Fd.open(path));
    const poll = use(new Poll());
    poll.register(reader, 1, READABLE);
    assert.deepEqual(collect(poll), []);
    assert.deepEqual([readText(reader), reader.readv([Buffer.alloc(1)])], [WOULD_BLOCK, WOULD_BLOCK]);
    writeFileSync(path, 'late');
    assert.deepEqual(collect(poll), [[1, READABLE | HUP | READ_CLOSED]]);
    assert.deepEqual([readText(reader), readText(reader)], ['late', '']);
  },
  linux,
);

test(
  'an inherited eventfd and terminal, to its end',
  async (context) => {
    const script = `
    import { Events, Fd, Poll, Ready } from '@edgewise/core';
    const [counter, master, slave] = process.argv.slice(1).map((fd) => Fd.adopt(Number(fd)));
    const poll = new Poll();
    const events = new Events();
    const buffer = Buffer.alloc(8);
    [counter, master, slave].forEach((source, token) => poll.register(source, token, Ready.READABLE));
    async function report(source) {
      await poll.poll(events);
      const text = buffer.toString('hex', 0, source.read(buffer));
      console.log(events.token(0), Ready.format(events.ready(0)), text || 'end');
    }
    counter.write(Buffer.alloc(8, 1));
    await report(counter);
    master.write('a');
    await report(slave);
    slave.close();
    await report(master);`;
    const python = `
import os, sys, tty
fds = [os.eventfd(0), *os.openpty()]
tty.setraw(fds[2])
for fd in fds: os.set_inheritable(fd, True)
os.execv(sys.argv[1], sys.argv[1:] + [str(fd) for fd in fds])`;
    const args = ['-c', python, process.execPath, '--input-type=module', '-e', script];
    const { stdout, stderr } = await start(context, 'python3', args).finished;
    assert.equal(stdout, '0 READABLE 0101010101010101\n2 READABLE 61\n1 HUP | READ_CLOSED end\n', stderr);
  },
  { skip: notLinux || lacks('python3', '-c', 'from os import eventfd') },
);

test('closing closes what is owned, and nothing borrowed or released', ({ use }) => {
  const [reader, writer] = pipe().map(use);
  assert.throws(() => Fd.adopt(reader.fd), { code: 'EEXIST' });
  assert.throws(() => Fd.borrow(-1), { code: 'EBADF' });
  const fd = writer.release();
  assert.deepEqual([writer.fd, writer.closed], [-1, true]);
  const borrowed = Fd.borrow(fd);
  const copy = borrowed.dup();
  assert.deepEqual([borrowed.owned, copy.owned], [false, true]);
  for (const handle of [borrowed, copy, writer]) handle.close();
  assert.equal(readText(reader), WOULD_BLOCK);
  Fd.adopt(fd)[Symbol.dispose]();
  assert.equal(readText(reader), '');
  assert.throws(() => writer.write('x'), { code: 'EBADF', syscall: 'write' });
});

test('a borrower closes with the owner', ({ use }) => {
  const [reader] = pipe().map(use);
  const borrowed = Fd.borrow(reader.fd);
  reader.close();
  pipe().map(use);
  assert.throws(() => readText(borrowed), { code: 'EBADF' });
});

test('an unreachable Fd is closed, unless a reachable poll holds it', async ({ use }) => {
  const poll = use(new Poll());
  const readerOf = (prepare) => {
    const [reader, writer] = pipe();
    prepare(writer);
    return use(reader);
  };
  const held = readerOf((writer) => poll.register(writer, 1, WRITABLE));
  const dropped = [readerOf(() => {}), readerOf((writer) => new Poll().register(writer, 1, WRITABLE))];
  for (let round = 0; round < 50 && dropped.some((reader) => readText(reader) !== ''); round++) {
    globalThis.gc();
    await turn();
  }
  assert.deepEqual([...dropped, held].map(readText), ['', '', WOULD_BLOCK]);
});

test(
  'every descriptor made is non-blocking and close-on-exec',
  (context) => {
    const { use } = context;
    const pair = Socket.pair();
    pair[0].sendMessage('x', { fds: [pair[0]] });
    const made = [
      ...pipe(),
      ...pair,
      ...tcpPair(use),
      Socket.bind(),
      Fd.open('/dev/null'),
      pair[0].dup(),
      ...pair[1].receiveMessage(Buffer.alloc(1)).fds,
    ].map(use);
    assert.equal(made.length, 10);
    for (const { fd } of made) assert.ok(!isBlocking(fd) && flagsOf(fd) & O_CLOEXEC);
    // Those that a poll makes for itself show only to a child.
    const inherited = () => execFileSync('ls', ['/proc/self/fd'], { encoding: 'utf8' });
    const before = inherited();
    use(new Poll()).register({ fd: blockingFifo(context) }, 1, READABLE);
    assert.equal(inherited(), before);
  },
  linux,
);

test(
  'the blocking mode is put back by the last to leave an open file',
  (context) => {
    const fd = blockingFifo(context);
    const first = Fd.borrow(fd);
    const [second, third] = [first.dup(), Fd.borrow(fd)];
    for (const handle of [first, second]) {
      handle.close();
      assert.equal(isBlocking(fd), false);
    }
    third.release();
    assert.equal(isBlocking(fd), true);
  },
  linux,
);

test(
  'the blocking mode is put back at exit',
  async (context) => {
    const fd = blockingFifo(context);
    // Node itself restores the first three.
    const stdio = ['ignore', 'pipe', 'pipe', fd, fd];
    await runScript(
      context,
      "import { Fd } from '@edgewise/core'; Fd.borrow(3); Fd.adopt(4); process.exit();",
      { stdio },
    );
    assert.equal(isBlocking(fd), true);
  },
  linux,
);

test(
  'a child that makes a shared pipe blocking cannot block a read',
  ({ use }) => {
    const [reader, writer] = pipe().map(use);
    spawnSync('true', { stdio: [reader.fd] });
    assert.equal(isBlocking(reader.fd), true);
    writer.write('x');
    assert.equal(readText(reader), 'x');
    assert.equal(isBlocking(reader.fd), false);
  },
  linux,
);

test('a duplicate that outlives a registered Fd brings no event', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const poll = use(new Poll());
  poll.register(reader, 1, READABLE, { mode: 'level' });
  use(reader.dup());
  reader.close();
  writer.write('x');
  assert.equal(await poll.poll(new Events(), { timeout: 0 }), 0);
});

test('a bare descriptor that is closed before it is deregistered neither reports nor spins', async ({
  use,
}) => {
  const [reader, writer] = pipe().map(use);
  const poll = use(new Poll());
  const fd = reader.dup().release();
  const [later, laterWriter] = pipe().map(use);
  poll.register(laterWriter, 2, WRITABLE, { mode: 'oneshot' });
  assert.deepEqual(collect(poll), [[2, WRITABLE]]);
  poll.register(later, 3, READABLE);
  poll.register({ fd }, 1, READABLE, { mode: 'level' });
  closeSync(fd);
  poll.deregister({ fd });
  writer.write('x');
  const events = new Events();
  assert.ok((await turnsDuring(() => poll.poll(events, { timeout: 40 }))) < 20);
  assert.equal(events.length, 0);
  setImmediate(() => laterWriter.write('x'));
  await poll.poll(events);
  assert.deepEqual([...events], [{ token: 3, ready: READABLE }]);
});

for (const kind of ['pipe', 'file']) {
  test(`the number of a bare ${kind} that was closed can be registered again`, ({ use }) => {
    const poll = use(new Poll());
    const [oldReader, oldWriter] = pipe().map(use);
    const [reader, writer] = pipe().map(use);
    for (const reregisterFirst of [false, true]) {
      const fd = (kind === 'pipe' ? oldReader.dup() : Fd.open('/dev/null')).release();
      poll.register({ fd }, 1, READABLE, { mode: 'level' });
      oldWriter.write('x');
      closeSync(fd);
      const successor = use(reader.dup());
      assert.equal(successor.fd, fd);
      if (reregisterFirst) assert.throws(() => poll.reregister(successor, 2, READABLE), { code: 'ENOENT' });
      poll.register(successor, 2, READABLE);
      assert.deepEqual(collect(poll), []);
      writer.write('x');
      assert.deepEqual(collect(poll), [[2, READABLE]]);
      drain(successor);
      successor.close();
    }
  });
}

test(
  'a bare descriptor keeps its mode, and loses no edge to I/O that the poll cannot see',
  (context) => {
    const fd = blockingFifo(context);
    const poll = context.use(new Poll());
    poll.register({ fd }, 1, READABLE);
    assert.equal(isBlocking(fd), true);
    for (let round = 0; round < 2; round++) {
      writeSync(fd, 'x');
      assert.deepEqual(collect(poll), [[1, READABLE]]);
      readSync(fd, Buffer.alloc(1));
    }
  },
  linux,
);

test("an Fd closed behind its back spares the number's next owner", ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const victim = reader.dup();
  closeSync(victim.fd);
  const successor = use(writer.dup());
  assert.equal(victim.closed, true);
  victim.close();
  assert.ok(fstatSync(successor.fd).isFIFO());
});

test.run();
