import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { Registration, Socket } from '@edgewise/core';
import {
  ByteStream,
  channel,
  Fanout,
  lines,
  PacketStream,
  PollEvented,
  pipe,
  RawSocket,
  Ready,
  reactor,
  select,
  statsOf,
  TcpListener,
  TcpStream,
  ticks,
  tunnel,
  UdpSocket,
  UnixDatagram,
  UnixSeqpacket,
  UnixStream,
  WOULD_BLOCK,
} from '@edgewise/evented';
import { observe, relay } from '@edgewise/evented/rxjs';
import { map } from 'rxjs';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { unlessLinux } from './socket-fixtures.ts';
import { TOO_MUCH } from './stream-fixtures.ts';
import { tlsPair } from './tls-fixtures.ts';

const test = suite('statsOf and reactor.stats');

const bytes = (received, sent, queued = 0) => ({ unit: 'bytes', received, sent, queued });
const values = (received, sent, queued = 0) => ({ unit: 'values', received, sent, queued });
const BLOCK = Buffer.alloc(TOO_MUCH);

test('a stream and each of its views count bytes, also after closing', async (context) => {
  const [near, far] = await tcpPair(context);
  const [reader, writer] = near.split();
  await near.write('\u00e9');
  await near.writev(['a', 'b\n']);
  await writer.framed(lines()).sendAll(['cd', 'e']);
  await far.write('pong');
  await near.end('f');
  await reader.readExact(4);
  await far.readToEnd();
  const views = [near, near.framed(lines()), near.take(1), reader, writer, writer.framed(lines())];
  views.push(reader.framed(lines()), near.take(1).chain(near));
  near.close();
  for (const view of views) assert.deepEqual(statsOf(view), bytes(4, 11));
  assert.deepEqual(statsOf(far), bytes(11, 4));
  assert.deepEqual(statsOf(near.chain(far)), bytes(15, 15));
});

test('what is not a handle is refused by name', () => {
  for (const wrong of [undefined, null, 3, {}, { send() {} }])
    assert.throws(() => statsOf(wrong), { name: 'TypeError', message: /"handle"/ });
});

const connections = {
  Unix: ({ use }) => UnixStream.pair().map(use),
  ...(!unlessOpenssl && { TLS: tlsPair }),
};

for (const [name, connect] of Object.entries(connections)) {
  test(`every byte written to a stalled ${name} peer is either sent or queued`, async (context) => {
    const [near, far] = await connect(context);
    const stop = new AbortController();
    const writes = [
      near.sendAll(Array(8).fill(BLOCK)),
      near.write('abc'),
      near.writev([BLOCK, '\u00e9']),
      near.flush(),
    ];
    const withdrawn = near.write(BLOCK, { signal: stop.signal });
    writes.push(near.end('end'));
    stop.abort();
    await assert.rejects(withdrawn);
    const total = 9 * TOO_MUCH + 8;
    for (const part of [0, 1000, 3 * TOO_MUCH, 5 * TOO_MUCH, TOO_MUCH - 992]) {
      await far.readExact(part);
      const { sent, queued } = statsOf(near);
      assert.equal(sent + queued, total);
      assert.ok(part > 0 || queued > TOO_MUCH);
    }
    await Promise.all(writes);
    assert.deepEqual([statsOf(near), statsOf(far)], [bytes(0, total), bytes(total, 0)]);
  });
}

test('a framed sendAll has queued what it has encoded, and closing empties the queue', async ({ use }) => {
  const [near] = UnixStream.pair().map(use);
  const line = 'x'.repeat(TOO_MUCH - 1);
  const sending = near.framed(lines()).sendAll([line, line]);
  const { sent, queued } = statsOf(near);
  assert.equal(sent + queued, TOO_MUCH);
  near.close();
  await assert.rejects(sending);
  assert.deepEqual(statsOf(near), bytes(0, sent));
});

test('what a tunnel and a copy from a file move counts on both sides', async (context) => {
  const path = join(temporaryFolder(context), 'file');
  writeFileSync(path, BLOCK);
  const file = context.use(ByteStream.open(path));
  const [[client, front], [back, server]] = [await tcpPair(context), UnixStream.pair().map(context.use)];
  const tunnelling = tunnel(front, back);
  const uploading = client.sendAll(file).then(() => client.end());
  while (statsOf(back).queued === 0 && entryOf(back).waited < 200) await turn();
  await server.readExact(TOO_MUCH / 2);
  assert.equal(statsOf(front).received, statsOf(back).sent + statsOf(back).queued);
  await Promise.all([server.readToEnd(), server.end('ok'), client.readToEnd(), uploading, tunnelling]);
  assert.deepEqual([file, client, front, back].map(statsOf), [
    bytes(TOO_MUCH, 0),
    bytes(2, TOO_MUCH),
    bytes(TOO_MUCH, 2),
    bytes(2, TOO_MUCH),
  ]);
});

