// Sends on the sockets that name a peer in each message, while that peer stalls or leaves.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import * as zmq from '@edgewise/zmq';
import { Client, Server } from '@edgewise/zmq/draft';
import * as zeromq from 'zeromq';
import { suite } from '../harness/suite.ts';
import {
  ANY_PORT,
  fallsIdle,
  fill,
  inproc,
  isPending,
  linked,
  onZeromqDriver,
  open,
  plainClient,
  range,
  TIGHT,
  TRANSPORTS,
  take,
  text,
  until,
  warnings,
} from './sockets.ts';

const test = suite('zmq addressed sends');

const BLOCK = Buffer.alloc(1 << 16);

/** `join` resolves to a peer, and to the function that addresses a body to it. */
const KINDS = {
  Router: {
    make: (context, options) => open(context, zmq.Router, { mandatory: true, ...options }),
    peer: (context, options) => open(context, zmq.Dealer, options),
    to:
      ([id]) =>
      (body) => [id, body],
  },
  ...(zmq.capability.draft && {
    Server: {
      make: (context, options) => open(context, Server, options),
      peer: (context, options) => open(context, Client, options),
      to:
        ([, options]) =>
        (body) => [body, options],
    },
  }),
};

async function serving(context, kind, address, options = {}) {
  const server = KINDS[kind].make(context, { sendHighWaterMark: 2, ...options });
  await server.bind(address);
  const send = (message, wait) =>
    kind === 'Server' ? server.send(...message, wait) : server.send(message, wait);
  async function join(peerOptions = {}) {
    const peer = KINDS[kind].peer(context, { receiveHighWaterMark: 2, ...peerOptions });
    peer.connect(server.lastEndpoint);
    await peer.send('hello');
    return [peer, KINDS[kind].to(await server.receive())];
  }
  return { server, send, join };
}

/** Sends until one send has waited for a while, since the kernel's buffers fill in the background. */
async function clog(send, message) {
  for (let i = 0; i < 10_000; i++) {
    const error = await send(message, { timeout: 50 }).catch((error) => error);
    if (error) return assert.equal(error.code, 'ETIMEDOUT');
  }
  assert.fail('the peer never became full');
}

