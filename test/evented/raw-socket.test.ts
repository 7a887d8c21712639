import assert from 'node:assert/strict';
import { join } from 'node:path';
import { Socket } from '@edgewise/core';
import { RawFd } from '@edgewise/core/internal';
import { RawSocket, select, statsOf, UdpSocket, UnixSeqpacketListener } from '@edgewise/evented';
import { relay } from '@edgewise/evented/rxjs';
import { map } from 'rxjs';
import { receiverContract } from '../contract/receiver.ts';
import { senderContract } from '../contract/sender.ts';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';
import {
  AF_INET,
  AF_UNIX,
  ipv4Sockaddr,
  SOCK_DGRAM,
  SOCK_SEQPACKET,
  SOCK_STREAM,
  unixSockaddr,
} from './device-fixtures.ts';
import { assertNoLeak, census, unlessLinux } from './socket-fixtures.ts';

const test = suite('RawSocket');
const linux = (name, body) => test(name, body, { skip: unlessLinux });

function onUnix(context, options = {}) {
  const socket = context.use(RawSocket.open(AF_UNIX, SOCK_DGRAM, 0, options));
  socket.bind(unixSockaddr(join(temporaryFolder(context), 'socket')));
  return socket;
}

function onUdp({ use }) {
  const socket = use(RawSocket.open(AF_INET, SOCK_DGRAM));
  socket.bind(ipv4Sockaddr('127.0.0.1'));
  return socket;
}

receiverContract(
  test,
  'on UDP',
  (context) => {
    const [receiver, peer] = [onUdp(context), onUdp(context)];
    return {
      receiver,
      put: (ids) => peer.sendAll(ids.map((id) => ({ data: Buffer.of(id), address: receiver.localAddress }))),
      idsOf: ({ data }) => [...data],
    };
  },
  { ends: false, skip: unlessLinux },
);

for (const connected of [true, false]) {
  const open = (context) => {
    const [sender, peer] = [onUnix(context), onUnix(context)];
    const address = peer.localAddress;
    if (connected) sender.connect(address);
    const envelope = (data) => (connected ? { data } : { data, address });
    return {
      sender,
      valueFor: (id) => envelope(Buffer.of(id)),
      take: async () => (await peer.receive()).data,
      invalid: { data: 'x', address: { path: 'not bytes' } },
      clog: () => Array(40).fill(envelope(Buffer.alloc(16_384))),
      limitQueue() {
        sender.queueLimit = 10;
      },
      scribble: ({ data }) => data.fill(255),
    };
  };
  senderContract(test, connected ? 'connected' : 'to an address', open, { skip: unlessLinux });
}

linux('exchanges datagrams with a UdpSocket, and sends one back as it came', async (context) => {
  const socket = onUdp(context);
  const peer = context.use(await UdpSocket.connect({ port: socket.localAddress.readUInt16BE(2) }));
  await peer.sendAll(['ping', '']);
  const address = ipv4Sockaddr('127.0.0.1', peer.localAddress.port);
  const [first, second] = [await socket.receive(), await socket.receive()];
  assert.deepEqual(
    [first, second],
    [
      { data: Buffer.from('ping'), address },
      { data: Buffer.alloc(0), address },
    ],
  );
  await socket.send(first);
  assert.equal(socket.connect(address), undefined);
  assert.deepEqual(socket.peerAddress, address);
  await socket.send('pong');
  for (const text of ['ping', 'pong']) assert.equal(String((await peer.receive()).data), text);
  socket.close();
  assert.deepEqual(statsOf(socket), { unit: 'values', received: 2, sent: 2, queued: 0 });
});

linux('an ICMP error fails no send, but the loss of a Unix peer does', async (context) => {
  const [socket, deaf] = [onUdp(context), onUdp(context)];
  deaf.connect(deaf.localAddress);
  socket.connect(deaf.localAddress);
  await socket.send('lost');
  await socket.send('lost too');
  assert.equal(socket.takeError().code, 'ECONNREFUSED');

  const [local, gone] = [onUnix(context), onUnix(context)];
  local.connect(gone.localAddress);
  gone.close();
  await assert.rejects(local.send('x'), { code: 'ECONNREFUSED' });
});