test(
  'a tunnel from TLS counts plain bytes, and a TLS stream that waits names its peer',
  async (context) => {
    const [[client, front], [back, server]] = [await tlsPair(context), await tcpPair(context)];
    const reading = client.read();
    const peers = reactor.stats().waiting.flatMap(({ ref, peerAddress }) => (ref ? [peerAddress] : []));
    assert.deepEqual(peers, [client.peerAddress]);
    const tunnelling = tunnel(front, back);
    await Promise.all([
      client.end(BLOCK),
      server.readToEnd(),
      server.end(BLOCK),
      reading,
      client.readToEnd(),
      tunnelling,
    ]);
    for (const stream of [client, front, back, server])
      assert.deepEqual(statsOf(stream), bytes(TOO_MUCH, TOO_MUCH));
  },
  { skip: unlessOpenssl },
);

test('a Node stream is counted, and so is what goes through toNode', async ({ use }) => {
  const stream = use(ByteStream.fromNode(new PassThrough()));
  await Promise.all([stream.end(BLOCK), stream.readToEnd()]);
  assert.deepEqual(statsOf(stream), bytes(TOO_MUCH, TOO_MUCH));
  const [near, far] = UnixStream.pair().map(use);
  await Promise.all([buffer(near.toNode().end('ping')), far.end('pong!'), far.readToEnd()]);
  assert.deepEqual(statsOf(near), bytes(5, 4));
});

const messagePairs = {
  async UDP({ use }) {
    const pair = [use(await UdpSocket.bind()), use(await UdpSocket.bind())];
    await pair[0].connect(pair[1].localAddress);
    return pair;
  },
  channel: ({ use }) => channel().map(use),
  ...(!unlessLinux && {
    'Unix datagram': ({ use }) => UnixDatagram.pair().map(use),
    PacketStream: ({ use }) => Socket.pair('datagram').map((end) => use(PacketStream.fromFd(use(end).fd))),
    RawSocket: ({ use }) => Socket.pair('datagram').map((end) => use(RawSocket.fromFd(use(end).fd))),
    seqpacket: ({ use }) => UnixSeqpacket.pair().map(use),
  }),
};

for (const [name, connect] of Object.entries(messagePairs)) {
  test(`a ${name} pair counts values`, async (context) => {
    const [sender, receiver] = await connect(context);
    await sender.send('a');
    assert.ok(sender.trySend('b'));
    await sender.sendAll(['c', 'd', 'e']);
    await sender.sendAll(new Set(['f']));
    for (let i = 0; i < 6; i++) await receiver.receive();
    sender.close();
    assert.deepEqual([statsOf(sender), statsOf(receiver)], [values(0, 6), values(6, 0)]);
  });
}

test('a listener, ticks and a select count what they have given', async ({ use }) => {
  const listener = use(await TcpListener.bind());
  use(await TcpStream.connect(listener.localAddress));
  use(await listener.accept());
  const clock = use(ticks(1));
  const selection = select({ clock });
  await selection.receive();
  for (const handle of [listener, clock, selection]) assert.deepEqual(statsOf(handle), values(1, 0));
});

test("a source of the user's own is counted, and a value that it takes back counts once", async ({ use }) => {
  const io = use(new PollEvented(new Registration()));
  const input = [1, 2, 3, 4];
  let room = 1;
  const receiver = io.receiver(() => input.shift() ?? WOULD_BLOCK, {
    putBack: (back) => input.unshift(...back),
  });
  const sender = io.sender(() => (room-- > 0 ? undefined : WOULD_BLOCK));
  io.markReady(Ready.READABLE | Ready.WRITABLE);
  const stop = new AbortController();
  const relaying = relay(
    receiver,
    map((value) => value),
    sender,
    { signal: stop.signal },
  );
  await turn();
  assert.deepEqual(statsOf(io), values(4, 1, 3));
  stop.abort();
  await assert.rejects(relaying);
  assert.deepEqual(input, [2, 3, 4]);
  input.push(5);
  for (let i = 0; i < 4; i++) await receiver.receive();
  for (const handle of [io, receiver, sender]) assert.deepEqual(statsOf(handle), values(5, 1));
});

