import assert from 'node:assert/strict';
import { relay } from '@edgewise/evented/rxjs';
import { Publisher, Pull, Push, Subscriber } from '@edgewise/zmq';
import { identity } from 'rxjs';
import { suite } from '../harness/suite.ts';
import { fill, isPending, linked, TIGHT } from './sockets.ts';

const test = suite('zmq taking back');

const MESSAGES = Array.from({ length: 300 }, (_, i) => `${i}`);

for (const [name, copy] of Object.entries({
  sendAll: (from, to, wait) => to.sendAll(from, wait),
  relay: (from, to, wait) => relay(from, identity, to, wait),
})) {
  test(`a ${name} that times out between sockets loses and repeats no message`, async (context) => {
    const [producer, source] = await linked(context, Push, Pull);
    const [target, consumer] = await linked(context, Push, Pull, TIGHT);
    await producer.sendAll(MESSAGES);
    await assert.rejects(copy(source, target, { timeout: 20 }), { code: 'ETIMEDOUT' });

    const stop = new AbortController();
    const resumed = assert.rejects(copy(source, target, { signal: stop.signal }), { name: 'AbortError' });
    for (const message of MESSAGES) assert.equal(String(await consumer.receive()), message);
    stop.abort();
    await resumed;
  });
}

test('messages that were given back are dropped once they are unsubscribed from', async (context) => {
  const [publisher, source] = await linked(context, Publisher, Subscriber);
  const [target] = await linked(context, Push, Pull, TIGHT);
  fill(target);
  source.subscribe('old', 'new');
  await publisher.sendAll(['old 1', 'old 2', 'old 3', 'new']);
  const stop = new AbortController();
  const relaying = relay(source, identity, target, { signal: stop.signal });
  assert.equal(await isPending(relaying), true);
  // The relay holds the messages now, so the socket can filter them only when they come back.
  source.unsubscribe('old');
  stop.abort();
  await assert.rejects(relaying, { name: 'AbortError' });
  assert.equal(String(await source.receive()), 'new');
});

test('a relay that has nothing to send hears its socket close', async (context) => {
  const [target, source] = await linked(context, Push, Pull);
  const relayed = relay(source, identity, target);
  target.close();
  await assert.rejects(relayed, { code: 'EBADF' });
});

test.run();
