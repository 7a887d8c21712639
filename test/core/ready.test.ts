import assert from 'node:assert/strict';
import { Poll, pipe, Ready } from '@edgewise/core';
import { suite } from '../harness/suite.ts';
import { collect, deliver, fill, next, notLinux, notUnix, readText, tcpPair, until } from './fixtures.ts';

const { READABLE, WRITABLE, ERROR, HUP, READ_CLOSED, WRITE_CLOSED, PRIORITY, AIO, NONE } = Ready;
const test = suite('Ready');

function readiness(use, source, interest) {
  const poll = use(new Poll());
  poll.register(source, 1, interest);
  return Ready.format(collect(poll)[0]?.[1] ?? NONE);
}

test('set operations', () => {
  const both = Ready.union(READABLE, WRITABLE);
  assert.equal(Ready.intersection(both, WRITABLE | HUP), WRITABLE);
  assert.equal(Ready.difference(both, WRITABLE | HUP), READABLE);
  assert.deepEqual([Ready.contains(both, WRITABLE), Ready.contains(both, WRITABLE | HUP)], [true, false]);
  assert.deepEqual([Ready.intersects(both, WRITABLE | HUP), Ready.intersects(both, HUP)], [true, false]);
  assert.deepEqual([Ready.isEmpty(NONE), Ready.isEmpty(both)], [true, false]);
  assert.deepEqual([Ready.format(NONE), Ready.format(READABLE | AIO)], ['NONE', 'READABLE | AIO']);
});

test('each predicate tests its own flag', () => {
  const flags = {
    isReadable: READABLE,
    isWritable: WRITABLE,
    isError: ERROR,
    isHup: HUP,
    isReadClosed: READ_CLOSED,
    isWriteClosed: WRITE_CLOSED,
    isPriority: PRIORITY,
    isAio: AIO,
  };
  for (const [name, flag] of Object.entries(flags)) {
    assert.deepEqual(Object.values(flags).filter(Ready[name]), [flag]);
  }
});

test('a half-close is READ_CLOSED, and no hang-up', ({ use }) => {
  const [peer, socket] = tcpPair(use);
  peer.shutdown('write');
  until(socket, READ_CLOSED);
  assert.equal(readiness(use, socket, READABLE | WRITABLE | AIO), 'READABLE | WRITABLE | READ_CLOSED');
  assert.equal(readiness(use, socket, READ_CLOSED), 'READ_CLOSED');
  assert.equal(readiness(use, socket, WRITABLE), 'WRITABLE');
});

test(
  'closing both ways is HUP',
  ({ use }) => {
    const [peer, socket] = tcpPair(use);
    peer.shutdown();
    socket.shutdown();
    until(socket, HUP);
    assert.equal(readiness(use, socket, READ_CLOSED | WRITE_CLOSED), 'HUP | READ_CLOSED | WRITE_CLOSED');
  },
  { skip: notLinux },
);

test(
  'a reset is ERROR and HUP, whatever the interest',
  ({ use }) => {
    const [peer, socket] = tcpPair(use);
    peer.linger = 0;
    peer.close();
    until(socket, HUP);
    assert.equal(readiness(use, socket, AIO), 'ERROR | HUP');
    assert.equal(socket.takeError().code, 'ECONNRESET');
    assert.equal(socket.takeError(), null);
    assert.equal(readiness(use, socket, AIO), 'HUP');
  },
  { skip: notLinux },
);

test(
  'each urgent byte is PRIORITY',
  ({ use }) => {
    const poll = use(new Poll());
    const [peer, socket] = tcpPair(use);
    const buffer = Buffer.alloc(1);
    poll.register(socket, 1, PRIORITY);
    deliver(peer, socket, 'plain');
    assert.deepEqual(collect(poll), []);
    assert.equal(readText(socket), 'plain');
    for (const byte of '!?') {
      peer.sendMessage(byte, { urgent: true });
      assert.deepEqual(next(poll), [[1, PRIORITY]]);
      assert.equal(socket.receiveMessage(buffer, { urgent: true }).length, 1);
      assert.equal(buffer.toString(), byte);
    }
  },
  { skip: notUnix },
);

test(
  'a pipe whose writer has closed is HUP without READABLE',
  ({ use }) => {
    const [reader, writer] = pipe().map(use);
    writer.close();
    assert.equal(readiness(use, reader, READABLE), 'HUP | READ_CLOSED');
    assert.equal(readText(reader), '');
  },
  { skip: notLinux },
);

test(
  'a full pipe whose reader has closed is ERROR and WRITE_CLOSED',
  ({ use }) => {
    const [reader, writer] = pipe().map(use);
    fill(writer);
    reader.close();
    assert.equal(readiness(use, writer, WRITABLE), 'ERROR | WRITE_CLOSED');
    assert.throws(() => writer.write('x'), { code: 'EPIPE', syscall: 'write' });
  },
  { skip: notLinux },
);

test.run();