test('a Fanout counts the values that it has accepted, and its streams their bytes', async ({ use }) => {
  const fanout = use(new Fanout());
  const pairs = [UnixStream.pair().map(use), UnixStream.pair().map(use)];
  for (const [near] of pairs) fanout.add(near.framed(lines()));
  await fanout.send('a');
  await fanout.sendAll(['b', 'c']);
  await fanout.flush();
  assert.deepEqual(statsOf(fanout), values(0, 3));
  for (const [near] of pairs) assert.deepEqual(statsOf(near), bytes(0, 6));
});

test('a send that a Fanout holds back is queued there, and the batch in hand on its stream', async ({
  use,
}) => {
  const fanout = use(new Fanout());
  const [near] = UnixStream.pair().map(use);
  fanout.add(near, { capacity: 1 });
  await fanout.send(BLOCK);
  await turn();
  fanout.sendAll([BLOCK, BLOCK]).catch(() => {});
  assert.deepEqual(statsOf(fanout), values(0, 1, 2));
  assert.equal(statsOf(near).sent + statsOf(near).queued, TOO_MUCH);
});

const entryOf = ({ fd }) => reactor.stats().waiting.find((each) => each.fd === fd);

/** Fails unless the source has waited since `begin` ran. The bounds hold however busy the machine is. */
async function assertWaitsSince(handle, begin) {
  await sleep(20);
  const before = performance.now();
  await begin();
  const after = performance.now();
  await sleep(10);
  const least = performance.now() - after;
  const { waited } = entryOf(handle);
  assert.ok(waited >= least - 1 && waited <= performance.now() - before + 1, `${waited} ms`);
}

test('a waiting source names its peer, and says how long its oldest operation has waited', async (context) => {
  const [near, far] = await tcpPair(context);
  const stop = new AbortController();
  const read = (wait) => void near.readExact(3, wait).catch(() => {});
  await assertWaitsSince(near, () => read({ signal: stop.signal }));
  assert.deepEqual(entryOf(near).peerAddress, far.localAddress);
  const earlier = entryOf(near).waited;
  await assertWaitsSince(near, () => {
    read();
    assert.ok(entryOf(near).waited >= earlier + 19);
    stop.abort();
  });
  await assertWaitsSince(near, async () => {
    await far.write('x');
    while (statsOf(near).received === 0) await turn();
  });
});

/** Each starts something that lasts on `near`, and gives a step that makes it get further. */
const lasting = {
  'a subscription'(_, near, far) {
    observe(near).subscribe();
    return () => far.write('x');
  },
  'a select'(_, near, far) {
    const selection = select({ near });
    void (async () => {
      for await (const _ of selection);
    })().catch(() => {});
    return () => far.write('x');
  },
  'a large write'(_, near, far) {
    near.write(BLOCK).catch(() => {});
    return () => far.readExact(TOO_MUCH / 2);
  },
  'a copy to a slow peer'({ use }, near, far) {
    const [reader, writer] = pipe().map(use);
    for (const promise of [writer.write(BLOCK), near.sendAll(reader)]) promise.catch(() => {});
    return () => far.readExact(TOO_MUCH / 2);
  },
};

for (const [name, start] of Object.entries(lasting)) {
  test(`${name} has waited only since it last got further`, async (context) => {
    const [near, far] = UnixStream.pair().map(context.use);
    const step = start(context, near, far);
    await sleep(30);
    const before = performance.now();
    const earlier = JSON.stringify(statsOf(near));
    await step();
    while (JSON.stringify(statsOf(near)) === earlier) await turn();
    await turn();
    assert.ok(entryOf(near).waited <= performance.now() - before + 1);
    while (entryOf(near).waited < 10) await sleep(10);
  });
}

test('a relay that waits for its values does not make its sender look stalled', async ({ use }) => {
  const [[near], [idle]] = [UnixStream.pair().map(use), pipe().map(use)];
  relay(
    idle,
    map((chunk) => chunk),
    near,
  ).catch(() => {});
  await sleep(10);
  assert.equal(entryOf(near).waited, 0);
  assert.ok(entryOf(idle).waited >= 9);
  assert.equal('peerAddress' in entryOf(idle), false);
});

test.run();
