import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setImmediate as turn } from 'node:timers/promises';
import { Events, Poll, Ready, Socket } from '@edgewise/core';
import { TcpListener, TcpStream, WOULD_BLOCK } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import {
  assertNoLeak,
  census,
  listenerContract,
  lookupOf,
  spyOnSockets,
  streamContracts,
  unlessIpv6,
  unlessLinux,
} from './socket-fixtures.ts';

const test = suite('TCP');

async function connected(use, options = undefined) {
  const listener = use(await TcpListener.bind({}, options));
  const client = use(await TcpStream.connect(listener.localAddress));
  return { listener, client, server: use(await listener.accept()) };
}

/** A listener whose backlog is full, so that it drops further handshakes. */
async function unresponsive(use, address = {}) {
  const listener = use(await TcpListener.bind(address, { backlog: 0 }));
  use(await TcpStream.connect(listener.localAddress));
  return listener.localAddress;
}

/** A port that `first()` has taken on one host, and `second(port)` on another. The first choice may be in use there. */
async function portOnTwoHosts(first, second) {
  for (let tries = 1; ; tries++) {
    const { port } = await first();
    try {
      await second(port);
      return port;
    } catch (error) {
      if (error.code !== 'EADDRINUSE' || tries === 50) throw error;
    }
  }
}

const listening = (use) => async () => use(await TcpListener.bind()).localAddress;

const refusingOnIpv6 = (use) => (port) =>
  unlessIpv6 || use(Socket.create('IPv6')).bind({ host: '::1', port });

/** A port that refuses connections, and that no other test can be given meanwhile. */
function refusingPort(use) {
  const refusingOnIpv4 = () => {
    const socket = use(Socket.create('IPv4'));
    socket.bind({});
    return socket.localAddress;
  };
  return portOnTwoHosts(refusingOnIpv4, refusingOnIpv6(use));
}

streamContracts(test, 'TcpStream', async ({ use }) => {
  const { client, server } = await connected(use, { noDelay: true });
  client.noDelay = true;
  return [client, server];
});
listenerContract(test, 'TcpListener', () => TcpListener.bind(), TcpStream);

test('a server reads a request to its end with for await, and still replies', async ({ use }) => {
  const { client, server } = await connected(use);
  await client.end('ping');
  let request = '';
  for await (const chunk of server) request += chunk;
  await server.end(`${request} pong`);
  assert.equal(String(await client.readToEnd()), 'ping pong');
});

test('sees the end when data and FIN come in one edge', async ({ use }) => {
  const { client, server } = await connected(use);
  await turn();
  const first = server.read();
  await client.end('last words');
  assert.equal(String(await first), 'last words');
  assert.equal(await server.read(), null);
});

test(
  'reads on past urgent data',
  async ({ use }) => {
    const listener = use(await TcpListener.bind());
    const peer = use(Socket.connect(listener.localAddress));
    const server = use(await listener.accept());
    peer.noDelay = true;
    const reading = server.readExact(11);
    peer.write('before');
    peer.sendMessage('!', { urgent: true });
    peer.write('after');
    assert.equal(String(await reading), 'beforeafter');
  },
  { skip: unlessLinux },
);

test('talks to node:net', async ({ use }) => {
  const server = use(createServer((socket) => socket.pipe(socket)).listen(0, '127.0.0.1'));
  await once(server, 'listening');
  const stream = use(await TcpStream.connect({ host: 'localhost', port: server.address().port }));
  const data = Buffer.alloc(1024 * 1024, 'edgewise');
  assert.ok((await Promise.all([stream.readToEnd(), stream.end(data)]))[0].equals(data));
});

test('reports addresses, and binds to 127.0.0.1 by default', async ({ use }) => {
  const { listener, client, server } = await connected(use);
  assert.deepEqual(listener.localAddress, {
    host: '127.0.0.1',
    port: client.peerAddress.port,
    family: 'IPv4',
  });
  assert.deepEqual(server.localAddress, listener.localAddress);
  assert.deepEqual(server.peerAddress, client.localAddress);
});

test(
  'works over IPv6',
  async ({ use }) => {
    const listener = use(await TcpListener.bind({ host: '::1' }));
    const client = use(await TcpStream.connect(listener.localAddress));
    assert.deepEqual(use(await listener.accept()).peerAddress, {
      host: '::1',
      port: client.localAddress.port,
      family: 'IPv6',
    });
  },
  { skip: unlessIpv6 },
);

