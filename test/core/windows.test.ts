// Where Winsock and libuv's watchers differ from Unix. All but the list of what Windows lacks runs everywhere.
import assert from 'node:assert/strict';
import { closeSync, openSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Events, Fd, Poll, pipe, Ready, Socket, WOULD_BLOCK } from '@edgewise/core';
import { suite } from '../harness/suite.ts';
import { collect, deliver, fill, next, readText, tcpPair, turnsDuring, until } from './fixtures.ts';

const { READABLE, WRITABLE, READ_CLOSED } = Ready;
const test = suite('Windows');

/** A connection whose first end cannot write. */
function clogged(use) {
  const [socket, peer] = tcpPair(use);
  socket.sendBufferSize = peer.receiveBufferSize = 65_536;
  const poll = use(new Poll());
  poll.register(socket, 1, WRITABLE, { mode: 'level' });
  // Room comes back for as long as the peer's side still takes data.
  do fill(socket);
  while (collect(poll, 300).length > 0);
  return { socket, peer, poll };
}

test(
  'what it lacks fails with ENOTSUP, and is named',
  ({ use, defer }) => {
    const [socket] = tcpPair(use);
    const file = openSync(process.execPath, 'r');
    defer(() => closeSync(file));
    for (const [feature, attempt] of [
      ['anonymous pipe', pipe],
      ['opening a file', () => Fd.open(process.execPath)],
      ...[0, 1, 2, file].map((fd) => ['not a socket', () => Fd.borrow(fd)]),
      ['not a socket', () => use(new Poll()).register({ fd: file }, 1, READABLE)],
      ['Unix socket', () => Socket.pair()],
      ['Unix socket', () => Socket.listen({ path: 'socket' })],
      ['Unix socket', () => socket.peerCredentials],
      ['seqpacket', () => Socket.create('IPv4', 'seqpacket')],
      ['reusePort', () => Socket.listen({}, { reusePort: true })],
      ['reading side', () => socket.shutdown('read')],
      ['urgent data', () => socket.sendMessage('x', { urgent: true })],
      ['urgent data', () => socket.receiveMessage(Buffer.alloc(1), { urgent: true })],
    ]) {
      assert.throws(attempt, { code: 'ENOTSUP', message: new RegExp(`${feature}.* on Windows`) });
    }
  },
  { skip: process.platform !== 'win32' && 'needs Windows' },
);

test('several watchers of one socket neither spin nor silence each other', async ({ use }) => {
  const [peer, socket] = tcpPair(use);
  const polls = [socket, socket, use(socket.dup())].map((source) => {
    const poll = use(new Poll());
    poll.register(source, 1, READABLE);
    return poll;
  });
  const [first, ...rest] = polls.map((poll) => poll.poll(new Events(1)));
  assert.ok((await turnsDuring(() => sleep(40))) < 20);
  polls[0].close();
  await assert.rejects(first, { code: 'EBADF' });
  socket.close();
  peer.write('x');
  assert.equal(await rest[1], 1);
  polls[1].close();
  await assert.rejects(rest[0], { code: 'EBADF' });
});

test('the number of a bare socket that was closed can be registered again', ({ use }) => {
  const poll = use(new Poll());
  const fd = Socket.bind().release();
  poll.register({ fd }, 1, READABLE);
  assert.throws(() => poll.register({ fd }, 1, READABLE), { code: 'EEXIST' });
  Socket.adopt(fd).close();
  const successor = Array.from({ length: 20 }, () => use(Socket.bind())).find((each) => each.fd === fd);
  poll.register(successor, 2, READABLE);
  successor.sendTo('x', successor.localAddress);
  assert.deepEqual(next(poll), [[2, READABLE]]);
});

test("a peer's half-close does not wake a blocked writer", ({ use }) => {
  const { socket, peer, poll } = clogged(use);
  peer.shutdown();
  until(socket, READ_CLOSED);
  assert.deepEqual(collect(poll, 20), []);
});

test('a reset wakes a blocked writer that does not read', async ({ use }) => {
  const { socket, peer, poll } = clogged(use);
  const events = new Events(1);
  const polling = poll.poll(events);
  setImmediate(() => peer.close());
  await polling;
  assert.ok(Ready.isError(events.ready(0)));
  assert.throws(() => socket.write('x'), { code: /^(ECONNRESET|EPIPE)$/, syscall: 'write' });
});

test('a socket that is not bound has an address of zeros, and nothing to read', ({ use }) => {
  const socket = use(Socket.create('IPv4', 'datagram'));
  assert.deepEqual(socket.localAddress, { host: '0.0.0.0', port: 0, family: 'IPv4' });
  assert.equal(readText(socket), WOULD_BLOCK);
});

test('a socket that is adopted as a plain Fd reads and writes', ({ use }) => {
  const [peer, socket] = tcpPair(use);
  const fd = use(Fd.adopt(socket.release()));
  deliver(peer, fd, 'in');
  deliver(fd, peer, 'out');
  assert.deepEqual([readText(fd), readText(peer), readText(fd)], ['in', 'out', WOULD_BLOCK]);
});

test.run();
