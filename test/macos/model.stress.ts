// Each way in which macOS differs from Linux. On Linux these run under the model in model.cc.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { closeSync, constants, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Events, Fd, Poll, Ready, Socket, WOULD_BLOCK } from '@edgewise/core';
import {
  ByteStream,
  PollEvented,
  TcpListener,
  TcpStream,
  UnixDatagram,
  UnixListener,
  UnixStream,
} from '@edgewise/evented';
import { collect, fill, lacks, next, tcpPair, turnsDuring, until } from '../core/fixtures.ts';
import { start, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { runNearLimit } from '../reliability/descriptor-limit.ts';
import { enterModel } from './model.ts';

enterModel();

const test = suite('macOS');
const { READABLE, WRITABLE, HUP, READ_CLOSED, PRIORITY } = Ready;

const assertIdle = async () => assert.ok((await turnsDuring(() => sleep(40))) < 30, 'the loop spins');

function makeFifo(context) {
  const path = join(temporaryFolder(context), 'fifo');
  execFileSync('mkfifo', [path]);
  return path;
}

async function text(stream) {
  let all = '';
  for await (const chunk of stream) all += chunk;
  return all;
}

test('an idle socket does not spin', async ({ use }) => {
  const [peer, socket] = tcpPair(use);
  const readable = use(new PollEvented(socket)).readable();
  await assertIdle();
  peer.write('x');
  await readable;
});

test('urgent data wakes whoever waits for it', async ({ use }) => {
  const [peer, socket] = tcpPair(use);
  const urgent = use(new PollEvented(socket)).ready(PRIORITY);
  await assertIdle();
  peer.sendMessage('!', { urgent: true });
  assert.equal(await urgent, PRIORITY);
});

test('urgent data wakes a poll', async ({ use }) => {
  const [peer, socket] = tcpPair(use);
  const poll = use(new Poll());
  poll.register(socket, 1, READABLE | PRIORITY);
  const polled = poll.poll(new Events());
  await assertIdle();
  peer.sendMessage('!', { urgent: true });
  assert.equal(await polled, 1);
});

test('the end of input wakes a poll that has no interest in reading', async ({ use }) => {
  const [peer, socket] = tcpPair(use);
  const [poll, events] = [use(new Poll()), new Events()];
  poll.register(socket, 1, READ_CLOSED);
  const polled = poll.poll(events);
  await assertIdle();
  peer.shutdown();
  await polled;
  assert.deepEqual(
    [...events].map(({ ready }) => ready),
    [READ_CLOSED],
  );
});

test('a half-close is no hang-up, and hides no room to write', ({ use }) => {
  const [peer, socket] = tcpPair(use);
  peer.shutdown();
  until(socket, READ_CLOSED);
  const poll = use(new Poll());
  poll.register(socket, 1, READABLE | WRITABLE | PRIORITY);
  assert.deepEqual(next(poll), [[1, READABLE | WRITABLE | READ_CLOSED]]);
});

test('a writer whose peer has half-closed waits without spinning, and finishes', async ({ use }) => {
  const [writer, reader] = UnixStream.pair().map(use);
  await reader.end();
  const written = writer.end(Buffer.alloc(2 ** 20));
  await assertIdle();
  assert.equal((await text(reader)).length, 2 ** 20);
  await written;
});

const OVER_POLL_LIMIT = 10_300;
test(
  'a poll takes more than 10,240 descriptors',
  ({ use }) => {
    const [quiet] = Socket.pair().map(use);
    const [peer, last] = Socket.pair().map(use);
    const poll = use(new Poll());
    for (let token = 0; token < OVER_POLL_LIMIT; token++) poll.register(use(quiet.dup()), token, READABLE);
    poll.register(last, OVER_POLL_LIMIT, READABLE);
    assert.deepEqual(collect(poll, 1), []);
    peer.write('x');
    assert.deepEqual(next(poll), [[OVER_POLL_LIMIT, READABLE]]);
  },
  { skip: lacks('sh', '-c', `ulimit -n ${OVER_POLL_LIMIT + 100}`) && 'needs a higher limit on open files' },
);

test('a connection that is reset before it is accepted takes its options, and reports the reset', async ({
  use,
}) => {
  const listener = use(await TcpListener.bind({ port: 0, noDelay: true, keepAlive: true }));
  use(await TcpStream.connect(listener.localAddress)).reset();
  const stream = use(await listener.accept());
  await assert.rejects(stream.receive(), { code: 'ECONNRESET' });
  stream.noDelay = false;
  stream.reset();
});

test('an option that is wrong for another reason is still refused', ({ use }) => {
  const socket = use(Socket.create('IPv4'));
  assert.throws(() => socket.joinMulticast('127.0.0.1'), { syscall: 'setsockopt' });
});

test('an inherited listener is told from a stream', async ({ use }) => {
  const listening = use(Socket.listen());
  const listener = use(TcpListener.fromFd(listening.fd));
  const client = use(Socket.connect(listener.localAddress));
  use(await listener.accept());
  assert.throws(() => TcpListener.fromFd(client.fd), { code: 'EINVAL' });
  assert.equal(use(TcpStream.fromFd(client.fd)).closed, false);
});

test('a TCP socket is told from the last one that had its number', ({ use }) => {
  const poll = use(new Poll());
  const first = Socket.create('IPv4');
  const { fd } = first;
  poll.register({ fd }, 1, READABLE);
  closeSync(first.release());
  assert.equal(use(Socket.create('IPv4')).fd, fd);
  assert.throws(() => poll.reregister({ fd }, 1, READABLE), { code: 'ENOENT' });
});

test('/dev/null is read and written', async ({ use }) => {
  await use(ByteStream.open('/dev/null', 'w')).end('x');
  assert.equal(await text(use(ByteStream.open('/dev/null'))), '');
});

test(
  '/dev/tty waits for its input',
  async (context) => {
    const script = `
      import { ByteStream } from '@edgewise/evented';
      const line = ByteStream.open('/dev/tty').receive();
      setImmediate(() => console.log('waiting'));
      console.log(String(await line).toUpperCase());`;
    const python = ['-S', '-c', 'import pty, sys; pty.spawn(sys.argv[1:])'];
    const { child, printed } = start(context, 'python3', [
      ...python,
      process.execPath,
      '--input-type=module',
      '-e',
      script,
    ]);
    await printed(/waiting/);
    child.stdin.write('typed\n');
    await printed(/TYPED/);
  },
  { skip: lacks('python3', '-S', '-c', 'import pty') },
);

test('a FIFO waits for its first writer, and ends when that closes', async (context) => {
  const path = makeFifo(context);
  const reader = context.use(ByteStream.open(path));
  const first = reader.receive();
  await assertIdle();
  const writer = openSync(path, constants.O_WRONLY);
  writeSync(writer, 'only');
  assert.equal(String(await first), 'only');
  const rest = text(reader);
  await assertIdle();
  closeSync(writer);
  assert.equal(await rest, '');
});

test('standard input may be a FIFO', async (context) => {
  const script = `import { stdin } from '@edgewise/evented'; console.log(String(await stdin().readToEnd()));`;
  const command = 'echo sent > "$2" & exec "$0" --input-type=module -e "$1" < "$2"';
  const { finished } = start(context, 'sh', ['-c', command, process.execPath, script, makeFifo(context)]);
  assert.equal((await finished).stdout.trim(), 'sent');
});

test('a blocking poll sees the end of a FIFO', (context) => {
  const path = makeFifo(context);
  const reader = context.use(Fd.open(path));
  Fd.open(path, 'w').close();
  until(reader, HUP);
});

test('a writer of a full FIFO hears that its reader has gone', async (context) => {
  const path = makeFifo(context);
  const reader = context.use(Fd.open(path));
  const written = context.use(ByteStream.open(path, 'w')).write(Buffer.alloc(2 ** 20));
  await assertIdle();
  reader.close();
  await assert.rejects(written, { code: 'EPIPE' });
});

for (const connected of [true, false]) {
  test(`a Unix datagram waits for a full receiver, ${connected ? '' : 'un'}connected`, async (context) => {
    const address = { path: join(temporaryFolder(context), 'socket') };
    const receiver = context.use(await UnixDatagram.bind(address));
    const sender = context.use(connected ? await UnixDatagram.connect(address) : UnixDatagram.unbound());
    const values = Array.from({ length: 30 }, (_, i) => String(i));
    const sent = sender.sendAll(values.map((data) => (connected ? data : { data, address })));
    await assertIdle();
    for (const value of values) assert.equal(String((await receiver.receive()).data), value);
    await sent;
  });
}

test('a Unix datagram may be longer than 2,048 bytes', async ({ use }) => {
  const [sender, receiver] = UnixDatagram.pair().map(use);
  await sender.send(Buffer.alloc(60_000));
  assert.equal((await receiver.receive()).data.length, 60_000);
});

test('a Unix connect waits for a full backlog, and is refused where nothing listens', async (context) => {
  const address = { path: join(temporaryFolder(context), 'socket') };
  const socket = context.use(Socket.listen(address, { backlog: 1 }));
  const connects = Promise.all(
    Array.from({ length: 6 }, () => UnixStream.connect(address).then(context.use)),
  );
  await assertIdle();
  const listener = context.use(UnixListener.fromFd(socket.fd));
  for (let i = 0; i < 6; i++) context.use(await listener.accept());
  await connects;
  socket.close();
  await assert.rejects(UnixStream.connect(address), { code: 'ECONNREFUSED' });
});

test('a connection outlasts a lack of descriptors', async (context) => {
  const { stdout, stderr } = await runNearLimit(
    context,
    `import { TcpListener, TcpStream } from '@edgewise/evented';
    const listener = await TcpListener.bind({ port: 0, onError: free });
    await (await TcpStream.connect(listener.localAddress)).end('kept');
    exhaust();
    const stream = await listener.accept({ timeout: 10_000 });
    stdout.write(listener.takeError().code + ' ' + (await stream.receive()));`,
  );
  assert.equal(stdout, 'EMFILE kept', stderr);
});

test('a send does not block on a socket that a child has made blocking', async (context) => {
  const [socket] = Socket.pair().map(context.use);
  const stdio = [socket.fd, 'ignore', 'ignore'];
  await start(context, 'true', [], { stdio }).finished;
  assert.ok(fill(socket) > 0);
  assert.equal(socket.writev(['x']), WOULD_BLOCK);
  assert.equal(socket.sendMessage('x'), WOULD_BLOCK);
});

test.run();
