import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { Socket } from '@edgewise/core';
import { UdpSocket, WOULD_BLOCK } from '@edgewise/evented';
import { receiverContract } from '../contract/receiver.ts';
import { senderContract } from '../contract/sender.ts';
import { suite } from '../harness/suite.ts';
import { lookupOf, spyOnSockets, unlessIpv6, unlessLinux } from './socket-fixtures.ts';

const test = suite('UDP');

async function two(use, options = undefined) {
  const a = use(await UdpSocket.bind({}, options));
  const b = use(await UdpSocket.bind({}, options));
  return { a, b, address: b.localAddress };
}

async function texts(socket, count) {
  const received = [];
  while (received.length < count) received.push(String((await socket.receive()).data));
  return received;
}

/** A socket whose sends come back as "port unreachable": its peer takes datagrams only from itself. */
async function refused(use, options = undefined) {
  const peer = use(await UdpSocket.bind());
  await peer.connect(peer.localAddress);
  return { peer, socket: use(await UdpSocket.connect(peer.localAddress, options)) };
}

receiverContract(
  test,
  'UdpSocket',
  async ({ use }) => {
    const { a, b, address } = await two(use);
    return {
      receiver: b,
      put: (ids) => a.sendAll(ids.map((id) => ({ data: Buffer.of(id), address }))),
      idsOf: ({ data }) => [...data],
    };
  },
  { ends: false },
);

for (const [title, host] of [
  ['UdpSocket', '127.0.0.1'],
  ['UdpSocket to a name', undefined],
]) {
  senderContract(
    test,
    title,
    async ({ use }) => {
      const { a, b, address } = await two(use, { lookup: lookupOf('127.0.0.1') });
      // Id 1 is the one that goes through trySend, which takes no names.
      const addressFor = (id) => ({
        host: host ?? (id === 1 ? address.host : `host${id % 3}`),
        port: address.port,
      });
      return {
        sender: a,
        valueFor: (id) => ({ data: Buffer.of(id), address: addressFor(id) }),
        take: async () => (await b.receive()).data,
        invalid: { data: 7, address },
        scribble: ({ data }) => data.fill(255),
      };
    },
    { blocks: false },
  );
}

test('exchanges datagrams with node:dgram, and sends one back as it came', async ({ use }) => {
  const socket = use(await UdpSocket.bind());
  const peer = use(createSocket('udp4').bind(0, '127.0.0.1'));
  peer.send('ping', socket.localAddress.port, '127.0.0.1');
  const datagram = await socket.receive();
  assert.deepEqual(datagram, {
    data: Buffer.from('ping'),
    address: { host: '127.0.0.1', port: peer.address().port, family: 'IPv4' },
  });
  const [[reply]] = await Promise.all([once(peer, 'message'), socket.send(datagram)]);
  assert.equal(String(reply), 'ping');
});

test('an empty datagram is a value', async ({ use }) => {
  const { a, b, address } = await two(use);
  await a.sendTo('', address);
  await a.connect(address);
  await a.send('');
  await a.sendAll(['', 'last']);
  assert.deepEqual(await texts(b, 4), ['', '', '', 'last']);
});

test('the largest datagram arrives whole, and a larger one is refused', async ({ use }) => {
  const { a, b, address } = await two(use);
  a.sendBufferSize = b.receiveBufferSize = 200_000;
  await assert.rejects(a.sendTo(Buffer.alloc(65_508), address), { code: 'EMSGSIZE', port: address.port });
  assert.equal(a.takeError(), null);
  const data = Buffer.alloc(65_507, 'edgewise');
  await a.sendTo(data, address);
  assert.deepEqual(await b.receive(), { data, address: a.localAddress });
});

test('marks a datagram that is longer than maxLength', async ({ use }) => {
  const { a, b, address } = await two(use, { maxLength: 4 });
  await a.sendAll(['1234', '12345'].map((data) => ({ data, address })));
  assert.equal((await b.receive()).truncated, undefined);
  assert.deepEqual(await b.receive(), {
    data: Buffer.from('1234'),
    address: a.localAddress,
    truncated: true,
  });
});

