import assert from 'node:assert/strict';
import { Fanout, select } from '@edgewise/evented';
import { Dealer, Pull, Push } from '@edgewise/zmq';
import { receiverContract } from '../contract/receiver.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, linked, range, TIGHT, take } from './sockets.ts';

const test = suite('zmq with select and Fanout');

receiverContract(
  test,
  'a select of sockets',
  async (context) => {
    const [push, busy] = await linked(context, Push, Pull, { address: ANY_PORT });
    const [, quiet] = await linked(context, Push, Pull);
    return {
      receiver: select({ quiet, busy }),
      put: (ids) => push.sendAll(ids.map((id) => Buffer.of(id))),
      idsOf: ({ value: [id] }) => [...id],
      close: () => [busy.close(), quiet.close()],
    };
  },
  { ends: false },
);

test('a select for each read loses no message of two sockets, which also send', async (context) => {
  const [[a, toA], [b, toB]] = [await linked(context, Dealer, Dealer), await linked(context, Dealer, Dealer)];
  const got = { a: [], b: [] };
  const read = async () => {
    const { from, value } = await select({ a, b }).receive({ timeout: 10_000 });
    got[from].push(Number(value[0]));
  };
  for (const i of range(50)) {
    await Promise.all([read().then(read), toA.send(`${i}`), toB.send(`${i}`), a.send('reply')]);
  }
  assert.deepEqual(got, { a: range(50), b: range(50) });
});

test('a Fanout waits for one socket, drops for another, and notices that one close', async (context) => {
  const [[waited, reader], [stalled]] = [
    await linked(context, Push, Pull, TIGHT),
    await linked(context, Push, Pull, TIGHT),
  ];
  const fanout = context.use(new Fanout());
  fanout.add(waited, { capacity: 8 });
  const outlet = fanout.add(stalled, { overflow: 'drop-newest', capacity: 8 });
  const frame = Buffer.alloc(3);
  const send = async () => {
    for (const i of range(100)) await fanout.send([frame.fill(`${i}`.padStart(3)), Buffer.alloc(i * 50)]);
    await fanout.flush();
  };
  const [frames] = await Promise.all([take(reader, 100), send()]);
  assert.deepEqual(frames.map(Number), range(100));
  assert.deepEqual([outlet.queued, outlet.sent + outlet.dropped], [8, 92]);
  const idle = context.use(new Push());
  const { done } = fanout.add(idle);
  idle.close();
  assert.equal((await done).code, 'EBADF');
});

test.run();
