import assert from 'node:assert/strict';
import { channel } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';

const test = suite('channel');

test(
  'four threads send a million values through a small channel, each in order',
  async (context) => {
    const EACH = 250_000;
    const [sender, receiver] = channel({ capacity: 64 }).map(context.use);
    for (let index = 0; index < 4; index++) {
      startWorker(
        context,
        `const sender = evented.ChannelSender.from(workerData);
         for (let i = 0; i < ${EACH}; i++) await sender.send(4 * i + ${index});`,
        sender.handle,
      );
    }
    sender.close();
    const counts = [0, 0, 0, 0];
    for await (const value of receiver) {
      if (value >> 2 !== counts[value & 3]++) assert.fail(`${value} is out of order`);
    }
    assert.deepEqual(counts, [EACH, EACH, EACH, EACH]);
  },
  { timeout: 120_000 },
);

test.run();