test(
  'moves many datagrams per system call',
  async (context) => {
    const { a, b, address } = await two(context.use);
    const sends = spyOnSockets(context, 'sendMany');
    const receives = spyOnSockets(context, 'receiveMany');
    const sent = Array.from({ length: 100 }, (_, i) => String(i));
    await a.sendAll(sent.map((data) => ({ data, address })));
    assert.deepEqual(await texts(b, 100), sent);
    assert.deepEqual([sends.calls, receives.calls], [2, 2]);
  },
  { skip: unlessLinux },
);

test('sends the datagrams before one that the kernel refuses', async ({ use }) => {
  const { a, b, address } = await two(use);
  const batch = ['1', '2', Buffer.alloc(70_000), '3'].map((data) => ({ data, address }));
  await assert.rejects(a.sendAll(batch), { code: 'EMSGSIZE' });
  await a.sendTo('4', address);
  assert.deepEqual(await texts(b, 3), ['1', '2', '4']);
});

test('a connected socket hears only its peer', async ({ use }) => {
  const { a, b, address } = await two(use);
  const stranger = use(await UdpSocket.bind());
  assert.throws(() => a.peerAddress, { code: 'ENOTCONN' });
  await a.connect({ host: 'localhost', port: address.port });
  assert.deepEqual(a.peerAddress, address);
  await stranger.sendTo('stranger', a.localAddress);
  await b.sendTo('peer', a.localAddress);
  assert.deepEqual(await texts(a, 1), ['peer']);
});

test('an ICMP error does not end a loop, and reaches onError', async ({ use }) => {
  let onError: (error) => void;
  const heard = new Promise((resolve) => {
    onError = resolve;
  });
  const { socket, peer } = await refused(use, { onError });
  const next = socket.values().next();
  await socket.send('lost');
  const error = await heard;
  assert.match(error.code, /^ECONN(REFUSED|RESET)$/);
  assert.equal(socket.takeError(), error);
  assert.equal(socket.takeError(), null);
  await peer.sendTo('alive', socket.localAddress);
  assert.equal(String((await next).value.data), 'alive');
});

test(
  'an ICMP error drops no later send',
  async ({ use }) => {
    for (const send of [
      (socket) => Promise.all([socket.send('1'), socket.send('2')]),
      (socket) => socket.sendAll(['1', '2']),
    ]) {
      const { socket, peer } = await refused(use);
      await socket.send('lost');
      await peer.connect(socket.localAddress);
      await send(socket);
      assert.deepEqual(await texts(peer, 2), ['1', '2']);
      assert.equal(socket.takeError().code, 'ECONNREFUSED');
    }
  },
  { skip: unlessLinux },
);

test('sends to names in call order, with one lookup for a run', async ({ use }) => {
  const names = [];
  const lookup = (name, options, callback) => {
    names.push(name);
    if (name === 'missing') callback(Object.assign(new Error(name), { code: 'ENOTFOUND' }));
    else lookupOf('::1', '127.0.0.1')(name, options, callback);
  };
  const { a, b, address } = await two(use, { lookup });
  const hosts = ['service', 'service', '127.0.0.1', 'missing', 'other'];
  const results = await Promise.allSettled(
    hosts.map((host, i) => a.sendTo(String(i), { host, port: address.port })),
  );
  assert.equal(results[3].reason.code, 'ENOTFOUND');
  assert.deepEqual(await texts(b, 4), ['0', '1', '2', '4']);
  assert.deepEqual(names, ['service', 'missing', 'other']);
  assert.throws(() => a.trySend({ data: '', address: { host: 'service', port: 1 } }), { name: 'RangeError' });
});

