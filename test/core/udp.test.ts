import assert from 'node:assert/strict';
import { Poll, Ready, Socket, WOULD_BLOCK } from '@edgewise/core';
import { start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { lacks, next, noIpv6, notLinux, readText, until } from './fixtures.ts';

const { READABLE, ERROR } = Ready;
const test = suite('Socket, UDP');

const udpPair = (use, host = undefined) => [Socket.bind({ host }), Socket.bind({ host })].map(use);

function receive(socket, count, maxLength = undefined) {
  const datagrams = [];
  while (datagrams.length < count) {
    until(socket, READABLE);
    datagrams.push(...socket.receiveMany(64, maxLength));
  }
  return datagrams;
}

for (const [host, skip] of [['127.0.0.1'], ['::1', noIpv6]]) {
  test(
    `${host}: a datagram comes with its sender, also to a peek`,
    ({ use }) => {
      const [sender, receiver] = udpPair(use, host);
      const buffer = Buffer.alloc(8);
      assert.equal(sender.sendTo('ping', receiver.localAddress), 4);
      until(receiver, READABLE);
      const info = {
        length: 4,
        end: false,
        address: sender.localAddress,
        truncated: false,
        fds: [],
        fdsTruncated: false,
      };
      assert.deepEqual(receiver.receiveMessage(buffer, { peek: true }), info);
      assert.deepEqual(receiver.receiveMessage(buffer), info);
      assert.equal(buffer.toString('utf8', 0, 4), 'ping');
      assert.equal(receiver.receiveMessage(buffer), WOULD_BLOCK);
    },
    { skip },
  );
}

test('an empty datagram is a datagram', ({ use }) => {
  const [sender, receiver] = udpPair(use);
  sender.connect(receiver.localAddress);
  assert.equal(sender.write(''), 0);
  sender.write('after');
  assert.deepEqual(
    receive(receiver, 2).map(({ data }) => String(data)),
    ['', 'after'],
  );
});

test('no way of reading truncates in silence', ({ use }) => {
  const [sender, receiver] = udpPair(use);
  const buffer = Buffer.alloc(2);
  const sent = () => {
    sender.sendTo('long', receiver.localAddress);
    until(receiver, READABLE);
    return receiver;
  };
  assert.throws(() => sent().read(buffer), { code: 'EMSGSIZE' });
  assert.throws(() => sent().readv([buffer]), { code: 'EMSGSIZE' });
  assert.equal(sent().receiveMessage(buffer).truncated, true);
  assert.deepEqual(receive(sent(), 1, 2), [
    { data: Buffer.from('lo'), address: sender.localAddress, truncated: true },
  ]);
  assert.throws(() => sender.sendTo(Buffer.alloc(70_000), receiver.localAddress), {
    code: 'EMSGSIZE',
    port: receiver.localAddress.port,
  });
});

test('batches keep order, senders and contents', ({ use }) => {
  const [first, second] = udpPair(use);
  const receiver = use(Socket.bind());
  const address = receiver.localAddress;
  const small = Array.from({ length: 70 }, (_, i) => ({ data: Buffer.from(`n${i}`), address }));
  // Together these overflow one slab.
  const large = Array.from({ length: 9 }, (_, i) => ({ data: Buffer.alloc(8000, i), address }));
  assert.equal(first.sendMany([]), 0);
  assert.equal(first.sendMany(small), 64);
  const received = receive(receiver, 64);
  assert.equal(second.sendMany(large), 9);
  assert.equal(first.sendMany(small.slice(64)), 6);
  received.push(...receive(receiver, 15));
  const from = (socket, list) => list.map(({ data }) => ({ data, address: socket.localAddress }));
  assert.deepEqual(received, [
    ...from(first, small.slice(0, 64)),
    ...from(second, large),
    ...from(first, small.slice(64)),
  ]);
  assert.equal(receiver.receiveMany(), WOULD_BLOCK);
});

test('a batch stops before a datagram that fails', ({ use }) => {
  const [sender, receiver] = udpPair(use);
  sender.connect(receiver.localAddress);
  const batch = [{ data: 'a' }, { data: Buffer.alloc(70_000) }, { data: 'c' }];
  assert.equal(sender.sendMany(batch), 1);
  assert.throws(() => sender.sendMany(batch.slice(1)), { code: 'EMSGSIZE' });
});

test(
  'an ICMP error is reported once, and the socket carries on',
  ({ use }) => {
    const [socket, peer] = udpPair(use);
    const poll = use(new Poll());
    socket.connect(peer.localAddress);
    // While it is connected elsewhere the peer refuses, yet keeps its port.
    peer.connect(peer.localAddress);
    poll.register(socket, 1, READABLE);
    socket.write('refused');
    assert.deepEqual(next(poll), [[1, ERROR]]);
    assert.throws(() => readText(socket), { code: 'ECONNREFUSED' });
    peer.sendTo('back', socket.localAddress);
    assert.deepEqual(next(poll), [[1, READABLE]]);
    assert.equal(readText(socket), 'back');
  },
  { skip: notLinux },
);

test('options read back what was set', ({ use }) => {
  for (const family of noIpv6 ? ['IPv4'] : ['IPv4', 'IPv6']) {
    const socket = use(Socket.create(family, 'datagram'));
    for (const [name, value] of Object.entries({
      broadcast: true,
      multicastLoop: false,
      multicastTtl: 7,
      ttl: 8,
    })) {
      socket[name] = value;
      assert.equal(socket[name], value, name);
    }
  }
});

test("a multicast interface of another family than the group's is refused", ({ use }) => {
  assert.throws(() => use(Socket.bind()).joinMulticast('239.1.2.3', '::1'), {
    name: 'RangeError',
    message: /"via" must be an IPv4 address/,
  });
});

test(
  'broadcast and multicast, in a network namespace',
  async (context) => {
    const script = `
    import assert from 'node:assert/strict';
    import { Events, Poll, Ready, Socket } from '@edgewise/core';
    function heard(socket) {
      const poll = new Poll();
      poll.register(socket, 0, Ready.READABLE);
      poll.pollSync(new Events(1));
      poll.close();
      return socket.receiveMany().map(({ data }) => data).join();
    }
    for (const [any, own, group, via] of [
      ['0.0.0.0', '127.0.0.1', '239.1.2.3', '127.0.0.1'],
      ['::', '::1', 'ff02::1234', '::%near'],
      ['::', '::1', 'ff02::1234', '::%77'],
    ]) {
      const [sender, receiver] = [Socket.bind({ host: any }), Socket.bind({ host: any })];
      const { port } = receiver.localAddress;
      sender.setMulticastInterface(via);
      receiver.joinMulticast(group, via);
      sender.sendTo('joined', { host: group, port });
      console.log(heard(receiver));
      receiver.leaveMulticast(group, via);
      sender.sendTo('left', { host: group, port });
      sender.sendTo('direct', { host: own, port });
      console.log(heard(receiver));
      if (any === '::') continue;
      const everyone = { host: '127.255.255.255', port };
      assert.throws(() => sender.sendTo('all', everyone), { code: 'EACCES' });
      sender.broadcast = true;
      sender.sendTo('all', everyone);
      console.log(heard(receiver));
    }
    assert.equal(Socket.bind({ host: 'fe80::1%77' }).localAddress.host, 'fe80::1%near');
    for (const zone of ['', '0', '999', '77x', 2 ** 32 + 77]) {
      assert.throws(() => Socket.bind({ host: 'fe80::1%' + zone }), /zone names an interface/);
    }
    console.log('zones');`;
    // IPv6 has no multicast on loopback.
    const shell = `set -e
    ip link set lo up
    ip link add near index 77 type veth peer far
    ip link set far up
    ip link set near up
    ip address add fe80::1/64 dev near nodad
    ip -6 route replace multicast ff00::/8 dev near table local
    exec "$0" --input-type=module -e "$1"`;
    const { stdout, stderr } = await start(context, 'unshare', [
      '-rn',
      'sh',
      '-c',
      shell,
      process.execPath,
      script,
    ]).finished;
    assert.equal(stdout, 'joined\ndirect\nall\njoined\ndirect\njoined\ndirect\nzones\n', stderr);
  },
  {
    skip:
      notLinux ||
      noIpv6 ||
      (lacks('unshare', '-rn', 'ip', 'link', 'add', 'near', 'type', 'veth', 'peer', 'far') &&
        'needs network namespaces and veth'),
  },
);

test(
  'the ttl of an IPv6 socket also holds for its IPv4 peers',
  async (context) => {
    const host = '::ffff:127.0.0.1';
    const [sender, receiver] = [Socket.bind({ host }, { v6Only: false }), Socket.bind()].map(context.use);
    sender.ttl = 7;
    sender.sendTo('x', { host, port: receiver.localAddress.port });
    until(receiver, READABLE);
    // 12 is IP_RECVTTL.
    const script = `import socket, sys
receiver = socket.socket(fileno=3)
receiver.setsockopt(socket.IPPROTO_IP, 12, 1)
print(int.from_bytes(receiver.recvmsg(1, 64)[1][0][2], sys.byteorder))`;
    const stdio = ['ignore', 'pipe', 'pipe', receiver.fd];
    const { stdout, stderr } = await start(context, 'python3', ['-c', script], { stdio }).finished;
    assert.equal(stdout, '7\n', stderr);
  },
  { skip: notLinux || noIpv6 || lacks('python3', '--version') },
);

test.run();
