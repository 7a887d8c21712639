// A socket takes messages from libzmq before they are asked for. That must not change what is delivered.
import assert from 'node:assert/strict';
import { WOULD_BLOCK } from '@edgewise/evented';
import * as zmq from '@edgewise/zmq';
import { from, lastValueFrom, take as takeFirst } from 'rxjs';
import { suite } from '../harness/suite.ts';
import { fill, inproc, linked, onZeromqDriver, open, range, TIGHT, take, text } from './sockets.ts';

const test = suite('zmq read-ahead');

test('a Reply with many requests waiting still answers each to its own sender', async (context) => {
  const reply = open(context, zmq.Reply);
  await reply.bind(inproc());
  const answers = range(20).map((i) => {
    const request = open(context, zmq.Request);
    request.connect(reply.lastEndpoint);
    return request.request(i);
  });
  let served = 0;
  for await (const batch of reply.batches()) {
    assert.equal(batch.length, 1);
    await reply.send(batch[0]);
    if (++served === 20) break;
  }
  assert.deepEqual(text(await Promise.all(answers)), text(range(20)));
});

test('conflate gives only the newest message', async (context) => {
  const conflate = { conflate: true };
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull, { server: conflate, client: conflate });
  for (let round = 0; round < 5; round++) {
    await push.sendAll(['old', 'older']);
    assert.equal(pull.readable, true);
    await push.send(round);
    assert.deepEqual(await take(pull, 1), [`${round}`]);
  }
  assert.equal(pull.readable, false);
});

test('nothing arrives for a topic after unsubscribe, though it was read ahead', async (context) => {
  const [publisher, subscriber] = await linked(context, zmq.Publisher, zmq.Subscriber);
  subscriber.subscribe('a', 'b', 'b');
  await publisher.sendAll(range(100).map((i) => (i % 2 ? 'b' : 'a')));
  await take(subscriber, 30);
  subscriber.unsubscribe('a', 'b');
  assert.deepEqual(await take(subscriber, 20), Array(20).fill('b'));
  subscriber.unsubscribe('b');
  // That driver cannot see a topic without waiting.
  if (!onZeromqDriver) assert.equal(subscriber.readable, false);
  await assert.rejects(subscriber.receive({ timeout: 1 }), { code: 'ETIMEDOUT' });
});

test('nothing arrives after unsubscribe, though readable had seen it', async (context) => {
  const [publisher, subscriber] = await linked(context, zmq.Publisher, zmq.Subscriber);
  subscriber.subscribe('a', 'b');
  await publisher.sendAll(['a', 'b']);
  assert.equal(subscriber.readable, true);
  subscriber.unsubscribe('a');
  assert.deepEqual(await take(subscriber, 1), ['b']);
});

test('readable counts what was read ahead, and an RxJS take leaves the rest', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  await push.sendAll(range(300));
  await lastValueFrom(from(pull).pipe(takeFirst(3)));
  for (let i = 3; i < 300; i++) {
    assert.equal(pull.readable, true);
    assert.deepEqual(await take(pull, 1), [`${i}`]);
  }
  assert.deepEqual([pull.readable, pull.tryReceive()], [false, WOULD_BLOCK]);
});

test('reading ahead adds at most a quarter to the high-water mark', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull, {
    server: TIGHT.server,
    client: { receiveHighWaterMark: 40 },
  });
  let outstanding = 0;
  for (let i = 0; i < 200; i++) {
    outstanding += fill(push);
    assert.ok(outstanding <= 41 + 10, `${outstanding} are outstanding`);
    await pull.receive();
    outstanding--;
  }
});

test('asking writable again and again does not lift the limit on reading ahead', async (context) => {
  const [router, dealer] = await linked(context, zmq.Router, zmq.Dealer, {
    server: { receiveHighWaterMark: 4 },
    client: { sendHighWaterMark: 4 },
  });
  let sent = 0;
  for (const _ of range(20)) {
    sent += fill(dealer);
    assert.equal(router.writable, true);
    await new Promise(setImmediate);
  }
  assert.ok(sent <= 12, `${sent} messages were taken`);
});

test.run();
