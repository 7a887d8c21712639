import assert from 'node:assert/strict';
import { relay } from '@edgewise/evented/rxjs';
import { Pull, Push } from '@edgewise/zmq';
import { identity } from 'rxjs';
import { suite } from '../harness/suite.ts';
import { linked, TIGHT } from './sockets.ts';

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

test.run();
