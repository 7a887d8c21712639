// A bridge whose peers stall or leave.
import assert from 'node:assert/strict';
import * as zmq from '@edgewise/zmq';
import { Client, Server } from '@edgewise/zmq/draft';
import { suite } from '../harness/suite.ts';
import { fallsIdle, isPending, linked, open, range, TIGHT, take, text, warnings } from './sockets.ts';

const test = suite('zmq bridge with peers that stall or leave');

/** A source whose messages a bridge routes to named Dealers. */
async function routing(context, options, routerOptions = {}) {
  const [source, frontend] = await linked(context, zmq.Push, zmq.Pull);
  const [router, slow] = await linked(context, zmq.Router, zmq.Dealer, {
    server: { ...TIGHT.server, mandatory: true, ...routerOptions },
    client: { ...TIGHT.client, routingId: 'slow' },
  });
  const fast = open(context, zmq.Dealer, { routingId: 'fast' });
  fast.connect(router.lastEndpoint);
  const controller = new AbortController();
  const running = zmq.bridge(frontend, router, { ...options, signal: controller.signal });
  const stop = () => {
    controller.abort();
    return running.catch((error) => error);
  };
  context.defer(stop);
  return { source, frontend, router, slow, fast, running, stop };
}

for (const [mode, transform] of [
  ['without a transform', undefined],
  ['with a transform', (message) => text(message)],
]) {
  test(`messages for a peer that has gone are dropped with one warning, ${mode}`, async (context) => {
    const given = warnings(context);
    const { source, fast, running } = await routing(context, { transform });
    await source.sendAll([
      ['gone', 1],
      ['fast', 2],
      ['gone', 3],
      ['fast', 4],
    ]);
    assert.deepEqual(await take(fast, 2), ['2', '4']);
    assert.equal(await isPending(running), true);
    assert.deepEqual(given, ['EDGEWISE_ZMQ_UNROUTABLE']);
  });

  test(`a full peer holds up no other, and onUnroutable gets its messages when it goes, ${mode}`, async (context) => {
    const given = warnings(context);
    const unrouted = [];
    let onLast = () => {};
    const onUnroutable = (message, { code }) => {
      assert.ok(message.every(Buffer.isBuffer));
      if (unrouted.push(`${message} ${code}`) && `${message[1]}` === '9') onLast();
    };
    const { source, slow, fast } = await routing(context, { transform, onUnroutable });
    await source.sendAll(
      range(10).flatMap((i) => [
        ['slow', i],
        ['fast', i],
      ]),
    );
    assert.deepEqual(await take(fast, 10), text(range(10)));
    assert.equal(await fallsIdle(), true);
    await new Promise((resolve) => {
      onLast = resolve;
      slow.close();
    });
    assert.deepEqual(
      [unrouted, given],
      [
        range(10)
          .slice(2)
          .map((i) => `slow,${i} EHOSTUNREACH`),
        [],
      ],
    );
  });

  test(`stopping gives back, in order, what was waiting for a full peer, ${mode}`, async (context) => {
    const { source, frontend, slow, fast, stop } = await routing(context, { transform });
    await source.sendAll([...range(10).map((i) => ['slow', i]), ['fast', 'last']]);
    await fast.receive();
    assert.equal((await stop()).name, 'AbortError');
    const bodies = await take(slow, 2);
    while (frontend.readable) bodies.push(`${(await frontend.receive())[1]}`);
    assert.deepEqual(bodies, text(range(10)));
  });

  test(`past queueLimit a full peer holds the bridge back, and nothing is lost, ${mode}`, async (context) => {
    const { source, slow, fast } = await routing(context, { transform }, { queueLimit: 5 });
    await source.sendAll([...range(20).map((i) => ['slow', i]), ['fast', 'last']]);
    const last = fast.receive();
    assert.equal(await isPending(last), true);
    assert.deepEqual(await take(slow, 20), text(range(20)));
    await last;
  });
}

test("a bridge outlives a full peer whose queue holds other senders' messages too", async (context) => {
  const { source, router, slow, running } = await routing(context, {}, { queueLimit: 5 });
  const own = range(7).map((i) => router.send(['slow', i]));
  await source.sendAll(range(20).map((i) => ['slow', 7 + i]));
  assert.equal(await isPending(running), true);
  assert.deepEqual(await take(slow, 27), text(range(27)));
  await Promise.all(own);
});

test('an onUnroutable that fails ends the bridge, and one that is no function is refused', async (context) => {
  const { source, running } = await routing(context, { onUnroutable: async () => assert.fail('broken') });
  await source.send(['gone', 'x']);
  await assert.rejects(running, /broken/);
  await assert.rejects((await routing(context, { onUnroutable: 1 })).running, { message: /onUnroutable/ });
});

test('onUnroutable also gets a message of a form that cannot be sent', async (context) => {
  const [source, frontend] = await linked(context, zmq.Push, zmq.Pull);
  const stream = open(context, zmq.Stream);
  const codes = [];
  const onUnroutable = (_, { code }) => codes.push(code) === 2 && stream.close();
  await source.sendAll([['alone'], ['nobody', 'data']]);
  await zmq.bridge(frontend, stream, { onUnroutable });
  assert.deepEqual(codes, ['EINVAL', 'EHOSTUNREACH']);
});

test('capture gets a message that waited for a full peer, once it has gone out', async (context) => {
  const [capture, copies] = await linked(context, zmq.Push, zmq.Pull);
  const { source, slow } = await routing(context, { capture });
  await source.sendAll([...range(3).map((i) => ['slow', i]), ['fast', 'last']]);
  const copied = async () => `${(await copies.receive())[1]}`;
  assert.deepEqual([await copied(), await copied(), await copied()], ['0', '1', 'last']);
  await take(slow, 3);
  assert.equal(await copied(), '2');
});

test('a capture that lacks the peer does not end the bridge, and one that cannot send the form does', async (context) => {
  const unrouted = [];
  const onUnroutable = (message) => unrouted.push(`${message}`);
  const { source, fast, running } = await routing(context, {
    capture: open(context, zmq.Stream),
    onUnroutable,
  });
  await source.sendAll([
    ['fast', 1],
    ['fast', 2, 'third frame'],
  ]);
  await assert.rejects(running, { code: 'EINVAL' });
  assert.deepEqual([await take(fast, 2), unrouted], [['1', '2'], ['fast,1']]);
});

test(
  'a Server that is bridged to itself keeps the answers for a full client',
  async (context) => {
    const [server, client] = await linked(context, Server, Client, TIGHT);
    const running = zmq.bridge(server, server);
    await client.sendAll(range(10));
    assert.equal(await isPending(running), true);
    assert.deepEqual(await take(client, 10), text(range(10)));
    server.close();
    await running;
  },
  { skip: !zmq.capability.draft && 'needs the draft sockets' },
);

test.run();
