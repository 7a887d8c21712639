import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { pipe, Socket } from '@edgewise/core';
import {
  END,
  lines,
  tunnel,
  UnixDatagram,
  UnixListener,
  UnixSeqpacket,
  UnixSeqpacketListener,
  UnixStream,
} from '@edgewise/evented';
import { receiverContract } from '../contract/receiver.ts';
import { senderContract } from '../contract/sender.ts';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import {
  assertNoLeak,
  census,
  listenerContract,
  spyOnSockets,
  streamContracts,
  unlessLinux,
} from './socket-fixtures.ts';

const test = suite('Unix sockets');
const onLinux = { skip: unlessLinux };

const newAddress = (context) => ({ path: join(temporaryFolder(context), 'socket') });

/** The read end of a pipe that holds some text, by which its duplicates can be told. */
function marked(use, text) {
  const [reader, writer] = pipe().map(use);
  writer.write(text);
  return reader;
}

function markOf(fd) {
  const buffer = Buffer.alloc(16);
  const mark = buffer.toString('utf8', 0, fd.read(buffer));
  fd.close();
  return mark;
}

/** Both contracts. `open` gives a sender, its receiver, and the address to send to if it needs one. */
function messageContracts(title, open, { ends = false, skip = undefined } = {}) {
  const fixture = async (context) => {
    const [sender, receiver, address] = await open(context);
    const wrap = (data) => (address ? { data, address } : data);
    const dataOf = (value) => value.data ?? value;
    return {
      sender: context.use(sender),
      receiver: context.use(receiver),
      put: (ids) => sender.sendAll(ids.map((id) => wrap(Buffer.of(id)))),
      idsOf: (value) => [...dataOf(value)],
      end: () => sender.end(),
      valueFor: (id) => wrap(Buffer.of(id)),
      take: async () => dataOf(await receiver.receive()),
      invalid: wrap(7),
      clog: () =>
        Array.from({ length: Math.ceil(sender.sendBufferSize / 8192) + 4 }, () => wrap(Buffer.alloc(8192))),
      limitQueue() {
        sender.queueLimit = 2;
      },
      scribble: (value) => dataOf(value).fill(255),
    };
  };
  receiverContract(test, title, fixture, { ends, skip });
  senderContract(test, title, fixture, { skip });
}

streamContracts(test, 'UnixStream', ({ use }) => UnixStream.pair().map(use));
listenerContract(test, 'UnixListener', (context) => UnixListener.bind(newAddress(context)), UnixStream);
listenerContract(
  test,
  'UnixSeqpacketListener',
  (context) => UnixSeqpacketListener.bind(newAddress(context)),
  UnixSeqpacket,
  onLinux,
);
messageContracts('UnixSeqpacket', () => UnixSeqpacket.pair(), { ends: true, ...onLinux });
messageContracts('a pair of UnixDatagram', () => UnixDatagram.pair(), onLinux);
messageContracts(
  'a connected UnixDatagram',
  async (context) => {
    const receiver = await UnixDatagram.bind(newAddress(context));
    return [await UnixDatagram.connect(receiver.localAddress), receiver];
  },
  onLinux,
);
messageContracts(
  'an unconnected UnixDatagram',
  async (context) => {
    const receiver = await UnixDatagram.bind(newAddress(context));
    return [UnixDatagram.unbound(), receiver, receiver.localAddress];
  },
  onLinux,
);

