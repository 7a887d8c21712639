import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { Waker } from '@edgewise/core';
import { ChannelSender, channel, END, PollEvented, Ready } from '@edgewise/evented';
import { receiverContract } from '../contract/receiver.ts';
import { senderContract } from '../contract/sender.ts';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';

const test = suite('channel');

receiverContract(test, 'its receiver', ({ use }) => {
  const [sender, receiver] = channel({ capacity: 8 }).map(use);
  return { receiver, put: (ids) => sender.sendAll(ids), idsOf: (id) => [id], end: () => sender.close() };
});

senderContract(test, 'its sender', ({ use }) => {
  const [sender, receiver] = channel({ capacity: 8, queueLimit: 100 }).map(use);
  return {
    sender,
    valueFor: (id) => Buffer.of(id),
    take: () => receiver.receive(),
    invalid: () => {},
    clog: () => Array(20).fill(Buffer.of(0)),
    scribble: (value) => value.fill(255),
  };
});

test('senders that wait for room take turns', async ({ use }) => {
  const [first, receiver] = channel({ capacity: 1 }).map(use);
  const senders = [first, use(ChannelSender.from(first.handle)), use(ChannelSender.from(first.handle))];
  const sending = senders.map((sender, index) => sender.sendAll(Array(10).fill(index)));
  const order = [];
  while (order.length < 30) {
    order.push(await receiver.receive());
    await turn();
  }
  await Promise.all(sending);
  assert.deepEqual(new Set(order.slice(0, 8)), new Set([0, 1, 2]));
});

test('waiting sends fail when the receiver closes', async ({ use }) => {
  const [sender, receiver] = channel({ capacity: 1 }).map(use);
  await sender.send(1);
  const waiting = [sender.send(2), sender.sendAll([3])];
  receiver.close();
  await Promise.all(waiting.map((send) => assert.rejects(send, { code: 'EPIPE' })));
  assert.throws(() => sender.trySend(4), { code: 'EPIPE' });
});

test('ends after senders are terminated in the middle of sending', async (context) => {
  const [sender, receiver] = channel({ capacity: 2 }).map(context.use);
  const flood = 'const sender = evented.ChannelSender.from(workerData); for (;;) await sender.send';
  const workers = [0, 1].map((index) => startWorker(context, `${flood}([${index}]);`, sender.handle).worker);
  sender.close();
  const counts = [0, 0];
  for await (const [index] of receiver) if (++counts[index] === 50) workers[index].terminate();
  assert.ok(counts.every((count) => count >= 50));
});

test('a sender left open ends the channel only once its thread can do nothing more', async (context) => {
  const output = await runScript(
    context,
    `import { once } from 'node:events';
     import { Worker } from 'node:worker_threads';
     import { ChannelSender, channel } from '@edgewise/evented';
     const [sender, receiver] = channel();
     const source = "import('@edgewise/core').then(({ ChannelSender }) => " +
       "ChannelSender.from(require('node:worker_threads').workerData).trySend('worker'))";
     const work = () => once(new Worker(source, { eval: true, execArgv: [], workerData: sender.handle }), 'exit');
     work().then(() => setTimeout(() => sender.send('local').then(work), 20));
     for await (const value of receiver) console.log(value);
     await sender.send('late').catch((error) => console.log(error.code));

     (([dropped, collected]) => {
       ChannelSender.from(dropped.handle).close();
       collected.tryReceive();
     })(channel());
     await new Promise(setImmediate).then(gc);

     const [, idle] = channel();
     idle.unref().receive();`,
  );
  assert.deepEqual(output.split('\n'), ['worker', 'local', 'worker', 'EPIPE']);
});

test('a sender with bad options is refused, and does not hold the channel open', ({ use }) => {
  const refusal = { name: 'RangeError', message: /"queueLimit"/ };
  assert.throws(() => channel({ queueLimit: -1 }), refusal);
  const [sender, receiver] = channel().map(use);
  assert.throws(() => ChannelSender.from(sender.handle, { queueLimit: -1 }), refusal);
  sender.close();
  assert.equal(receiver.tryReceive(), END);
});

test('a Waker can be awaited', async ({ use }) => {
  const waker = use(new Waker());
  const wakes = new PollEvented(waker).readiness(Ready.READABLE);
  for (let i = 0; i < 3; i++) {
    await assert.rejects(wakes.receive({ timeout: 1 }), { code: 'ETIMEDOUT' });
    waker.wake();
    waker.wake();
    assert.equal(await wakes.receive(), Ready.READABLE);
  }
});

test.run();
