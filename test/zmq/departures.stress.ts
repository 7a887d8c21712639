// While a send waits for a full peer, the socket reads ahead to see whether that peer has gone. These tests check that
// such reading slows down, so that it cannot take in a flood. They mostly sleep.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import * as zmq from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { fill, linked } from './sockets.ts';

const test = suite('zmq departures');

/** Resolves to how many messages of a flooding peer a Router has read ahead after `meanwhile`. */
async function readAheadDuring(context, meanwhile) {
  const [router, flooder] = await linked(context, zmq.Router, zmq.Dealer, {
    server: { mandatory: true, sendHighWaterMark: 1, receiveHighWaterMark: 1 },
    client: { routingId: 'flooder', sendHighWaterMark: 11, receiveHighWaterMark: 1 },
  });
  fill(flooder);
  fill(router, ['flooder', 'filler']);
  router.send(['flooder', 'waiting']).catch(() => {});
  // The flooder gets room for six more messages each time that the Router has read six.
  let count = 0;
  (async () => {
    for (; count < 5000; count++) await flooder.send('flood');
  })().catch(() => {});
  await meanwhile(router);
  return count;
}

test('with no signal from libzmq, the interval between rounds doubles', async (context) => {
  // A round takes three messages. Without the doubling there would be about thirty rounds.
  const count = await readAheadDuring(context, () => sleep(3000));
  assert.ok(count > 3 && count <= 36, `${count} messages`);
});

test('with constant signals, rounds grow rare as the messages past the mark add up', async (context) => {
  const began = performance.now();
  const count = await readAheadDuring(context, async (router) => {
    // Each connect is a command, and so a signal. These sockets close only later, as that is a sign of departure.
    for (let i = 0; i < 900; i++) {
      context.use(new zmq.Dealer({ linger: 0 })).connect(router.lastEndpoint);
      await sleep(10);
    }
  });
  // Three messages every 50 ms, with that time doubled for each 256 of them.
  const most = 256 * Math.log2(1 + (0.06 * (performance.now() - began) * Math.LN2) / 256) + 12;
  assert.ok(count > 100 && count <= most, `${count} messages, against ${most}`);
});

test.run();