for (const kind of Object.keys(KINDS)) {
  test(`a full peer of a ${kind} holds up only its own sends, which keep their order`, async (context) => {
    const { server, send, join } = await serving(context, kind, inproc());
    const [[slow, toSlow], [fast, toFast]] = [await join(), await join()];
    const queued = fill(server, toSlow('filler'));
    const waits = [
      send(toSlow('1')),
      server.sendAll([toSlow('2'), toFast('a'), toSlow('3'), toFast('b')]),
      send(toSlow('4')),
      server.sendAll([toSlow('5'), toSlow('6')].values()),
      send(toSlow('7')),
      server.flush(),
    ];
    await send(toFast('c'));
    assert.deepEqual(await take(fast, 3), ['a', 'b', 'c']);
    assert.deepEqual([server.trySend(toSlow('no')), server.trySend(toFast('d'))], [false, true]);
    assert.equal(await isPending(Promise.race(waits)), true);
    assert.equal(await fallsIdle(), true);
    assert.deepEqual((await take(slow, queued + 7)).slice(queued), text([1, 2, 3, 4, 5, 6, 7]));
    await Promise.all(waits);
  });

  test(`each peer of a ${kind} has its own queueLimit, and its sends can be withdrawn`, async (context) => {
    const { server, send, join } = await serving(context, kind, inproc(), { queueLimit: 2 });
    const [[first, toFirst], [, toSecond]] = [await join(), await join()];
    const queued = fill(server, toFirst('filler'));
    fill(server, toSecond('filler'));
    const controller = new AbortController();
    const [withdrawn, kept] = [send(toFirst('withdrawn'), controller), send(toFirst('kept'))];
    await assert.rejects(send(toFirst('too many')), { code: 'ENOBUFS' });
    const other = send(toSecond('has room to wait'));
    controller.abort();
    await assert.rejects(withdrawn, { name: 'AbortError' });
    assert.equal((await take(first, queued + 1)).at(-1), 'kept');
    await kept;
    server.disposeTimeout = 20;
    await Promise.all([assert.rejects(other, /disposeTimeout/), server[Symbol.asyncDispose]()]);
    assert.equal(server.closed, true);
  });

  test(`of many stalled peers of a ${kind}, one that reads is served and one that leaves is seen to`, async (context) => {
    const { server, send, join } = await serving(context, kind, inproc());
    const peers = [];
    for (const _ of range(12)) {
      const [peer, to] = await join();
      const queued = fill(server, to('filler'));
      peers.push({ peer, queued, outcome: send(to('waiting')).catch(({ code }) => code) });
    }
    const [healthy, toHealthy] = await join();
    for (const until = performance.now() + 80; performance.now() < until; ) {
      await send(toHealthy('ping'));
      await healthy.receive();
    }
    const [reading, leaving, ...rest] = peers;
    assert.equal((await take(reading.peer, reading.queued + 1)).at(-1), 'waiting');
    leaving.peer.close();
    assert.equal(await leaving.outcome, 'EHOSTUNREACH');
    assert.equal(await isPending(Promise.race(rest.map(({ outcome }) => outcome))), true);
  });

  for (const [transport, address] of Object.entries(TRANSPORTS)) {
    test(`a ${kind} finds that a full peer has gone, and keeps its input, over ${transport}`, async (context) => {
      warnings(context);
      const { server, send, join } = await serving(context, kind, address(context));
      const [peer, to] = await join();
      await peer.sendAll(range(900));
      await clog(send, to(BLOCK));
      const waiting = [send(to(BLOCK)), send(to('behind it'))].map((each) => each.catch(({ code }) => code));
      peer.close();
      // libzmq may have freed some room in between, so only a send after those is sure to fail.
      for (const outcome of await Promise.all(waiting))
        assert.ok([undefined, 'EHOSTUNREACH'].includes(outcome));
      await until(async () => (await send(to(BLOCK)).catch(({ code }) => code)) === 'EHOSTUNREACH');
      const bodies = [];
      while (bodies.length < 900) bodies.push((await server.receive())[kind === 'Server' ? 0 : 1]);
      assert.deepEqual(text(bodies), text(range(900)));
    });

    test(
      `a ${kind} holds back a peer that floods and never reads, and sees it go, over ${transport}`,
      async (context) => {
        warnings(context);
        const { send, join } = await serving(context, kind, address(context), { receiveHighWaterMark: 8 });
        const [peer, to] = await join({ sendHighWaterMark: 8 });
        await clog(send, to(BLOCK));
        const outcome = (async () => {
          for (;;) await send(to(BLOCK));
        })().catch(({ code }) => code);
        let flooded = 0;
        while (!(await peer.send(BLOCK, { timeout: 250 }).catch(() => true))) assert.ok(++flooded < 1000);
        peer.close();
        assert.equal(await outcome, 'EHOSTUNREACH');
      },
      { skip: onZeromqDriver && 'the zeromq driver cannot see that a connection has ended' },
    );
  }
}

test('a peer that is silent is seen to go while another floods', async (context) => {
  const { server, send, join } = await serving(context, 'Router', inproc(), { receiveHighWaterMark: 8 });
  const [[silent, to], [flooder]] = [await join(), await join()];
  fill(flooder);
  fill(server, to('filler'));
  const waiting = send(to('waiting'));
  assert.equal(await isPending(waiting), true);
  silent.close();
  await assert.rejects(waiting, { code: 'EHOSTUNREACH' });
  assert.ok(fill(flooder) < 100);
});

test(
  'a peer that takes over the routing id of a full one is held back too',
  async (context) => {
    const options = { handover: true, receiveHighWaterMark: 8 };
    const { server, send, join } = await serving(context, 'Router', ANY_PORT, options);
    const peerOptions = { routingId: 'same', sendHighWaterMark: 8, receiveHighWaterMark: 2 };
    const [first, to] = await join({ ...peerOptions, reconnectInterval: 60_000 });
    await clog(send, to(BLOCK));
    server.sendAll(Array(5000).fill(to(BLOCK))).catch(() => {});
    const flood = async (peer) => {
      for (let i = 0; !(await peer.send(BLOCK, { timeout: 400 }).catch(() => true)); i++) assert.ok(i < 1000);
    };
    await flood(first);
    const second = open(context, zmq.Dealer, peerOptions);
    second.connect(server.lastEndpoint);
    await second.receive();
    first.close();
    await flood(second);
  },
  { skip: onZeromqDriver && 'the zeromq driver does not watch connections' },
);