test('knows the peer after a reset and after closing', async ({ use }) => {
  const { client, server } = await connected(use);
  const { localAddress } = client;
  client.reset();
  await assert.rejects(server.read(), { code: 'ECONNRESET' });
  assert.deepEqual(server.peerAddress, localAddress);
  server.close();
  assert.deepEqual(server.peerAddress, localAddress);
});

test(
  'knows a peer that reset before it was accepted',
  async ({ use }) => {
    const listener = use(await TcpListener.bind());
    const client = await TcpStream.connect(listener.localAddress);
    const { localAddress } = client;
    client.reset();
    const server = use(await listener.accept());
    assert.deepEqual(server.peerAddress, localAddress);
    assert.equal(server.takeError().code, 'ECONNRESET');
    assert.equal(server.takeError(), null);
  },
  { skip: unlessLinux },
);

test('peeks without consuming', async ({ use }) => {
  const { client, server } = await connected(use);
  const buffer = Buffer.alloc(2);
  await client.end('hello');
  assert.equal(await server.peek(buffer), 2);
  assert.equal(`${buffer} ${await server.readToEnd()}`, 'he hello');
});

test('shuts down writing after the pending writes', async ({ use }) => {
  const { client, server } = await connected(use);
  client.sendBufferSize = 65_536;
  const data = Buffer.alloc(1024 * 1024);
  const [received] = await Promise.all([server.readToEnd(), client.write(data), client.shutdown()]);
  assert.equal(received.length, data.length);
  await assert.rejects(client.write('more'), { code: 'EPIPE' });
  await assert.rejects(client.shutdown('up'), { name: 'RangeError', message: /how/ });
});

test(
  'shuts down reading, which ends a pending read',
  async ({ use }) => {
    const { client, server } = await connected(use);
    const pending = server.read();
    await server.shutdown('read');
    assert.equal(await pending, null);
    await server.end('still open');
    assert.equal(String(await client.readToEnd()), 'still open');
  },
  { skip: unlessLinux },
);

test('sets options, and starts connections with them', async ({ use }) => {
  const { listener, client, server } = await connected(use, {
    noDelay: true,
    keepAlive: true,
    queueLimit: 999,
  });
  assert.deepEqual([server.noDelay, server.keepAlive, server.queueLimit], [true, true, 999]);
  assert.deepEqual([client.noDelay, client.keepAlive], [false, false]);
  const options = { noDelay: true, keepAlive: true, keepAliveDelay: 5000, ttl: 7 };
  Object.assign(client, options);
  for (const [name, value] of Object.entries(options)) assert.equal(client[name], value);
  assert.equal(use(await TcpStream.connect(listener.localAddress, { noDelay: true })).noDelay, true);
});

test(
  'connects from a given address',
  async ({ use }) => {
    const listener = use(await TcpListener.bind());
    use(await TcpStream.connect(listener.localAddress, { localAddress: { host: '127.0.0.2' } }));
    assert.equal(use(await listener.accept()).peerAddress.host, '127.0.0.2');
  },
  { skip: unlessLinux },
);

test('names the address that is in use or refuses, and leaks nothing', async ({ use }) => {
  const { localAddress } = use(await TcpListener.bind());
  const port = await refusingPort(use);
  const before = census();
  await assert.rejects(TcpListener.bind(localAddress), {
    code: 'EADDRINUSE',
    address: '127.0.0.1',
    port: localAddress.port,
  });
  await assert.rejects(TcpStream.connect({ port }), {
    code: 'ECONNREFUSED',
    syscall: 'connect',
    address: '127.0.0.1',
    port,
  });
  await assert.rejects(TcpListener.bind({}, { noDelay: 1 }), { name: 'TypeError', message: /noDelay/ });
  assertNoLeak(before);
});

