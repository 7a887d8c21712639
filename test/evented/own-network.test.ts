// What needs a network that the test may change: TUN, ICMP, packet sockets, netlink and a link to cut.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import { Events, Fd, Poll, Ready } from '@edgewise/core';
import {
  ByteStream,
  ioctl,
  PacketStream,
  RawSocket,
  TcpStream,
  UdpSocket,
  WOULD_BLOCK,
} from '@edgewise/evented';
import { start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import {
  AF_INET,
  AF_NETLINK,
  AF_PACKET,
  IPPROTO_TCP,
  ipv4Sockaddr,
  netlinkSockaddr,
  SOCK_DGRAM,
  SOCK_RAW,
} from './device-fixtures.ts';
import { enterOwnNetwork, ip, unlessTun } from './own-network.ts';

const skip = enterOwnNetwork(import.meta.url);
const test = suite('in a network of its own');

const TUN = '/dev/net/tun';
const [IP_AND_UDP_HEADERS, TCP_USER_TIMEOUT] = [28, 18];

/** Makes a device of an open TUN file, and gives a socket whose datagrams come out of it. */
async function attach({ use }, source) {
  const request = Buffer.alloc(40);
  request.write('tun%d');
  request.writeUInt16LE(0x1001, 16);
  ioctl(source, 0x400454ca, request);
  const name = request.toString('latin1', 0, request.indexOf(0));
  // An IPv6 address would make the kernel send packets of its own.
  const setUp = `link set ${name} addrgenmode none\naddress add 192.0.2.1/24 dev ${name}\nlink set ${name} up\n`;
  execFileSync('ip', ['-force', '-batch', '-'], { input: setUp });
  return use(await UdpSocket.connect({ host: '192.0.2.2', port: 9 }));
}

const openings = {
  'a PacketStream': () => [PacketStream.open(TUN, 'r+')],
  'a ByteStream': () => [ByteStream.open(TUN, 'r+')],
  'a stream on a borrowed number': ({ defer }) => {
    const fd = openSync(TUN, 'r+');
    defer(() => closeSync(fd));
    return [PacketStream.fromFd(fd), fd];
  },
};
for (const [name, open] of Object.entries(openings)) {
  for (const turns of [0, 3]) {
    test(
      `${name} hears a TUN device that is configured ${turns} turns after it was opened`,
      async (context) => {
        const [tun, source = tun] = open(context);
        context.use(tun);
        for (let i = 0; i < turns; i++) await turn();
        const socket = await attach(context, source);
        for (const text of ['one', 'two']) {
          const packet = tun.receive({ timeout: 5000 });
          await turn();
          await socket.send(text);
          assert.equal(String((await packet).subarray(IP_AND_UDP_HEADERS)), text);
        }
      },
      { skip: skip || unlessTun() },
    );
  }
}

test(
  'so does a Poll',
  async (context) => {
    const [tun, poll, events] = [context.use(Fd.open(TUN, 'r+')), context.use(new Poll()), new Events(4)];
    poll.register(tun, 7, Ready.READABLE);
    const socket = await attach(context, tun);
    const waiting = poll.poll(events, { timeout: 5000 });
    await turn();
    await socket.send('one');
    assert.equal(await waiting, 1);
  },
  { skip: skip || unlessTun() },
);

test(
  'a TUN packet over maxLength is not passed on, and one that is written arrives',
  async (context) => {
    const tun = context.use(PacketStream.open(TUN, 'r+', { maxLength: IP_AND_UDP_HEADERS + 4 }));
    const socket = await attach(context, tun);
    await socket.sendAll(['12345', '1234']);
    await assert.rejects(tun.receive(), { code: 'EMSGSIZE' });
    const packet = await tun.receive();
    const swap = (at, size) => [packet.subarray(at + size, at + 2 * size), packet.subarray(at, at + size)];
    await tun.send(
      Buffer.concat([packet.subarray(0, 12), ...swap(12, 4), ...swap(20, 2), packet.subarray(24)]),
    );
    assert.equal(String((await socket.receive()).data), '1234');
  },
  { skip: skip || unlessTun() },
);

test(
  'a raw ICMP socket pings, and a packet socket sees it',
  async ({ use }) => {
    // The protocol is ETH_P_IP, in the network's byte order.
    const tap = use(RawSocket.open(AF_PACKET, SOCK_DGRAM, 0x0008));
    const icmp = use(RawSocket.open(AF_INET, SOCK_RAW, 1));
    const request = Buffer.of(8, 0, 0xf7, 0xfe, 0, 0, 0, 1);
    await icmp.sendTo(request, ipv4Sockaddr('127.0.0.1'));
    const [echoed, reply] = [await icmp.receive(), await icmp.receive()];
    assert.deepEqual([echoed.data[20], reply.data[20], reply.address], [8, 0, ipv4Sockaddr('127.0.0.1')]);
    const seen = await tap.receive();
    assert.deepEqual([seen.data.subarray(20), seen.address[0]], [request, AF_PACKET]);
  },
  { skip },
);

test(
  'netlink says once that it lost messages, and goes on',
  async ({ use }) => {
    const socket = use(RawSocket.open(AF_NETLINK, SOCK_RAW));
    socket.receiveBufferSize = 1;
    socket.bind(netlinkSockaddr(0, 0x10));
    const input = Array.from({ length: 30 }, (_, i) => `address add 203.0.113.${i + 1}/32 dev lo\n`).join('');
    execFileSync('ip', ['-batch', '-'], { input });
    await assert.rejects(socket.receive(), { code: 'ENOBUFS' });
    assert.equal((await socket.receive()).data.readUInt16LE(4), 20);
  },
  { skip },
);

test(
  'a send to a full netlink socket goes on once there is room',
  async ({ use }) => {
    const NETLINK_USERSOCK = 2;
    const [sender, receiver] = [0, 1].map(() => use(RawSocket.open(AF_NETLINK, SOCK_RAW, NETLINK_USERSOCK)));
    receiver.receiveBufferSize = 1;
    receiver.bind(netlinkSockaddr(0));
    sender.connect(receiver.localAddress);
    const texts = Array.from({ length: 20 }, (_, i) => String(i));
    const sending = sender.sendAll(texts);
    await assert.rejects(sender.flush({ timeout: 5 }), { code: 'ETIMEDOUT' });
    for (const text of texts) assert.equal(String((await receiver.receive()).data), text);
    await sending;
  },
  { skip },
);

test(
  'the keep-alive settings notice a cut link within the time that they add up to',
  async (context) => {
    const server = `
      const ip = (command) => require('node:child_process').execSync('ip ' + command);
      ip('link add far type veth peer name near netns ${process.pid}');
      ip('address add 198.51.100.2/30 dev far');
      ip('link set far up');
      require('node:net').createServer((socket) => socket.pipe(socket)).listen(7000, () => console.log('up'));
      // Without its address the host drops every packet, and the near side is told nothing.
      process.stdin.on('data', () => (ip('address flush dev far'), console.log('cut')));`;
    const far = start(context, 'unshare', ['--net', process.execPath, '--input-type=commonjs', '-e', server]);
    await far.printed(/up/);
    ip('address add 198.51.100.1/30 dev near');
    ip('link set near up');
    async function connect(options) {
      const stream = context.use(await TcpStream.connect({ host: '198.51.100.2', port: 7000 }, options));
      await stream.write('x');
      await stream.receive();
      return stream;
    }
    const quick = { keepAliveDelay: 1000, keepAliveInterval: 1000, keepAliveCount: 1 };
    const [idle, writing, delayAlone] = await Promise.all(
      [quick, quick, { keepAliveDelay: 1000 }].map(connect),
    );
    writing.setOption(IPPROTO_TCP, TCP_USER_TIMEOUT, 2000);
    far.child.stdin.write('\n');
    await far.printed(/cut/);
    await writing.write('into the void');

    for (const stream of [idle, writing]) {
      const error = await stream.receive({ timeout: 10_000 }).catch((reason) => reason);
      assert.match(error.code, /^(ETIMEDOUT|EHOSTUNREACH)$/);
      assert.equal(error.timeout, undefined, 'the kernel did not give up');
    }
    assert.equal(delayAlone.tryReceive(), WOULD_BLOCK);
  },
  { skip },
);

test.run();
