import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { Events, Poll, Ready, Waker, WOULD_BLOCK } from '@edgewise/core';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';
import { conduit } from './fixtures.ts';

const test = suite('Waker');

function watched(use, mode = undefined) {
  const [poll, waker, events] = [use(new Poll()), use(new Waker()), new Events(8)];
  poll.register(waker, 7, Ready.READABLE, { mode });
  return { poll, waker, events };
}

for (const mode of ['edge', 'level']) {
  test(`wakes coalesce, and each event resets it, in ${mode} mode`, async ({ use }) => {
    const { poll, waker, events } = watched(use, mode);
    for (let round = 0; round < 4; round++) {
      assert.equal(poll.pollSync(events, 0), 0);
      // More than a pipe would hold.
      for (let i = 0; i < 10_000; i++) waker.wake();
      if (round % 2) await poll.poll(events);
      else poll.pollSync(events);
      assert.deepEqual([...events], [{ token: 7, ready: Ready.READABLE }]);
    }
  });
}

test('keeps a wake that came before it was registered', ({ use }) => {
  const [poll, waker] = [use(new Poll()), use(new Waker())];
  waker.wake();
  poll.register(waker, 1, Ready.READABLE);
  assert.equal(poll.pollSync(new Events(1), 0), 1);
});

test('two threads that block in a poll wake each other without losing a wake', async (context) => {
  const { poll, waker, events } = watched(context.use);
  const { message, exited } = startWorker(
    context,
    `const [poll, waker, events] = [new core.Poll(), new core.Waker(), new core.Events(1)];
     poll.register(waker, 0, core.Ready.READABLE);
     parentPort.postMessage(waker.handle);
     for (let i = 0; i < 200; i++) {
       poll.pollSync(events);
       core.Waker.from(workerData).wake();
     }`,
    waker.handle,
  );
  const remote = Waker.from(await message());
  for (let i = 0; i < 200; i++) {
    remote.wake();
    assert.equal(i % 2 ? await poll.poll(events) : poll.pollSync(events, 15_000), 1);
  }
  assert.equal(await exited, 0);
});

test('a wake after closing reaches nothing, not even the next user of its descriptor', ({ use }) => {
  const old = new Waker();
  const remote = Waker.from(old.handle);
  old.close();
  old.close();
  const [reader] = conduit(use);
  const { poll, events } = watched(use);
  old.wake();
  remote.wake();
  Waker.from({ waker: 'made up' }).wake();
  assert.equal(reader.read(Buffer.alloc(8)), WOULD_BLOCK);
  assert.equal(poll.pollSync(events, 0), 0);
  assert.throws(() => poll.register(old, 1, Ready.READABLE), { code: 'EBADF' });
});

test('can be closed while another thread wakes it', async (context) => {
  const wakers = Array.from({ length: 50 }, () => watched(context.use));
  const { worker } = startWorker(
    context,
    'const all = workerData.map(core.Waker.from); for (;;) for (const each of all) each.wake();',
    wakers.map(({ waker }) => waker.handle),
  );
  for (const { poll, waker, events } of wakers) {
    await poll.poll(events);
    waker.close();
    assert.equal(poll.pollSync(events, 0), 0);
  }
  assert.equal(await worker.terminate(), 1);
});

test('is freed with its thread', async (context) => {
  const before = readdirSync('/dev/fd').length;
  const { worker, message } = startWorker(
    context,
    `globalThis.wakers = Array.from({ length: 20 }, () => new core.Waker());
     parentPort.postMessage(wakers[0].handle);
     for (;;);`,
  );
  const remote = Waker.from(await message());
  await worker.terminate();
  remote.wake();
  assert.ok(readdirSync('/dev/fd').length <= before);
});

test('refuses what is not a handle', () => {
  for (const handle of [undefined, null, 3, {}, { waker: 3 }]) {
    assert.throws(() => Waker.from(handle), { name: 'TypeError', message: /handle/ });
  }
});

test.run();