test('refuses wrong arguments by name', async () => {
  for (const [call, message] of [
    [() => TcpStream.connect(80), /"address"/],
    [() => TcpStream.connect({}), /"port"/],
    [() => TcpStream.connect({ port: 0 }), /"port"/],
    [() => TcpStream.connect({ host: '', port: 1 }), /"host"/],
    [() => TcpStream.connect({ port: 1 }, { lookup: 1 }), /"lookup"/],
    [() => TcpStream.connect({ port: 1 }, { queueLimit: 0 }), /"queueLimit"/],
    [() => TcpStream.connect({ port: 1 }, new AbortController().signal), /"wait"/],
    [() => TcpListener.bind({ port: 65_536 }), /"port"/],
    [() => TcpListener.bind({ path: 'socket' }), /"address"/],
    [() => TcpListener.bind({}, null), /"options"/],
    [() => TcpListener.bind({}, { onError: 1 }), /"onError"/],
  ]) {
    await assert.rejects(call(), { message });
  }
});

test('tries the addresses of a name in turn', async ({ use }) => {
  const port = await portOnTwoHosts(listening(use), refusingOnIpv6(use));
  const before = census();
  const stream = await TcpStream.connect({ host: 'service', port }, { lookup: lookupOf('::1', '127.0.0.1') });
  assert.equal(stream.peerAddress.host, '127.0.0.1');
  stream.close();
  assertNoLeak(before);
});

test(
  'goes on to the next address while one is silent',
  async ({ use }) => {
    const port = await portOnTwoHosts(listening(use), (port) =>
      unresponsive(use, { host: '127.0.0.2', port }),
    );
    const before = census();
    const stream = await TcpStream.connect(
      { host: 'service', port },
      { lookup: lookupOf('127.0.0.2', '127.0.0.1') },
    );
    assert.equal(stream.peerAddress.host, '127.0.0.1');
    stream.close();
    assertNoLeak(before);
  },
  { skip: unlessLinux },
);

test('reports every address that failed, and a failed lookup', async ({ use }) => {
  const address = { host: 'service', port: await refusingPort(use) };
  await assert.rejects(TcpStream.connect(address, { lookup: lookupOf('::1', '127.0.0.1') }), (error) => {
    assert.equal(error.code, 'ECONNREFUSED');
    return error.errors.length === 2;
  });
  const failure = new Error('no such name');
  const lookup = (_name, _options, callback) => callback(failure);
  await assert.rejects(TcpStream.connect(address, { lookup }), (error) => error === failure);
  await assert.rejects(TcpStream.connect(address, { lookup: lookupOf() }), { code: 'ENOTFOUND' });
});

test('binds a name to its IPv4 address', async ({ use }) => {
  const listener = use(await TcpListener.bind({ host: 'service' }, { lookup: lookupOf('::1', '127.0.0.1') }));
  assert.equal(listener.localAddress.host, '127.0.0.1');
});

test('a timeout and a signal cover the lookup, and a late answer opens nothing', async ({ use }) => {
  const listener = use(await TcpListener.bind());
  const address = { host: 'service', port: listener.localAddress.port };
  const before = census();
  const answers = [];
  const lookup = (_name, _options, callback) => answers.push(callback);
  await assert.rejects(TcpStream.connect(address, { lookup, timeout: 1 }), {
    code: 'ETIMEDOUT',
    syscall: 'connect',
    address: 'service',
  });
  await assert.rejects(TcpListener.bind({ host: 'service' }, { lookup, timeout: 1 }), { code: 'ETIMEDOUT' });
  const controller = new AbortController();
  const aborted = TcpStream.connect(address, { lookup, signal: controller.signal });
  controller.abort();
  await assert.rejects(aborted, { name: 'AbortError' });
  for (const answer of answers) answer(null, '127.0.0.1');
  await turn();
  assertNoLeak(before);
  assert.equal(listener.tryReceive(), WOULD_BLOCK);
});

test(
  'a timeout and a signal end a handshake, and leak nothing',
  async ({ use }) => {
    const address = await unresponsive(use);
    const before = census();
    await assert.rejects(TcpStream.connect(address, { timeout: 5 }), {
      code: 'ETIMEDOUT',
      syscall: 'connect',
      port: address.port,
    });
    const controller = new AbortController();
    const aborted = TcpStream.connect(address, { signal: controller.signal });
    await turn();
    controller.abort();
    await assert.rejects(aborted, { name: 'AbortError' });
    assertNoLeak(before);
  },
  { skip: unlessLinux },
);

