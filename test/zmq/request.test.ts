import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import * as zmq from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, inproc, link, linked, open, range, take, text } from './sockets.ts';

const test = suite('zmq request');

async function echo(reply) {
  for await (const [body] of reply) await reply.send(`re ${body}`);
}

/** Receives a request on a Router, and gives the function that answers it. */
async function accept(router) {
  const frames = await router.receive();
  return () => router.send([...frames.slice(0, -1), `re ${frames.at(-1)}`]);
}

test('concurrent calls each get their own reply', async (context) => {
  const [reply, request] = await linked(context, zmq.Reply, zmq.Request, { address: ANY_PORT });
  echo(reply);
  const replies = await Promise.all(range(50).map((i) => request.request(i)));
  assert.deepEqual(
    text(replies),
    range(50).map((i) => `re ${i}`),
  );
});

test('a request has the plain envelope', async (context) => {
  const [router, request] = await linked(context, zmq.Router, zmq.Request, { client: { routingId: 'me' } });
  const reply = request.request(['a', 'b']);
  assert.deepEqual(text(await router.receive()), ['me', '', 'a', 'b']);
  await router.send(['me', '', 'c']);
  assert.deepEqual(text(await reply), ['c']);
});

for (const when of ['before', 'after']) {
  test(`a late reply that comes ${when} the next request is dropped`, async (context) => {
    const [router, request] = await linked(context, zmq.Router, zmq.Request);
    for (const i of range(3)) {
      const failure = assert.rejects(request.request('slow', { timeout: 5 }), {
        code: 'ETIMEDOUT',
        message: /5 ms/,
      });
      const answerLate = await accept(router);
      await failure;
      if (when === 'before') await answerLate();
      const next = request.request(i);
      const answer = await accept(router);
      if (when === 'after') await answerLate();
      await answer();
      assert.deepEqual(text(await next), [`re ${i}`]);
    }
  });
}

test('an abort at any moment never gives a reply to the wrong call', async (context) => {
  const [reply, request] = await linked(context, zmq.Reply, zmq.Request);
  echo(reply);
  for (const delay of range(40)) {
    const controller = new AbortController();
    const cancelled = request
      .request('cancelled', { signal: controller.signal })
      .then(String, () => 're cancelled');
    const next = request.request(delay);
    for (let i = 0; i < delay % 10; i++) await (delay < 20 ? undefined : turn());
    controller.abort();
    assert.deepEqual([await cancelled, `${await next}`], ['re cancelled', `re ${delay}`]);
  }
});

// The zeromq driver takes a message from libzmq some microtasks before it can hand it out.
test('a reply that has left libzmq when its call is aborted does not answer the next', async (context) => {
  for (const microtasks of range(12)) {
    const [router, request] = await linked(context, zmq.Router, zmq.Request, { client: { routingId: 'me' } });
    const first = request.request('first');
    await (await accept(router))();
    await first;
    const controller = new AbortController();
    const cancelled = request.request('cancelled', { signal: controller.signal }).catch(() => {});
    // This reply is there before the call begins to receive.
    router.send(['me', '', 'stale']);
    for (const _ of range(microtasks)) await undefined;
    controller.abort();
    await cancelled;
    await router.receive();
    const next = request.request('next', { timeout: 2000 });
    await Promise.all([next, accept(router).then((answer) => answer())]);
    assert.deepEqual(text(await next), ['re next']);
  }
});

test('a call that is cancelled in the queue is never sent', async (context) => {
  const [reply, request] = await linked(context, zmq.Reply, zmq.Request);
  const first = request.request('first');
  await assert.rejects(request.request('second', { timeout: 1 }), { code: 'ETIMEDOUT' });
  const third = request.request('third');
  for (const expected of ['first', 'third']) {
    assert.deepEqual(await take(reply, 1), [expected]);
    await reply.send('done');
  }
  await Promise.all([first, third]);
});

test('it is usable after timing out with no peer, or on a receiveTimeout', async (context) => {
  const request = open(context, zmq.Request, { receiveTimeout: 1 });
  await assert.rejects(request.request('nobody', { timeout: 1 }), { code: 'ETIMEDOUT' });
  const [reply] = await link(open(context, zmq.Reply), request, inproc());
  await assert.rejects(request.request('unanswered'), { code: 'EAGAIN' });
  request.receiveTimeout = -1;
  echo(reply);
  await request.send('plain');
  assert.deepEqual(await take(request, 1), ['re plain']);
});

test('bad requests are refused, and closing fails those that wait', async (context) => {
  const [, request] = await linked(context, zmq.Reply, zmq.Request);
  await assert.rejects(request.request([]), { code: 'EINVAL' });
  await assert.rejects(request.request(Symbol()), TypeError);
  request.queueLimit = 1;
  const calls = [request.request('sent'), request.request('queued')];
  await assert.rejects(request.request('too many'), { code: 'ENOBUFS' });
  request.close();
  await Promise.all(calls.map((call) => assert.rejects(call, { message: /closed/ })));
  await assert.rejects(request.request('late'), { code: 'EBADF' });
});

test("an abort rejects with the signal's reason, even one that is itself a timeout", async (context) => {
  const [router, client] = await linked(context, zmq.Router, zmq.Request);
  const controller = new AbortController();
  const reason = Object.assign(new Error('upstream'), { code: 'ETIMEDOUT' });
  const asking = client.request('x', { signal: controller.signal });
  await router.receive();
  controller.abort(reason);
  await assert.rejects(asking, (error) => error === reason);
});

test.run();
