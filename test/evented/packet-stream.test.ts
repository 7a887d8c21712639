import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { closeSync, constants, fstatSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fd, Socket } from '@edgewise/core';
import { END, PacketStream, PollEvented, select, statsOf, WOULD_BLOCK } from '@edgewise/evented';
import { relay } from '@edgewise/evented/rxjs';
import { map } from 'rxjs';
import { receiverContract } from '../contract/receiver.ts';
import { senderContract } from '../contract/sender.ts';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';
import { makeFifo } from './device-fixtures.ts';
import { unlessLinux } from './socket-fixtures.ts';
import { collect } from './stream-fixtures.ts';

const test = suite('PacketStream');
const linux = { skip: unlessLinux };

function socketPair({ use }, type = 'seqpacket', options = {}) {
  return Socket.pair(type).map((each) =>
    use(PacketStream.fromFd(each.release(), { ...options, owned: true })),
  );
}

function fifoPair(context, options = {}) {
  const path = makeFifo(context);
  return [PacketStream.open(path, 'r', options), PacketStream.open(path, 'w')].map(context.use);
}

for (const [title, pair] of Object.entries({ 'on a socket': socketPair, 'on a FIFO': fifoPair })) {
  const receiving = (context) => {
    const [receiver, peer] = pair(context);
    return {
      receiver,
      put: (ids) => peer.sendAll(ids.map((id) => Buffer.of(id))),
      idsOf: (packet) => [...packet],
      end: () => peer.close(),
    };
  };
  const sending = (context) => {
    const [peer, sender] = pair(context);
    return {
      sender,
      valueFor: (id) => Buffer.of(id),
      take: () => peer.receive(),
      invalid: 7,
      clog: () => Array(100).fill(Buffer.alloc(4096)),
      limitQueue() {
        sender.queueLimit = 10;
      },
      scribble: (value) => value.fill(255),
    };
  };
  receiverContract(test, title, receiving, linux);
  senderContract(test, title, sending, linux);
}

test(
  'on a socket, an empty packet is a value, and one over maxLength fails one receive',
  async (context) => {
    for (const type of ['datagram', 'seqpacket']) {
      const [a, b] = socketPair(context, type, { maxLength: 4 });
      await a.sendAll(['', '1234', '12345', 'last']);
      assert.deepEqual([await b.receive(), await b.receive()].map(String), ['', '1234']);
      await assert.rejects(b.receive(), { code: 'EMSGSIZE', message: /maxLength, 4 bytes/ });
      assert.equal(String(await b.receive()), 'last');
      assert.deepEqual(statsOf(a), { unit: 'values', received: 0, sent: 4, queued: 0 });
      assert.equal(statsOf(b).received, 3);
    }
  },
  linux,
);

test(
  'delivers the packets that came before a reset, and then the reset',
  async (context) => {
    const [a, b] = socketPair(context);
    await Promise.all([a.send('last words'), b.send('never read')]);
    a.close();
    assert.equal(String(await b.receive()), 'last words');
    await assert.rejects(b.receive(), { code: 'ECONNRESET' });
  },
  linux,
);

test('drops nothing where the rest of a read stays for the next', async (context) => {
  const options = { maxLength: 4 };
  for (const [reader, writer] of [fifoPair(context, options), socketPair(context, 'stream', options)]) {
    await writer.send('123456789');
    writer.close();
    const packets = [];
    for await (const packet of reader) packets.push(String(packet));
    assert.deepEqual(packets, ['1234', '5678', '9']);
  }
  const path = join(temporaryFolder(context), 'file');
  writeFileSync(path, '12345');
  const file = context.use(PacketStream.open(path, constants.O_RDONLY, options));
  assert.deepEqual((await collect(file)).map(String), ['1234', '5']);
  const zeros = context.use(PacketStream.open('/dev/zero', 'r', { maxLength: 4 }));
  assert.deepEqual(await zeros.receive(), Buffer.alloc(4));
});

