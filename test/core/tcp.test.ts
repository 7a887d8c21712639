import assert from 'node:assert/strict';
import { Poll, Ready, Socket, WOULD_BLOCK } from '@edgewise/core';
import { underWine } from '../harness/portable.ts';
import { suite } from '../harness/suite.ts';
import { collect, deliver, next, noIpv6, notLinux, notUnix, readText, tcpPair, until } from './fixtures.ts';

const { READABLE, WRITABLE, HUP, READ_CLOSED } = Ready;
const test = suite('Socket, TCP');

for (const [family, host, skip] of [
  ['IPv4', '127.0.0.1'],
  ['IPv6', '::1', noIpv6],
]) {
  test(
    `${family}: connects, accepts and carries bytes`,
    ({ use }) => {
      const listener = use(Socket.listen({ host }));
      const { port } = listener.localAddress;
      assert.equal(listener.accept(), WOULD_BLOCK);
      const client = use(Socket.connect({ host, port }));
      until(client, WRITABLE);
      assert.equal(client.finishConnect(), true);
      until(listener, READABLE);
      const server = use(listener.accept());
      assert.deepEqual(client.peerAddress, { host, port, family });
      assert.deepEqual(server.peerAddress, client.localAddress);
      assert.deepEqual(
        [server.family, server.type, server.listening, listener.listening],
        [family, 'stream', false, true],
      );
      assert.equal(readText(server), WOULD_BLOCK);
      deliver(client, server, 'héllo');
      assert.equal(readText(server), 'héllo');
      client.ttl = 9;
      assert.equal(client.ttl, 9);
    },
    { skip },
  );
}

test('binding defaults to 127.0.0.1, and a port in use names itself', ({ use }) => {
  const { host, port } = use(Socket.listen()).localAddress;
  assert.equal(host, '127.0.0.1');
  assert.throws(() => Socket.listen({ host: 'localhost', port }), {
    code: 'EADDRINUSE',
    syscall: 'bind',
    address: 'localhost',
    port,
  });
});

test('a refused connection throws from finishConnect, every time', ({ use }) => {
  // Bound but not listening, so the port refuses and nobody else can have it.
  const refuser = use(Socket.create('IPv4'));
  refuser.bind({});
  const { port } = refuser.localAddress;
  const client = use(Socket.connect({ port }));
  const poll = use(new Poll());
  poll.register(client, 1, WRITABLE);
  assert.ok(Ready.isError(next(poll)[0][1]));
  for (let round = 0; round < 2; round++) {
    assert.throws(() => client.finishConnect(), {
      code: 'ECONNREFUSED',
      syscall: 'connect',
      address: '127.0.0.1',
      port,
    });
  }
});

test(
  'a connection in progress is neither writable nor finished',
  ({ use }) => {
    const listener = use(Socket.listen({}, { backlog: 0 }));
    use(Socket.connect(listener.localAddress));
    until(listener, READABLE);
    const client = use(Socket.connect(listener.localAddress));
    const poll = use(new Poll());
    poll.register(client, 1, WRITABLE);
    assert.deepEqual(collect(poll), []);
    assert.equal(client.finishConnect(), false);
    assert.throws(() => client.peerAddress, { code: 'ENOTCONN' });
  },
  { skip: notLinux },
);

test('a socket can be bound and registered before it connects', ({ use }) => {
  const listener = use(Socket.listen());
  const client = use(Socket.create('IPv4'));
  const poll = use(new Poll());
  client.bind({});
  poll.register(client, 1, WRITABLE);
  collect(poll);
  client.connect(listener.localAddress);
  assert.deepEqual(next(poll), [[1, WRITABLE]]);
  assert.equal(client.finishConnect(), true);
});

test('an accepted socket knows its peer after a reset', ({ use }) => {
  const [client, server] = tcpPair(use);
  const address = client.localAddress;
  client.linger = 0;
  client.close();
  until(server, HUP);
  assert.deepEqual(server.peerAddress, address);
  assert.throws(() => readText(server), { code: 'ECONNRESET', syscall: 'read' });
});