for (const [Listener, Connection] of [
  [UnixListener, UnixStream],
  [UnixSeqpacketListener, UnixSeqpacket],
]) {
  const each = (name, body) => test(`${Connection.name} ${name}`, body, onLinux);

  each('reports addresses and credentials, on an abstract name', async ({ use }) => {
    const address = { path: `\0edgewise-${crypto.randomUUID()}` };
    const listener = use(await Listener.bind(address));
    const client = use(await Connection.connect(address));
    const server = use(await listener.accept());
    assert.deepEqual(
      [listener.localAddress, client.peerAddress, server.peerAddress],
      [address, address, { path: '' }],
    );
    assert.deepEqual(server.peerCredentials, {
      pid: process.pid,
      uid: process.getuid(),
      gid: process.getgid(),
    });
  });

  each('waits to connect while the backlog is full', async (context) => {
    const { use } = context;
    const address = newAddress(context);
    const listener = use(await Listener.bind(address, { backlog: 0 }));
    use(await Connection.connect(address));
    const before = census();
    await assert.rejects(Connection.connect(address, { timeout: 5 }), {
      code: 'ETIMEDOUT',
      syscall: 'connect',
      ...address,
    });
    await assert.rejects(Connection.connect({ path: `${address.path}2` }), { code: 'ENOENT' });
    await assert.rejects(Connection.connect({ port: 1 }), { name: 'TypeError', message: /"path"/ });
    assertNoLeak(before);
    const waiting = Connection.connect(address);
    await turn();
    use(await listener.accept());
    await use(await waiting).send('in');
    assert.equal(String(await use(await listener.accept()).receive()), 'in');
  });

  each('adopts descriptors, and leaves the file of an adopted listener', async (context) => {
    const address = newAddress(context);
    const type = Connection === UnixStream ? 'stream' : 'seqpacket';
    const listener = Listener.fromFd(Socket.listen(address, { type }).release(), { owned: true });
    const client = context.use(Connection.fromFd(context.use(Socket.connect(address, { type })).fd));
    await context.use(await listener.accept()).send('adopted');
    assert.equal(String(await client.receive()), 'adopted');
    listener.close();
    assert.ok(existsSync(address.path));
  });

  each('passes descriptors, in call order with queued sends', async ({ use }) => {
    const [a, b] = Connection.pair().map(use);
    const filler = Array.from({ length: 100 }, () => a.send(Buffer.alloc(8192, '.')));
    const sends = [
      a.sendFds('A', [marked(use, 'one'), marked(use, 'two').fd]),
      a.send('B'),
      a.sendFds('C', [marked(use, 'three')]),
    ];
    let text = '';
    const marks = [];
    while (!text.endsWith('C')) {
      const { data, fds } = await b.receiveFds();
      text += data;
      marks.push(...fds.map(markOf));
      assert.equal(marks.length, text.endsWith('C') ? 3 : data.includes('A') || text.endsWith('B') ? 2 : 0);
    }
    await Promise.all([...filler, ...sends]);
    assert.equal(text.slice(819_199), '.ABC');
    assert.deepEqual(marks, ['one', 'two', 'three']);
    await a.end();
    await assert.rejects(b.receiveFds(), { code: 'ERR_END_OF_STREAM' });
  });

  each('keeps the descriptors that an ordinary read meets, and closes the untaken', async ({ use }) => {
    const fd = marked(use, 'kept');
    // Starts the reactor, which has descriptors of its own.
    UnixStream.pair().map(use);
    const before = census();
    const [a, b] = Connection.pair();
    await a.sendFds('x', [fd]);
    await b.receive();
    assert.deepEqual(b.takeFds().map(markOf), ['kept']);
    await a.sendFds('y', [fd]);
    await b.receive();
    a.close();
    b.close();
    assertNoLeak(before);
  });

  each('says so when too many descriptors are untaken, and loses no data', async ({ use }) => {
    const [a, b] = Connection.pair().map(use);
    const fds = Array(253).fill(marked(use, 'many'));
    for (let i = 0; i < 4; i++) await Promise.all([a.sendFds('x', fds), b.receive()]);
    await a.sendFds('y', fds);
    await assert.rejects(b.receiveFds(), { code: 'ENOBUFS' });
    const message = await b.receiveFds();
    assert.deepEqual([String(message.data), message.fds.map(use).length], ['y', 1024]);
  });

  each('refuses a bad descriptor, and stays usable', async ({ use }) => {
    const [a, b] = Connection.pair().map(use);
    const closed = marked(use, 'closed');
    closed.close();
    await assert.rejects(a.sendFds('x', [closed]), { code: 'EBADF' });
    await assert.rejects(a.sendFds('x', ['1']), { name: 'TypeError', message: /fds/ });
    await assert.rejects(a.sendFds('x', Array(254).fill(0)), { name: 'RangeError', message: /253/ });
    await a.send('fine');
    assert.equal(String(await b.receive()), 'fine');
  });
}