test(
  'tells that a pipe in packet mode has cut a packet',
  async (context) => {
    const [reader, writer] = fifoPair(context, { maxLength: 4 });
    const packetMode = 'import fcntl, os; fcntl.fcntl(3, fcntl.F_SETFL, os.O_DIRECT)';
    assert.equal(spawnSync('python3', ['-c', packetMode], { stdio: [0, 1, 2, writer.fd] }).status, 0);
    await writer.sendAll(['1234', '12345', '1']);
    assert.equal(String(await reader.receive()), '1234');
    await assert.rejects(reader.receive(), { code: 'EMSGSIZE' });
    assert.equal(String(await reader.receive()), '1');
  },
  linux,
);

test('a value that one write cannot take whole is refused, and nothing follows its part', async (context) => {
  const [reader, writer] = fifoPair(context);
  await assert.rejects(writer.send(Buffer.alloc(2 * 1024 * 1024)), {
    code: 'EMSGSIZE',
    message: /took only/,
  });
  await reader.receive();
  await assert.rejects(writer.send('next'), { code: 'EPIPE' });
});

test(
  'a FIFO waits for its first writer, and its end is final',
  async (context) => {
    const path = makeFifo(context);
    const reader = context.use(PacketStream.open(path));
    assert.equal(reader.tryReceive(), WOULD_BLOCK);
    PacketStream.open(path, 'w').close();
    await assert.rejects(reader.receive(), { code: 'ERR_END_OF_STREAM' });
    await context.use(PacketStream.open(path, 'w')).send('late');
    assert.equal(reader.tryReceive(), END);
  },
  linux,
);

test('refuses the wrong direction and wrong arguments, and closes only what it owns', async (context) => {
  const [reader, writer] = fifoPair(context);
  await assert.rejects(writer.receive(), { code: 'EBADF' });
  await assert.rejects(reader.send('x'), { code: 'EBADF' });
  assert.throws(() => PacketStream.open('/no/such/device'), { code: 'ENOENT', path: '/no/such/device' });
  const fd = openSync('/dev/null', 'r');
  assert.throws(() => PacketStream.fromFd(fd, { owned: true, maxLength: 0 }), { message: /"maxLength"/ });
  assert.throws(() => PacketStream.fromFd(fd, { owned: 1 }), { message: /"owned"/ });
  PacketStream.fromFd(fd).close();
  assert.ok(fstatSync(fd));
  closeSync(fd);
  assert.throws(() => PacketStream.fromFd(-1), { code: 'EBADF' });
});

test(
  'works with select, and with a relay in which it keeps the bounds',
  async (context) => {
    const [[input, source], [sink, output], [quiet]] = [0, 1, 2].map(() => socketPair(context));
    const relaying = relay(
      source,
      map((packet) => `${packet}!`),
      sink,
    );
    const selected = select({ quiet, output });
    await input.sendAll(['one', 'two']);
    for (const text of ['one!', 'two!']) {
      assert.deepEqual(await selected.receive(), { from: 'output', value: Buffer.from(text) });
    }
    input.close();
    await relaying;
  },
  linux,
);

test(
  'works in a worker, whose end closes it',
  async (context) => {
    const [near, far] = Socket.pair('seqpacket');
    const stream = context.use(PacketStream.fromFd(near.release(), { owned: true }));
    const echo = 'const s = evented.PacketStream.fromFd(workerData, { owned: true }); await s.sendAll(s);';
    const { worker } = startWorker(context, echo, far.release());
    await stream.send('ping');
    assert.equal(String(await stream.receive()), 'ping');
    await worker.terminate();
    await assert.rejects(stream.receive(), { code: 'ERR_END_OF_STREAM' });
  },
  linux,
);

test('a device that no selector can watch is tried again after it would block', async ({ use }) => {
  const io = use(new PollEvented(use(Fd.open('/dev/zero'))));
  let attempts = 0;
  assert.equal(await io.readWith(() => (++attempts < 3 ? WOULD_BLOCK : attempts)), 3);
  await new Promise((resolve) => io.needRead(resolve));
});

test.run();
