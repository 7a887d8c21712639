import assert from 'node:assert/strict';
import { Pull, Push } from '@edgewise/zmq';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, linked, open, range } from './sockets.ts';

const test = suite('large frames');

const MIB = 2 ** 20;
const sizeOf = (i) => [MIB, MIB / 2 + 1, 16 * 1024, MIB - 7][i % 4];

for (const address of [ANY_PORT, 'inproc://large']) {
  test(`arrive as they were sent over ${address}, though their memory is used again`, async (context) => {
    const [pull, push] = await linked(context, Pull, Push, { address });
    const buffer = Buffer.alloc(MIB);
    const send = async () => {
      for (const i of range(48)) await push.send(buffer.fill(i).subarray(0, sizeOf(i)));
    };
    const [messages] = await Promise.all([Promise.all(range(48).map(() => pull.receive())), send()]);
    for (const [i, [frame]] of messages.entries()) {
      assert.ok(frame.equals(Buffer.alloc(sizeOf(i), i)), `frame ${i}`);
    }
  });
}

test('queue up to the high-water mark for a peer that is not there, and settle in order', async (context) => {
  // With no peer yet, the frames stay in libzmq.
  const push = open(context, Push);
  push.connect(`ipc://${temporaryFolder(context)}/absent`);
  const frame = Buffer.alloc(MIB);
  const settled = [];
  const calls = [...range(16).map(() => push.send(frame)), push.send('small'), push.flush()];
  await Promise.all(calls.map((call, i) => call.then(() => settled.push(i))));
  assert.deepEqual(settled, range(18));
});

test.run();
