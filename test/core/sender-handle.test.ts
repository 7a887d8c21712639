// A copy of a handle in `workerData` is told from others by Node's own stack frame, which Node does not promise.
import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { ChannelSender, channel, END, WOULD_BLOCK } from '@edgewise/core';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';

const test = suite("a sender's handle");

const TRACES = {
  'as they are': {},
  'switched off': { stackTraceLimit: 0 },
  reformatted: { prepareStackTrace: () => 'custom' },
};

for (const [how, settings] of Object.entries(TRACES)) {
  test(`in workerData stops counting when that worker exits, with stack traces ${how}`, async (context) => {
    const { stackTraceLimit, prepareStackTrace } = Error;
    context.defer(() => Object.assign(Error, { stackTraceLimit, prepareStackTrace }));
    const [sender, receiver] = channel().map(context.use);
    // Any other copy would count until this one had exited too.
    startWorker(context, 'setInterval(() => {}, 1000);');
    Object.assign(Error, settings);
    const { worker } = startWorker(context, '', { nested: [sender.handle] });
    for (const [key, value] of Object.entries(settings)) assert.equal(Error[key], value);
    sender.close();
    assert.equal(receiver.tryReceive(), WOULD_BLOCK);
    await worker.terminate();
    const reason = `Node ${process.version} makes workers in a way that threads/worker-data.ts does not know`;
    assert.equal(receiver.tryReceive(), END, reason);
  });
}

test('that is copied just before a worker is made does not end with that worker', async (context) => {
  const [sender, receiver] = channel().map(context.use);
  startWorker(context, 'setInterval(() => {}, 1000);');
  const copy = structuredClone(sender.handle);
  const { worker } = startWorker(context, '');
  sender.close();
  await worker.terminate();
  assert.equal(receiver.tryReceive(), WOULD_BLOCK);
  ChannelSender.from(copy).close();
  assert.equal(receiver.tryReceive(), END);
});

test('that is never opened stops counting with the workers, however many other copies were opened', async (context) => {
  const [sender, receiver] = channel().map(context.use);
  const { worker } = startWorker(context, 'setInterval(() => {}, 1000);');
  structuredClone(sender.handle);
  for (let i = 0; i < 200; i++) ChannelSender.from(structuredClone(sender.handle)).close();
  sender.close();
  await turn();
  assert.equal(receiver.tryReceive(), WOULD_BLOCK);
  await worker.terminate();
  assert.equal(receiver.tryReceive(), END);
});

test.run();