test('withdraws a send that times out in its lookup', async ({ use }) => {
  const answers = [];
  const { a, b, address } = await two(use, { lookup: (_name, _options, callback) => answers.push(callback) });
  const slow = a.sendTo('slow', { host: 'service', port: address.port }, { timeout: 1 });
  await Promise.all([assert.rejects(slow, { code: 'ETIMEDOUT' }), a.sendTo('next', address)]);
  answers[0](null, '127.0.0.1');
  assert.deepEqual(await texts(b, 1), ['next']);
  await turn();
  assert.equal(b.tryReceive(), WOULD_BLOCK);
});

test(
  'works over IPv6, and picks that family of a name',
  async ({ use }) => {
    const socket = use(await UdpSocket.bind({ host: '::1' }, { lookup: lookupOf('127.0.0.1', '::1') }));
    const { port } = socket.localAddress;
    await socket.sendTo('six', { host: 'service', port });
    assert.deepEqual((await socket.receive()).address, { host: '::1', port, family: 'IPv6' });
  },
  { skip: unlessIpv6 },
);

test('sets options, adopts a descriptor and refuses wrong arguments', async ({ use }) => {
  const socket = use(UdpSocket.fromFd(Socket.bind().release(), { owned: true }));
  const options = { ttl: 7, broadcast: true, multicastLoop: false, multicastTtl: 3, queueLimit: 5 };
  Object.assign(socket, options);
  for (const [name, value] of Object.entries(options)) assert.equal(socket[name], value);
  await assert.rejects(socket.sendTo('data'), { name: 'TypeError', message: /"address"/ });
  await assert.rejects(socket.sendTo('data', {}), { name: 'TypeError', message: /"port"/ });
  await assert.rejects(socket.send(null), { name: 'TypeError', message: /"datagram"/ });
  await assert.rejects(socket.send('nowhere'), { code: /^E(DESTADDRREQ|NOTCONN)$/ });
  await assert.rejects(UdpSocket.bind({}, { maxLength: 0 }), { name: 'RangeError', message: /"maxLength"/ });
});

test('a lookup that fails after its send was withdrawn fails no later send', async ({ use }) => {
  const answers = [];
  const { a, b, address } = await two(use, { lookup: (_name, _options, callback) => answers.push(callback) });
  const service = { host: 'service', port: address.port };
  await assert.rejects(a.sendTo('slow', service, { timeout: 1 }), { code: 'ETIMEDOUT' });
  answers[0](new Error('no answer'));
  await turn();
  const sent = a.sendTo('next', service);
  await turn();
  answers[1]?.(null, '127.0.0.1');
  await sent;
  assert.deepEqual(await texts(b, 1), ['next']);
});

test(
  'an IPv6 socket reaches a name that has only IPv4, and the reverse is refused',
  async ({ use }) => {
    const { a, b, address } = await two(use, { lookup: lookupOf('::1') });
    const service = { host: 'service', port: address.port };
    await assert.rejects(a.sendTo('six', service), { code: 'EAFNOSUPPORT', message: /no IPv4 address/ });
    const dual = use(await UdpSocket.bind({ host: '::ffff:127.0.0.1' }, { lookup: lookupOf('127.0.0.1') }));
    await dual.sendTo('four', service);
    assert.deepEqual(await texts(b, 1), ['four']);
  },
  { skip: unlessLinux || unlessIpv6 },
);

test('a flood of ICMP errors fails no receive, and does not hold up the event loop', async (context) => {
  const heard = new Set();
  const { a, b, address } = await two(context.use, { onError: ({ code }) => heard.add(code) });
  let flooding = true;
  const spy = spyOnSockets(context, 'receiveMany', (real, count) => {
    if (!flooding) return real();
    throw Object.assign(new Error('ICMP'), { code: count % 2 ? 'ECONNREFUSED' : 'EHOSTUNREACH' });
  });
  await a.sendTo('alive', address);
  const received = texts(b, 1);
  while (spy.calls < 30) await turn();
  flooding = false;
  assert.deepEqual(await received, ['alive']);
  assert.deepEqual(heard, new Set(['ECONNREFUSED', 'EHOSTUNREACH']));
});

test.run();