test('adopts a listening and a connected descriptor', async ({ use }) => {
  const raw = use(Socket.listen());
  const listener = use(TcpListener.fromFd(raw.fd));
  assert.equal(listener.fd, raw.fd);
  const socket = Socket.connect(listener.localAddress);
  const server = use(await listener.accept());
  const client = use(TcpStream.fromFd(socket.release(), { owned: true }));
  assert.deepEqual(client.peerAddress, listener.localAddress);
  await client.write('adopted');
  client.close();
  assert.equal(String(await server.readToEnd()), 'adopted');
  listener.close();
  assert.equal(raw.listening, true);
});

test('leaves a descriptor of the wrong kind to the caller', ({ use }) => {
  const fd = Socket.listen().release();
  assert.throws(() => TcpStream.fromFd(fd, { owned: true }), {
    code: 'EINVAL',
    message: /is a listening TCP socket, not a TCP socket/,
  });
  use(TcpListener.fromFd(fd, { owned: true }));
  assert.throws(() => TcpListener.fromFd(use(Socket.bind()).fd), { message: /is a UDP socket/ });
});

test('accepts at most 64 connections in a batch', async ({ use }) => {
  const listener = use(await TcpListener.bind());
  for (let i = 0; i < 70; i++) use(await TcpStream.connect(listener.localAddress));
  assert.equal((await listener.batches().next()).value.map(use).length, 64);
});

test('accepts on past the failure of one connection, and tells of it', async (context) => {
  const codes = ['EPROTO', 'EHOSTUNREACH', 'ENOBUFS'];
  const heard = [];
  spyOnSockets(context, 'accept', (real, count) => {
    if (count > codes.length) return real();
    throw Object.assign(new Error('accept'), { code: codes[count - 1] });
  });
  const { listener } = await connected(context.use, { onError: ({ code }) => heard.push(code) });
  assert.deepEqual(heard, codes);
  assert.equal(listener.takeError().code, 'ENOBUFS');
  assert.equal(listener.takeError(), null);
});

test('refuses a buffer in the place of a wait, and consumes nothing', async ({ use }) => {
  const { client, server } = await connected(use);
  await client.write('a');
  await assert.rejects(server.read(Buffer.alloc(1)), { name: 'TypeError', message: /"wait"/ });
  assert.equal(String(await server.read()), 'a');
});

test(
  'on Windows refuses toSocket(), and stays usable',
  async ({ use }) => {
    const { client: near, server: far } = await connected(use);
    assert.throws(() => near.toSocket(), { code: 'ENOTSUP', message: /toNode\(\)/ });
    await near.end('open');
    assert.equal(String(await far.readToEnd()), 'open');
  },
  { skip: process.platform !== 'win32' && 'needs Windows' },
);

test(
  'binds a name to its first address that this host has, or names the first that it lacks',
  async ({ use }) => {
    const listener = use(await TcpListener.bind({ host: 'service' }, { lookup: lookupOf('::2', '::1') }));
    assert.equal(listener.localAddress.host, '::1');
    await assert.rejects(TcpListener.bind({ host: 'service' }, { lookup: lookupOf('::2', '::3') }), {
      code: 'EADDRNOTAVAIL',
      address: '::2',
    });
    const options = { lookup: lookupOf('::1', '::ffff:127.0.0.1'), localAddress: { host: '::2' } };
    await assert.rejects(TcpStream.connect({ host: 'service', port: listener.localAddress.port }, options), {
      name: 'AggregateError',
      code: 'EADDRNOTAVAIL',
    });
  },
  { skip: unlessLinux || unlessIpv6 },
);

test(
  'a descriptor that was reset before it was adopted has no peer, and still reports the reset',
  async ({ use }) => {
    const listener = use(await TcpListener.bind());
    const socket = use(Socket.connect(listener.localAddress));
    const poll = use(new Poll());
    poll.register(socket, 0, Ready.READABLE);
    (await listener.accept()).reset();
    await poll.poll(new Events());
    const stream = use(TcpStream.fromFd(socket.fd));
    assert.throws(() => stream.peerAddress, { code: 'ENOTCONN' });
    await stream.shutdown('read');
    await assert.rejects(stream.read(), { code: 'ECONNRESET' });
  },
  { skip: unlessLinux },
);

test.run();
