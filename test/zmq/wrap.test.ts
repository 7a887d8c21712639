import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { setImmediate as turn } from 'node:timers/promises';
import * as zmq from '@edgewise/zmq';
import * as zeromq from 'zeromq';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, inproc, isPending, linked, open, take, text } from './sockets.ts';

const test = suite('zmq wrap');

test('it has the directions of its socket, and there is one for each', (context) => {
  const [pull, push] = [zeromq.Pull, zeromq.Push].map((Kind) => context.use(zmq.wrap(open(context, Kind))));
  assert.deepEqual(['send' in pull, 'receive' in push], [false, false]);
  assert.equal(zmq.wrap(pull.socket), pull);
  pull.close();
  assert.equal(pull.socket.closed, true);
  assert.throws(() => zmq.wrap(pull.socket), { code: 'EBADF' });
  for (const value of [undefined, {}, open(context, zmq.Pull)])
    assert.throws(() => zmq.wrap(value), TypeError);
});

test('a cancelled receive leaves the zeromq socket as it was', async (context) => {
  const [push, pull] = await linked(context, zeromq.Push, zeromq.Pull, {
    client: { receiveTimeout: 60_000 },
  });
  const wrapped = context.use(zmq.wrap(pull));
  await assert.rejects(wrapped.receive({ timeout: 1 }), { code: 'ETIMEDOUT' });
  for (const word of ['one', 'two']) await push.send(word);
  assert.deepEqual(
    [await take(wrapped, 1), await take(pull, 1), pull.receiveTimeout],
    [['one'], ['two'], 60_000],
  );
});

test('it wakes though a call on the zeromq socket swallowed the edge', async (context) => {
  const [push, pull] = await linked(context, zeromq.Push, zeromq.Pull);
  const parked = context.use(zmq.wrap(pull)).receive();
  assert.equal(await isPending(parked), true);
  push.send('wake');
  pull.connect(inproc());
  assert.deepEqual(text(await parked), ['wake']);
});

test("sends and receives wait during the zeromq socket's bind", async (context) => {
  const wrapped = context.use(zmq.wrap(open(context, zeromq.Dealer)));
  const during = [wrapped.socket.bind(ANY_PORT), wrapped.send('early'), wrapped.receive()];
  await during[0];
  const peer = open(context, zmq.Dealer);
  peer.connect(wrapped.socket.lastEndpoint);
  assert.deepEqual(await take(peer, 1), ['early']);
  await Promise.all([...during, peer.send('reply')]);
});

test('closing the zeromq socket ends a loop, and frees its descriptor for others', async (context) => {
  const wrapped = zmq.wrap(open(context, zeromq.Pull));
  const step = wrapped.values().next();
  assert.equal(await isPending(step), true);
  wrapped.socket.close();
  assert.equal(wrapped.closed, true);
  await assert.rejects(wrapped.receive(), { code: 'EBADF' });
  for (let i = 0; i < 5; i++) {
    const [push, pull] = await linked(context, zmq.Push, zmq.Pull, { address: ANY_PORT });
    await Promise.all([pull.receive(), push.send('x')]);
  }
  assert.equal((await step).done, true);
});

test('errors keep their code', async (context) => {
  const router = context.use(zmq.wrap(open(context, zeromq.Router, { mandatory: true, receiveTimeout: 1 })));
  await assert.rejects(router.send(['nobody', 'x']), { code: 'EHOSTUNREACH' });
  await assert.rejects(router.receive(), { code: 'EAGAIN', message: /receiveTimeout/ });
});

test(
  'each draft socket sends and receives in its own form',
  async (context) => {
    const draft = createRequire(import.meta.url)('zeromq/draft');
    async function pair(...names) {
      const [bound, connected] = names.map((name) => context.use(zmq.wrap(open(context, draft[name]))));
      if (names[0] === 'Dish') bound.socket.join('news');
      await bound.socket.bind(inproc());
      connected.socket.connect(bound.socket.lastEndpoint);
      return [bound, connected];
    }

    const [server, client] = await pair('Server', 'Client');
    await client.send('question');
    const [question, route] = await server.receive();
    await assert.rejects(server.send('never', route, { signal: AbortSignal.abort() }), {
      name: 'AbortError',
    });
    await server.send(question, route);
    await server.sendAll([['more', route]]);
    assert.deepEqual(await take(client, 2), ['question', 'more']);

    const [dish, radio] = await pair('Dish', 'Radio');
    // A Radio drops what it sends until it has heard of the group.
    let heard: unknown[] | undefined;
    for (let i = 0; i < 10_000 && !Array.isArray(heard); i++) {
      await radio.send('headline', { group: 'news' });
      await turn();
      heard = dish.tryReceive();
    }
    assert.deepEqual([`${heard[0]}`, `${heard[1].group}`], ['headline', 'news']);

    const [gather, scatter] = await pair('Gather', 'Scatter');
    await scatter.send('job');
    assert.deepEqual(await take(gather, 1), ['job']);
  },
  { skip: !zmq.capability.draft && 'this libzmq has no draft sockets' },
);

test.run();