test('peek leaves the data, and vectored I/O keeps its order', ({ use }) => {
  const [client, server] = tcpPair(use);
  const buffers = [2, 0, 8].map((size) => Buffer.alloc(size, '.'));
  assert.equal(server.peek(buffers[0]), WOULD_BLOCK);
  assert.equal(client.writev(['a', Buffer.from('bc'), '', new Uint8Array([100])]), 4);
  until(server, READABLE);
  assert.equal(server.peek(buffers[0]), 2);
  assert.equal(server.readv(buffers), 4);
  assert.deepEqual(buffers.map(String), ['ab', '', 'cd......']);
  assert.equal(server.readv(buffers), WOULD_BLOCK);
});

test('shutdown closes one direction and leaves the other', ({ use }) => {
  const [client, server] = tcpPair(use);
  client.shutdown('write');
  until(server, READ_CLOSED);
  assert.equal(readText(server), '');
  assert.throws(() => client.write('x'), { code: 'EPIPE' });
  deliver(server, client, 'reply');
  assert.equal(readText(client), 'reply');
});

test('options read back what was set', ({ use }) => {
  const socket = use(Socket.create('IPv4'));
  const values = {
    noDelay: [true, false],
    keepAlive: [true, false],
    reuseAddress: notUnix ? [true] : [true, false],
    keepAliveDelay: underWine ? [] : [5000],
    linger: [3, 0, null],
    ttl: [1, 255],
  };
  for (const [name, each] of Object.entries(values)) {
    for (const value of each) {
      socket[name] = value;
      assert.equal(socket[name], value, name);
    }
    assert.throws(() => Object.assign(socket, { [name]: 'on' }), new RegExp(`TypeError: "${name}"`));
  }
  for (const name of ['receiveBufferSize', 'sendBufferSize']) {
    socket[name] = 20_000;
    assert.equal(socket[name], notLinux ? 20_000 : 40_000);
  }
  assert.throws(() => socket.v6Only, /IPV6_V6ONLY/);
});

test(
  'reusePort lets two listeners share a port',
  ({ use }) => {
    const first = use(Socket.listen({}, { reusePort: true }));
    const second = use(Socket.listen(first.localAddress, { reusePort: true }));
    assert.deepEqual([second.localAddress, second.reusePort], [first.localAddress, true]);
  },
  { skip: notLinux },
);

test(
  'v6Only decides whether IPv4 reaches an IPv6 socket',
  ({ use }) => {
    const host = '::ffff:127.0.0.1';
    assert.throws(() => Socket.listen({ host }, { v6Only: true }), { syscall: 'bind' });
    const listener = use(Socket.listen({ host }, { v6Only: false }));
    use(Socket.connect({ port: listener.localAddress.port }));
    until(listener, READABLE);
    assert.equal(use(listener.accept()).peerAddress.host, host);
  },
  { skip: noIpv6 },
);

test('a stream refuses the calls for datagrams and descriptors', ({ use }) => {
  const [client] = tcpPair(use);
  assert.throws(() => client.receiveMany(), { code: 'ENOTSUP' });
  assert.throws(() => client.sendMany([{ data: 'x' }]), { code: 'ENOTSUP' });
  assert.throws(() => client.sendMessage('x', { fds: [client] }), /RangeError: "fds"/);
});

test('a bad address is named', () => {
  assert.throws(() => Socket.listen({ host: 'not an address' }), /RangeError: "host"/);
  assert.throws(() => Socket.listen({ host: '::1%nowhere' }), /RangeError: "host"/);
  assert.throws(() => Socket.listen({ port: 65_536 }), /RangeError: "port"/);
  assert.throws(() => Socket.listen(80), /TypeError: "address"/);
});

test.run();
