import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Socket } from '@edgewise/core';
import {
  ioctl,
  RawSocket,
  TcpListener,
  TcpStream,
  UdpSocket,
  UnixDatagram,
  UnixListener,
  UnixSeqpacket,
  UnixSeqpacketListener,
  UnixStream,
} from '@edgewise/evented';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { AF_UNIX, FIONREAD, IPPROTO_TCP, SOCK_DGRAM, SOL_SOCKET } from './device-fixtures.ts';
import { assertNoLeak, census, unlessLinux } from './socket-fixtures.ts';

const test = suite('socket options');
const linux = { skip: unlessLinux };

const [SO_PRIORITY, SO_LINGER, SO_PASSCRED, SO_PEEK_OFF, SO_PASSPIDFD] = [12, 13, 16, 42, 76];
const [TCP_KEEPINTVL, TCP_CONGESTION] = [5, 13];

async function tcpPair({ use }, options = {}) {
  const listener = use(await TcpListener.bind({}, options));
  return [use(await TcpStream.connect(listener.localAddress, options)), use(await listener.accept())];
}

test(
  'every socket and listener sets and reads an option by number',
  async (context) => {
    const path = (name) => ({ path: join(temporaryFolder(context), name) });
    const sockets = [
      Socket.create('IPv4'),
      RawSocket.open(AF_UNIX, SOCK_DGRAM),
      await UdpSocket.bind(),
      await TcpListener.bind(),
      await UnixListener.bind(path('stream')),
      await UnixSeqpacketListener.bind(path('seqpacket')),
      ...(await tcpPair(context)),
      ...[UnixStream, UnixDatagram, UnixSeqpacket].flatMap((type) => type.pair()),
    ].map(context.use);
    for (const socket of sockets) {
      socket.setOption(SOL_SOCKET, SO_PRIORITY, 3);
      assert.equal(socket.getOption(SOL_SOCKET, SO_PRIORITY), 3);
      socket.setOption(SOL_SOCKET, SO_PRIORITY, Buffer.of(9, 5, 0, 0, 0).subarray(1));
      assert.deepEqual(socket.getOption(SOL_SOCKET, SO_PRIORITY, 64), Buffer.of(5, 0, 0, 0));
      socket.close();
      assert.throws(() => socket.getOption(SOL_SOCKET, SO_PRIORITY), { code: 'EBADF' });
      assert.throws(() => socket.setOption(SOL_SOCKET, SO_PRIORITY, 1), { code: 'EBADF' });
    }
  },
  linux,
);

test(
  'takes text, structures and negative values, and explains a refusal',
  async (context) => {
    const [stream, peer] = await tcpPair(context);
    stream.setOption(IPPROTO_TCP, TCP_CONGESTION, Buffer.from('reno'));
    assert.equal(String(stream.getOption(IPPROTO_TCP, TCP_CONGESTION, 4)), 'reno');
    assert.equal(UnixStream.pair().map(context.use)[0].getOption(SOL_SOCKET, SO_PEEK_OFF), -1);

    const unknown = { code: 'ENOPROTOOPT', syscall: 'setsockopt', message: /level 1, option 9999/ };
    assert.throws(() => stream.setOption(SOL_SOCKET, 9999, 1), unknown);
    assert.throws(() => stream.setOption('1', 1, 1), { name: 'TypeError', message: /"level"/ });
    assert.throws(() => stream.getOption(1, 1.5), { name: 'RangeError', message: /"name"/ });
    assert.throws(() => stream.setOption(1, 1, true), { name: 'TypeError', message: /"value"/ });
    assert.throws(() => stream.setOption(1, 1, 2 ** 32), { name: 'RangeError', message: /"value"/ });
    assert.throws(() => stream.getOption(1, 1, 2 ** 30), { name: 'RangeError', message: /"length"/ });

    stream.setOption(SOL_SOCKET, SO_LINGER, new Uint8Array(Int32Array.of(1, 0).buffer));
    stream.close();
    await assert.rejects(peer.readToEnd(), { code: 'ECONNRESET' });
  },
  linux,
);

test(
  'neither an option nor an ioctl changes how a stream closes',
  async (context) => {
    const [stream, peer] = await tcpPair(context);
    stream.setOption(SOL_SOCKET, SO_PRIORITY, stream.getOption(SOL_SOCKET, SO_PRIORITY));
    ioctl(stream, FIONREAD, Buffer.alloc(4));
    stream.receiveBufferSize = peer.sendBufferSize = 65_536;
    await stream.end('reply');
    stream.close();
    // Only a lingering descriptor that reads lets this much through.
    await peer.end(Buffer.alloc(4 * 1024 * 1024), { timeout: 4000 });
    assert.equal(String(await peer.readToEnd()), 'reply');
  },
  linux,
);

test(
  'options that add to each message cost no passed descriptor, and leak none',
  async ({ use }) => {
    const [sender, receiver] = UnixSeqpacket.pair().map(use);
    receiver.setOption(SOL_SOCKET, SO_PASSCRED, 1);
    try {
      receiver.setOption(SOL_SOCKET, SO_PASSPIDFD, 1);
    } catch (error) {
      // Linux has had it since 6.5.
      assert.equal(error.code, 'ENOPROTOOPT');
    }
    const before = census();
    await sender.sendFds('many', Array(253).fill(sender));
    const { fds } = await receiver.receiveFds();
    for (const fd of fds) fd.close();
    assert.equal(fds.length, 253);
    assertNoLeak(before);
  },
  linux,
);

test(
  'with IP_RECVERR, ICMP errors are reported and do not crowd out datagrams',
  async ({ use }) => {
    const [socket, peer] = [use(await UdpSocket.bind()), use(await UdpSocket.bind())];
    socket.setOption(0, 11, 1);
    socket.receiveBufferSize = 4096;
    // The peer takes datagrams only from itself, so the others come back as "port unreachable".
    await peer.connect(peer.localAddress);
    for (let i = 0; i < 50; i++) await socket.sendTo('lost', peer.localAddress);
    assert.equal(socket.takeError().code, 'ECONNREFUSED');
    await peer.sendTo('alive', socket.localAddress);
    assert.equal(String((await socket.receive({ timeout: 2000 })).data), 'alive');
  },
  linux,
);

test('the keep-alive settings of bind and connect turn the probes on', async (context) => {
  const settings = { keepAliveDelay: 30_000, keepAliveInterval: 9001, keepAliveCount: 3 };
  const read = (stream) => ['keepAlive', ...Object.keys(settings)].map((name) => stream[name]);
  for (const stream of await tcpPair(context, settings)) {
    assert.deepEqual(read(stream), [true, 30_000, 10_000, 3]);
    Object.assign(stream, { keepAliveInterval: 2000, keepAliveCount: 5 });
    assert.deepEqual(read(stream), [true, 30_000, 2000, 5]);
    if (!unlessLinux) assert.equal(stream.getOption(IPPROTO_TCP, TCP_KEEPINTVL), 2);
  }
  for (const stream of await tcpPair(context, { ...settings, keepAlive: false })) {
    assert.deepEqual(read(stream), [false, 30_000, 10_000, 3]);
  }
  for (const [name, value] of Object.entries({
    keepAliveDelay: 0,
    keepAliveInterval: 1e9,
    keepAliveCount: 128,
  })) {
    await assert.rejects(TcpListener.bind({ [name]: value }), {
      name: 'RangeError',
      message: new RegExp(name),
    });
  }
});

test.run();