for (const Bindable of [UnixListener, UnixDatagram]) {
  test(`${Bindable.name} removes its own file and no other`, async (context) => {
    const address = newAddress(context);
    const { path } = address;
    await assert.rejects(Bindable.bind(address, { onError: 1 }), { name: 'TypeError' });
    const first = await Bindable.bind(address);
    await assert.rejects(Bindable.bind(address), { code: 'EADDRINUSE', path });
    rmSync(path);
    const second = await Bindable.bind(address);
    first.close();
    assert.ok(existsSync(path));
    second.close();
    assert.ok(!existsSync(path));
    writeFileSync(path, 'precious');
    second.close();
    await assert.rejects(Bindable.bind(address), { code: 'EADDRINUSE' });
    assert.equal(readFileSync(path, 'utf8'), 'precious');
  });
}

test('UnixStream sends the descriptors of a long write once, and keeps them under a codec', async ({
  use,
}) => {
  const [a, b] = UnixStream.pair().map(use);
  const line = 'x'.repeat(1_000_000);
  await assert.rejects(a.sendFds('', [0]), { name: 'RangeError', message: /one byte/ });
  const [received] = await Promise.all([
    b.framed(lines()).receive(),
    a.sendFds(`${line}\n`, [marked(use, 'once')]),
  ]);
  assert.equal(received.length, line.length);
  assert.deepEqual(b.takeFds().map(markOf), ['once']);
});

test(
  'UnixSeqpacket tells an empty packet from the end',
  async ({ use }) => {
    const [a, b] = UnixSeqpacket.pair().map(use);
    await a.sendAll(['', 'middle', '']);
    await a.send('');
    a.close();
    const packets = [];
    for await (const packet of b) packets.push(String(packet));
    assert.deepEqual(packets, ['', 'middle', '', '']);
    assert.equal(b.tryReceive(), END);
  },
  onLinux,
);

test(
  'UnixSeqpacket still receives after its end, and sends no more',
  async ({ use }) => {
    const [a, b] = UnixSeqpacket.pair().map(use);
    await a.end();
    await assert.rejects(a.send('late'), { code: 'EPIPE' });
    await b.send('reply');
    assert.equal(String(await a.receive()), 'reply');
  },
  onLinux,
);

test(
  'UnixSeqpacket delivers what came before a reset',
  async ({ use }) => {
    const [a, b] = UnixSeqpacket.pair().map(use);
    await Promise.all([a.send('farewell'), b.send('unread')]);
    a.close();
    assert.equal(String(await b.receive()), 'farewell');
    await assert.rejects(b.receive(), { code: 'ECONNRESET' });
  },
  onLinux,
);

test(
  'a message longer than maxLength is reported, and by default none is',
  async ({ use }) => {
    const long = Buffer.alloc(150_000, 'edgewise');
    const [a, b] = UnixSeqpacket.pair({ maxLength: 4 }).map(use);
    await a.sendAll([long, 'fits']);
    await assert.rejects(b.receive(), { code: 'EMSGSIZE' });
    assert.equal(String(await b.receive()), 'fits');
    for (const [options, expected] of [
      [{ maxLength: 4 }, { data: Buffer.from('edge'), truncated: true }],
      [{}, { data: long }],
    ]) {
      const [c, d] = UnixDatagram.pair(options).map(use);
      await c.send(long);
      assert.deepEqual(await d.receive(), { ...expected, address: { path: '' } });
    }
  },
  onLinux,
);