linux('marks a datagram that is longer than maxLength, and by default cuts none', async (context) => {
  const [sender, short, plain] = [onUnix(context), onUnix(context, { maxLength: 4 }), onUnix(context)];
  for (const data of ['1234', '12345']) await sender.sendTo(data, short.localAddress);
  const whole = { data: Buffer.from('1234'), address: sender.localAddress };
  assert.deepEqual([await short.receive(), await short.receive()], [whole, { ...whole, truncated: true }]);
  await sender.sendTo(Buffer.alloc(150_000), plain.localAddress);
  assert.equal((await plain.receive()).data.length, 150_000);
});

linux('a full receiver does not spin a send that names it, and connect frees a send', async (context) => {
  const [sender, full, other] = [onUnix(context), onUnix(context), onUnix(context)];
  while (sender.trySend({ data: 'x', address: full.localAddress }));
  let calls = 0;
  RawFd.prototype.sendMessage = function (...args) {
    calls++;
    return Socket.prototype.sendMessage.apply(this, args);
  };
  context.defer(() => Reflect.deleteProperty(RawFd.prototype, 'sendMessage'));
  await assert.rejects(sender.sendTo('x', full.localAddress, { timeout: 50 }), { code: 'ETIMEDOUT' });
  assert.ok(calls < 10, `${calls} calls`);

  sender.connect(full.localAddress);
  const pending = sender.send('moved');
  sender.connect(other.localAddress);
  await pending;
  assert.equal(String((await other.receive()).data), 'moved');
});

linux('a connection ends, and closes the descriptors that are passed to it', async (context) => {
  const path = join(temporaryFolder(context), 'socket');
  const listener = context.use(await UnixSeqpacketListener.bind({ path }));
  const socket = context.use(RawSocket.open(AF_UNIX, SOCK_SEQPACKET));
  const before = census();
  socket.connect(unixSockaddr(path));
  const peer = await listener.accept();
  await peer.sendFds('one', [listener]);
  await peer.send('');
  peer.close();
  const texts = [];
  for await (const { data } of socket) texts.push(String(data));
  assert.deepEqual(texts, ['one', '']);
  assertNoLeak(before);
});

linux('refuses streams and wrong arguments, and leaves nothing open', async (context) => {
  const socket = onUdp(context);
  const [stream] = Socket.pair().map(context.use);
  const before = census();
  assert.throws(() => RawSocket.open(AF_INET, SOCK_STREAM), { name: 'RangeError', message: /"type"/ });
  assert.throws(() => RawSocket.open('IPv4', SOCK_DGRAM), { name: 'TypeError', message: /"family"/ });
  assert.throws(() => RawSocket.open(9999, SOCK_DGRAM), { code: 'EAFNOSUPPORT', syscall: 'socket' });
  assert.throws(() => RawSocket.open(AF_INET, SOCK_DGRAM, 0, { maxLength: 0 }), { message: /"maxLength"/ });
  assert.throws(() => RawSocket.fromFd(stream.fd), { code: 'EINVAL', message: /ByteStream/ });
  const owned = stream.dup().release();
  assert.throws(() => RawSocket.fromFd(owned, { owned: true }), { code: 'EINVAL', syscall: 'adopt' });
  Socket.adopt(owned).close();
  assertNoLeak(before);
  assert.throws(() => socket.bind({ port: 1 }), { name: 'TypeError', message: /"address".*sockaddr/ });
  assert.throws(() => socket.connect(Buffer.alloc(129)), { name: 'RangeError', message: /"address/ });
  assert.throws(() => socket.connect(Buffer.of(AF_INET, 0)), { code: 'EINVAL', syscall: 'connect' });
  await assert.rejects(socket.send('nowhere'), { code: 'EDESTADDRREQ' });
});

linux('works with select and relay, and in a worker', async (context) => {
  const [client, quiet, middle] = [onUdp(context), onUdp(context), onUdp(context)];
  const { message } = startWorker(
    context,
    `const socket = evented.RawSocket.open(${AF_INET}, ${SOCK_DGRAM});
     socket.bind(workerData);
     parentPort.postMessage(socket.localAddress);
     for await (const { data } of socket) await socket.sendTo(data.subarray(16), data.subarray(0, 16));`,
    ipv4Sockaddr('127.0.0.1'),
  );
  const worker = await message();
  const withSender = map(({ data, address }) => ({ data: Buffer.concat([address, data]), address: worker }));
  const relaying = relay(middle, withSender, middle);
  await client.sendTo('round', middle.localAddress);
  const { from, value } = await select({ quiet, client }).receive();
  assert.deepEqual([from, String(value.data), [...value.address]], ['client', 'round', [...worker]]);
  middle.close();
  await relaying;
});

test.run();
