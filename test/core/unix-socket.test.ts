import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Poll, pipe, Ready, Socket, WOULD_BLOCK } from '@edgewise/core';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { collect, notLinux, readText } from './fixtures.ts';

const test = suite('Socket, Unix');

let names = 0;
const abstractName = () => ({ path: `\0edgewise-${process.pid}-${names++}\0é` });

for (const type of ['stream', 'seqpacket']) {
  for (const kind of ['path', 'abstract name']) {
    test(
      `${type}: connects by ${kind}`,
      (context) => {
        const { use } = context;
        const address = kind === 'path' ? { path: join(temporaryFolder(context), 's') } : abstractName();
        const listener = use(Socket.listen(address, { type }));
        const client = use(Socket.connect(address, { type }));
        const server = use(listener.accept());
        assert.equal(client.finishConnect(), true);
        assert.deepEqual(
          [listener.localAddress, client.peerAddress, server.peerAddress],
          [address, address, { path: '' }],
        );
        client.write('a');
        client.write('b');
        assert.equal(readText(server), type === 'stream' ? 'ab' : 'a');
        assert.throws(() => Socket.listen(address, { type }), { code: 'EADDRINUSE', ...address });
      },
      { skip: (type !== 'stream' || kind !== 'path') && notLinux },
    );
  }
}

test(
  'datagrams name their sender, or none',
  ({ use }) => {
    const [receiver, named] = [Socket.bind(abstractName()), Socket.bind(abstractName())].map(use);
    const unnamed = use(Socket.create('Unix', 'datagram'));
    for (const sender of [named, unnamed, named]) sender.sendTo('x', receiver.localAddress);
    assert.deepEqual(
      receiver.receiveMany().map(({ address }) => address),
      [named.localAddress, { path: '' }, named.localAddress],
    );
  },
  { skip: notLinux },
);

test(
  'a batch that fills the socket is followed by an edge',
  ({ use }) => {
    const [sender, receiver] = Socket.pair('datagram').map(use);
    const poll = use(new Poll());
    sender.sendBufferSize = 8192;
    poll.register(sender, 1, Ready.WRITABLE);
    collect(poll);
    const sent = sender.sendMany(new Array(64).fill({ data: Buffer.alloc(1000) }));
    assert.ok(sent < 64);
    assert.equal(receiver.receiveMany().length, sent);
    assert.deepEqual(collect(poll), [[1, Ready.WRITABLE]]);
  },
  { skip: notLinux },
);

for (const type of ['stream', 'datagram', 'seqpacket']) {
  test(
    `${type}: a pair passes descriptors`,
    ({ use }) => {
      const [left, right] = Socket.pair(type).map(use);
      const [reader, writer] = pipe().map(use);
      const buffer = Buffer.alloc(8);
      left.sendMessage('x', { fds: [reader, writer.fd] });
      reader.close();
      assert.deepEqual(right.receiveMessage(buffer, { peek: true }).fds, []);
      const [newReader, newWriter] = right.receiveMessage(buffer).fds.map(use);
      writer.write('old ');
      newWriter.write('new');
      assert.deepEqual([readText(newReader), readText(newReader)], ['old new', WOULD_BLOCK]);
      assert.throws(() => left.sendMessage('x', { fds: [reader] }), { code: 'EBADF' });
    },
    { skip: type === 'seqpacket' && notLinux },
  );
}

test(
  'a message holds 253 descriptors, and on a stream needs a byte',
  ({ use }) => {
    const [left, right] = Socket.pair().map(use);
    const [reader] = pipe().map(use);
    left.sendMessage('x', { fds: new Array(253).fill(reader) });
    assert.equal(right.receiveMessage(Buffer.alloc(1)).fds.map(use).length, 253);
    assert.throws(
      () => left.sendMessage('x', { fds: new Array(254).fill(reader) }),
      /RangeError: "fds.length"/,
    );
    assert.throws(() => left.sendMessage('', { fds: [reader] }), /RangeError: "data"/);
  },
  { skip: notLinux },
);

test(
  'the end of input differs from an empty packet',
  ({ use }) => {
    const buffer = Buffer.alloc(1);
    for (const [type, ends] of Object.entries({ seqpacket: [false, false, true], stream: [false, true] })) {
      const [left, right] = Socket.pair(type).map(use);
      left.write('');
      left.write('x');
      left.close();
      for (const end of ends) {
        assert.equal(right.receiveMessage(buffer, { peek: true }).end, end);
        assert.equal(right.receiveMessage(buffer).end, end);
      }
    }
  },
  { skip: notLinux },
);

test('peer credentials', ({ use }) => {
  const [left] = Socket.pair().map(use);
  const pid = notLinux ? undefined : process.pid;
  assert.deepEqual(left.peerCredentials, { pid, uid: process.geteuid(), gid: process.getegid() });
  assert.throws(() => use(Socket.create('Unix')).peerCredentials, { code: 'ENOTCONN' });
});

test('adopting learns the family and type, and takes nothing but a socket', ({ use }) => {
  const [left, right] = Socket.pair('datagram').map(use);
  const adopted = use(Socket.adopt(left.release()));
  const copy = use(adopted.dup());
  assert.deepEqual([copy.family, copy.type], ['Unix', 'datagram']);
  adopted.close();
  copy.write('x');
  assert.equal(readText(right), 'x');
  assert.throws(() => Socket.borrow(pipe().map(use)[0].fd), { code: 'ENOTSOCK' });
});

test(
  'connecting fails at once, with the cause',
  (context) => {
    const path = join(temporaryFolder(context), 's');
    assert.throws(() => Socket.connect({ path }), { code: 'ENOENT', syscall: 'connect', path });
    assert.throws(() => Socket.connect({ path: path.padEnd(200, 'x') }), /RangeError: "path"/);
    assert.throws(() => Socket.connect({ path: `${path}\0` }), /RangeError: "path"/);
    context.use(Socket.listen({ path }, { backlog: 0 }));
    context.use(Socket.connect({ path }));
    assert.throws(() => Socket.connect({ path }), { code: 'EAGAIN', message: /too many connections/ });
  },
  { skip: notLinux },
);

test.run();