test('a wrapped Router lets a send pass a full peer, and sees that peer go', async (context) => {
  const raw = open(context, zeromq.Router, { mandatory: true, sendHighWaterMark: 1 });
  await raw.bind(inproc());
  const router = context.use(zmq.wrap(raw));
  const [slow, fast] = ['slow', 'fast'].map((routingId) =>
    open(context, zeromq.Dealer, { routingId, receiveHighWaterMark: 1 }),
  );
  for (const peer of [slow, fast]) peer.connect(raw.lastEndpoint);
  await slow.send('unread');
  fill(router, ['slow', 'filler']);
  const waiting = router.send(['slow', 'waiting']);
  await Promise.all([router.send(['fast', 'passing']), fast.receive()]);
  slow.close();
  await assert.rejects(waiting, { code: 'EHOSTUNREACH' });
  assert.deepEqual(text(await router.receive()), ['slow', 'unread']);
});

test('a Stream refuses the answer to a client that has hung up, and keeps all that it said', async (context) => {
  const stream = open(context, zmq.Stream, { receiveHighWaterMark: 7 });
  await stream.bind(ANY_PORT);
  const client = plainClient(context, stream.lastEndpoint);
  const [id] = await stream.receive();
  client.end(Buffer.alloc(20_000)).resume();
  await once(client, 'close');
  await until(async () => (await stream.send([id, 'late']).catch(({ code }) => code)) === 'EHOSTUNREACH');
  let size = 0;
  for await (const [, data] of stream) {
    if (data.length === 0) break;
    size += data.length;
  }
  assert.equal(size, 20_000);
});

test('a Stream serves others while a client stalls, and hangs up on that one once it has read all', async (context) => {
  const given = warnings(context);
  const stream = open(context, zmq.Stream, { sendHighWaterMark: 2 });
  await stream.bind(ANY_PORT);
  const stalled = plainClient(context, stream.lastEndpoint);
  const [stalledId] = await stream.receive();
  const healthy = plainClient(context, stream.lastEndpoint);
  const [healthyId] = await stream.receive();
  // The first is more than the kernel takes, and the others fill the queue.
  await stream.sendAll([Buffer.alloc(1 << 24), 'a', 'b'].map((data) => [stalledId, data]));
  await stream.send([stalledId, '']);
  await Promise.all([stream.send([healthyId, 'served']), once(healthy, 'data')]);
  while (!given.includes('EDGEWISE_ZMQ_STREAM_HANG_UP')) await once(process, 'warning');
  await once(stalled.resume(), 'end');
});

test(
  'with tcpMaxRetransmitTimeout, the system drops a client that has stopped reading',
  async (context) => {
    const stream = open(context, zmq.Stream, { sendHighWaterMark: 2, tcpMaxRetransmitTimeout: 100 });
    await stream.bind(ANY_PORT);
    plainClient(context, stream.lastEndpoint);
    const [id] = await stream.receive();
    await assert.rejects(stream.sendAll(Array(2000).fill([id, BLOCK])), { code: 'EHOSTUNREACH' });
  },
  { skip: process.platform !== 'linux' && 'needs Linux' },
);

test('a reader may close the socket while it is finding out whether a full peer has gone', async (context) => {
  const [router, dealer] = await linked(context, zmq.Router, zmq.Dealer, {
    server: { ...TIGHT.server, mandatory: true },
    client: { ...TIGHT.client, routingId: 'full' },
  });
  const closing = router.receive().then(() => router.close());
  assert.equal(await isPending(closing), true);
  for (const i of range(5)) dealer.trySend(i);
  fill(router, ['full', 'filler']);
  await assert.rejects(router.send(['full', 'waits']), { code: 'EAGAIN' });
  await closing;
});

test('a message with no usable routing id fails alone while another peer is full', async (context) => {
  const [router, dealer] = await linked(context, zmq.Router, zmq.Dealer, {
    server: { ...TIGHT.server, mandatory: true, receiveHighWaterMark: 0 },
    client: { ...TIGHT.client, routingId: 'full' },
  });
  const count = fill(router, ['full', 'filler']);
  const waiting = router.send(['full', 'last']);
  for (const message of [Symbol('peer'), [Symbol('peer'), 'body']])
    await assert.rejects(router.send(message), { name: 'TypeError' });
  assert.equal(await isPending(waiting), true);
  assert.equal((await take(dealer, count + 1)).at(-1), 'last');
});

test.run();