test('UnixDatagram names the sender, and carries descriptors and empty datagrams', async (context) => {
  const { use } = context;
  const a = use(await UnixDatagram.bind(newAddress(context)));
  const b = use(await UnixDatagram.bind(newAddress(context)));
  const address = b.localAddress;
  await a.sendAll([
    { data: '', address },
    { data: 'with', address, fds: [marked(use, 'passed')] },
  ]);
  assert.deepEqual(await b.receive(), { data: Buffer.alloc(0), address: a.localAddress });
  assert.deepEqual((await b.receive()).fds.map(markOf), ['passed']);
  await assert.rejects(a.sendTo('', { path: `${address.path}2` }), { code: 'ENOENT' });
});

test(
  'a pair of UnixDatagram has credentials, and sends a datagram back as it came',
  async ({ use }) => {
    const [a, b] = UnixDatagram.pair().map(use);
    await a.send('echo');
    await b.send(await b.receive());
    assert.equal(String((await a.receive()).data), 'echo');
    assert.equal(a.peerCredentials.pid, process.pid);
    assert.throws(() => use(UnixDatagram.unbound()).peerCredentials, { code: 'ENOTCONN' });
  },
  onLinux,
);

test(
  'UnixDatagram does not spin on a full receiver, and fails when that closes',
  async (context) => {
    const receiver = await UnixDatagram.bind(newAddress(context));
    const address = receiver.localAddress;
    const connected = context.use(await UnixDatagram.connect(address));
    const unconnected = context.use(UnixDatagram.unbound());
    const filler = context.use(UnixDatagram.unbound());
    filler.sendBufferSize = 1 << 20;
    for (const sender of [filler, connected, unconnected]) while (sender.trySend({ data: '', address }));
    const attempts = spyOnSockets(context, 'sendMessage');
    const started = performance.now();
    const sends = [connected.send('x'), unconnected.sendTo('y', address)].map((send) =>
      assert.rejects(send, { code: /^E(CONNREFUSED|NOENT)$/ }),
    );
    await assert.rejects(unconnected.flush({ timeout: 100 }), { code: 'ETIMEDOUT' });
    assert.ok(attempts.calls < 15 + (performance.now() - started) / 50, `${attempts.calls} attempts`);
    receiver.close();
    await Promise.all(sends);
  },
  onLinux,
);

test(
  'UnixSeqpacket closes the descriptors of a packet that is too long',
  async ({ use }) => {
    const [a, b] = UnixSeqpacket.pair({ maxLength: 4 }).map(use);
    const [reader, writer] = pipe().map(use);
    await a.sendFds('too long', [reader]);
    reader.close();
    await assert.rejects(b.receiveFds(), { code: 'EMSGSIZE' });
    assert.throws(() => writer.write('x'), { code: 'EPIPE' });
  },
  onLinux,
);

test('sendFds on a UnixStream whose peer has gone fails as a write does', async ({ use }) => {
  const [a, b] = UnixStream.pair().map(use);
  b.close();
  await assert.rejects(a.sendFds('x', [marked(use, 'mark')]), { code: 'EPIPE' });
  await assert.rejects(a.write('later'), { code: 'EPIPE' });
});

test(
  'a tunnel hears that a UnixStream which had ended was closed with input unread',
  async ({ use }) => {
    const [[client, front], [back, backend]] = [UnixStream.pair().map(use), UnixStream.pair().map(use)];
    await Promise.all([front.write('unread'), client.end()]);
    const running = tunnel(front, back);
    await backend.readToEnd();
    client.close();
    await assert.rejects(running, { code: 'ECONNRESET' });
  },
  onLinux,
);

test('UnixDatagram receives on past a flood of resets, but not past another error', async (context) => {
  const [a, b] = UnixDatagram.pair().map(context.use);
  spyOnSockets(context, 'receiveMessage', (real, count) => {
    if (count > 21) return real();
    throw Object.assign(new Error('failed'), { code: count === 1 ? 'ENOMEM' : 'ECONNRESET' });
  });
  await a.send('alive');
  await assert.rejects(b.receive(), { code: 'ENOMEM' });
  assert.equal(String((await b.receive()).data), 'alive');
  assert.equal(b.takeError().code, 'ECONNRESET');
});

test.run();
