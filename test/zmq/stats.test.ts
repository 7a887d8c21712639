import assert from 'node:assert/strict';
import { statsOf } from '@edgewise/evented';
import { bridge, Dealer, Pair, Pull, Push, Reply, Request, Router } from '@edgewise/zmq';
import { socket as v5Socket } from '@edgewise/zmq/v5-compat';
import { suite } from '../harness/suite.ts';
import { fill, inproc, linked, open, range, TIGHT, take, until } from './sockets.ts';

const test = suite('the counters and errors of ZeroMQ sockets');

const counts = (socket) => {
  const { unit, received, sent, queued } = statsOf(socket);
  assert.equal(unit, 'values');
  return [received, sent, queued];
};

test('counts messages and not frames, however they are sent and received, also after closing', async (context) => {
  const [left, right] = await linked(context, Pair, Pair);
  await left.send(['two', 'frames']);
  assert.ok(left.trySend('x'));
  left.queueLimit = 10;
  await left.sendAll(range(100).map(String));
  await take(right, 2);
  assert.deepEqual(counts(right), [2, 0, 0]);
  let seen = 2;
  for await (const batch of right.batches()) {
    seen += batch.length;
    if (seen === 102) break;
  }
  left.close();
  assert.deepEqual([...counts(left), ...counts(right)], [0, 102, 0, 102, 0, 0]);
});

test('what waits for room is queued, on a Router for any peer', async (context) => {
  const [push, pull] = await linked(context, Push, Pull, TIGHT);
  const filled = fill(push);
  const sending = [push.send('a'), push.sendAll(['b', 'c', 'd']), push.flush()];
  assert.deepEqual(counts(push), [0, filled, 4]);
  await Promise.all([take(pull, filled + 4), ...sending]);
  assert.deepEqual(counts(push), [0, filled + 4, 0]);

  const options = { server: { ...TIGHT.server, mandatory: true }, client: TIGHT.client };
  const [router, dealer] = await linked(context, Router, Dealer, options);
  await dealer.send('hello');
  const [id] = await router.receive();
  const sent = fill(router, [id, 'x']);
  const waiting = [router.send([id, 'a']), router.sendAll(range(3).map(() => [id, 'b']))];
  assert.deepEqual(counts(router), [1, sent, 4]);
  await Promise.all([take(dealer, sent + 4), ...waiting]);
  assert.deepEqual(counts(router), [1, sent + 4, 0]);
});

for (const transform of [undefined, (message) => message]) {
  test(`what a bridge ${transform ? 'with' : 'without'} a transform moves counts once`, async (context) => {
    const [front, feed] = await linked(context, Pull, Push);
    const [back, sink] = await linked(context, Push, Pull, TIGHT);
    const [capture] = await linked(context, Push, Pull);
    const stop = new AbortController();
    const bridging = bridge(front, back, { transform, capture, signal: stop.signal });
    await feed.sendAll(range(50).map(String));
    await take(sink, 20);
    // The sink reads no more, so the bridge stops with messages that it has to give back.
    await until(() => !back.writable);
    stop.abort();
    await assert.rejects(bridging);
    const { sent } = statsOf(back);
    assert.ok(sent >= 20 && sent < 50, String(sent));
    assert.deepEqual(await take(front, 50 - sent), range(50).slice(sent).map(String));
    assert.deepEqual([counts(front)[0], counts(capture)[1]], [50, sent]);
  });
}

test("a socket of zeromq 5 counts its own queue, and a socket's observer its events", async (context) => {
  const push = context.use(v5Socket('push', { linger: 0 }));
  const address = inproc();
  push.bindSync(address);
  push.send('a').send('b');
  assert.deepEqual(counts(push), [0, 0, 2]);
  const pull = open(context, Pull);
  const { events } = pull;
  pull.connect(address);
  await take(pull, 2);
  assert.deepEqual(counts(push), [0, 2, 0]);
  pull.close();
  await events.receive();
  assert.deepEqual(counts(events), [1, 0, 0]);
});

test('only the timeout of a call gives an error with `timeout`, and each names its awaiter', async (context) => {
  const [reply, request] = await linked(context, Reply, Request);
  const [pull] = await linked(context, Pull, Push, { server: { receiveTimeout: 1 } });
  const [[front], [back]] = [await linked(context, Pull, Push), await linked(context, Push, Pull)];
  async function theAwaiter(operation, code, timeout) {
    try {
      await operation();
    } catch (error) {
      assert.deepEqual([error.code, error.timeout], [code, timeout]);
      return assert.match(error.stack, /at async theAwaiter /);
    }
    assert.fail('it succeeded');
  }
  await theAwaiter(() => reply.receive({ timeout: 2 }), 'ETIMEDOUT', 2);
  await theAwaiter(() => reply.values({ timeout: 2 }).next(), 'ETIMEDOUT', 2);
  await theAwaiter(() => request.request('x', { timeout: 3 }), 'ETIMEDOUT', 3);
  await theAwaiter(() => bridge(front, back, { timeout: 4 }), 'ETIMEDOUT', 4);
  await theAwaiter(() => pull.receive({ timeout: 10_000 }), 'EAGAIN', undefined);
});

test.run();
