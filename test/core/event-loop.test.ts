import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate as turn } from 'node:timers/promises';
import { EventLoop, EventLoopSender, Ready, Registration } from '@edgewise/core';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';
import { conduit } from './fixtures.ts';

const test = suite('EventLoop');
const { READABLE, WRITABLE } = Ready;

function readySource() {
  const source = new Registration();
  source.setReadiness(READABLE);
  return source;
}

test('voids an event that is due when an earlier handler reregisters its source', async ({ use }) => {
  const loop = use(new EventLoop());
  const ids = [1, 0].map((other) =>
    loop.register(use(readySource()), READABLE, () => loop.reregister(ids[other], WRITABLE)),
  );
  assert.equal(await loop.runOnce(), 1);
});

test('calls a handler for each event, and resolves once nothing is registered', async ({ use }) => {
  const loop = use(new EventLoop());
  await loop.run();
  const [reader, writer] = conduit(use);
  const buffer = Buffer.alloc(8);
  const seen = [];
  loop.register(reader, READABLE, (ready, source, id) => {
    seen.push([buffer.toString('utf8', 0, source.read(buffer)), ready, loop.isRunning]);
    if (seen.length === 1) writer.write('b');
    else assert.deepEqual([loop.deregister(id), loop.deregister(id)], [true, false]);
  });
  writer.write('a');
  await loop.run();
  assert.deepEqual(seen, [
    ['a', READABLE, true],
    ['b', READABLE, true],
  ]);
  assert.equal(loop.isRunning, false);
});

test('a source that is closed from outside is no longer registered', async ({ use }) => {
  const loop = use(new EventLoop());
  const [reader] = conduit(use);
  loop.register(reader, READABLE, assert.fail);
  await Promise.all([loop.run(), turn().then(() => reader.close())]);
});

test('reregister changes the interest, and arms a oneshot again', async ({ use }) => {
  const loop = use(new EventLoop());
  const [, writer] = conduit(use);
  const id = loop.register(writer, READABLE, () => {});
  assert.equal(await loop.runOnce(1), 0);
  for (let i = 0; i < 2; i++) {
    loop.reregister(id, WRITABLE, { mode: 'oneshot' });
    assert.deepEqual([await loop.runOnce(), await loop.runOnce(0)], [1, 0]);
  }
  assert.throws(() => loop.register(writer, WRITABLE, () => {}), { code: 'EEXIST' });
  assert.throws(() => loop.reregister(id + 100, WRITABLE), { code: 'ENOENT' });
});

test('what an earlier handler has removed is not called', async ({ use }) => {
  const loop = use(new EventLoop());
  let calls = 0;
  const sources = [1, 2].map(() =>
    loop.register(readySource(), READABLE, () => sources.map((id) => loop.deregister(id)) && calls++),
  );
  const timers = [1, 2].map(() =>
    loop.setTimeout(() => timers.map((id) => loop.clearTimeout(id)) && calls++, 0),
  );
  assert.equal(new Set([...sources, ...timers]).size, 4);
  assert.deepEqual([loop.clearTimeout(sources[0]), loop.deregister(timers[0])], [false, false]);
  await loop.run();
  assert.equal(calls, 2);
});

test('timeouts carry a value and are never early, and intervals repeat until cleared', async ({ use }) => {
  const loop = use(new EventLoop());
  const began = performance.now();
  const [values, beats] = [[], []];
  loop.setTimeout((value) => values.push(value), 1, 'first');
  loop.setTimeout((value) => values.push(value, performance.now() - began >= 15), 15, 'second');
  loop.clearTimeout(loop.setTimeout(assert.fail, 60_000));
  loop.setInterval((value, id) => beats.push(value) === 3 && loop.clearInterval(id), 2, 'beat');
  await loop.run();
  assert.deepEqual([values, beats], [['first', 'second', true], Array(3).fill('beat')]);
});

test('work that is always ready starves nothing', async ({ use }) => {
  const loop = use(new EventLoop({ eventCapacity: 1 }));
  const called = new Set();
  const sender = use(EventLoopSender.from(loop.handle));
  loop.register(readySource(), READABLE, () => called.add('registration'), { mode: 'level' });
  loop.register(conduit(use)[1], WRITABLE, () => called.add('descriptor'), { mode: 'level' });
  loop.setInterval(() => called.add('interval'), 0);
  loop.onMessage(() => called.add('message') && sender.trySend(0));
  loop.onTick(() => called.size === 5 && loop.stop());
  sender.trySend(0);
  setTimeout(() => called.add('node'), 1);
  await loop.run();
});

test('an exception rejects the run, after the rest of its iteration', async ({ use }) => {
  const loop = use(new EventLoop());
  const [first, second] = [new Error('first'), new Error('second')];
  const seen = [];
  const fail = (error) => {
    throw error;
  };
  loop.register(readySource(), READABLE, () => fail(first));
  loop.register(readySource(), READABLE, () => seen.push('handler'));
  loop.onTick(() => seen.push('tick'));
  await assert.rejects(loop.run(), (error) => error === first);
  assert.deepEqual(seen, ['handler', 'tick']);
  for (const error of [first, second]) loop.setTimeout(fail, 0, error);
  await assert.rejects(loop.run(), { name: 'AggregateError', errors: [first, second] });
});

test('handlers run in the context that they were registered in', async ({ use }) => {
  const loop = use(new EventLoop());
  const storage = new AsyncLocalStorage();
  const seen = new Set();
  const note = () => seen.add(storage.getStore());
  storage.run('source', () => loop.register(readySource(), READABLE, note));
  storage.run('timer', () => loop.setTimeout(note, 0));
  storage.run('message', () => loop.onMessage(note));
  storage.run('tick', () => loop.onTick(note));
  use(EventLoopSender.from(loop.handle)).trySend(1);
  assert.equal(await storage.run('run', () => loop.runOnce()), 3);
  assert.deepEqual(seen, new Set(['source', 'timer', 'message', 'tick']));
  storage.disable();
});

test('stop ends the run after its iteration, and another can follow', async ({ use }) => {
  const loop = use(new EventLoop());
  let calls = 0;
  for (let i = 0; i < 2; i++)
    loop.register(readySource(), READABLE, () => ++calls && loop.stop(), { mode: 'level' });
  await loop.run();
  assert.equal(calls, 2);
  await loop.run();
  assert.equal(calls, 4);
});

test('keepAlive runs with nothing registered, and a second run is refused', async ({ use }) => {
  const loop = use(new EventLoop());
  loop.stop();
  await assert.rejects(loop.run({ keepAlive: true, timeout: 5 }), { code: 'ETIMEDOUT' });
  const run = loop.run({ keepAlive: true });
  await assert.rejects(loop.run(), { code: 'ERR_LOOP_RUNNING' });
  await assert.rejects(loop.runOnce(0), { code: 'ERR_LOOP_RUNNING' });
  await new Promise((resolve) => loop.setTimeout(resolve, 1));
  assert.equal(loop.isRunning, true);
  loop.stop();
  await run;
});

test('an abort, even from a handler, loses no event', async ({ use }) => {
  const loop = use(new EventLoop());
  const controller = new AbortController();
  let calls = 0;
  loop.register(readySource(), READABLE, () => controller.abort());
  loop.register(readySource(), READABLE, () => calls++);
  await assert.rejects(loop.run({ signal: controller.signal }), { name: 'AbortError' });
  assert.equal(calls, 1);
});

test('messages are bounded, wait for a handler, and come a few to a tick', async ({ use }) => {
  const loop = use(new EventLoop({ messageCapacity: 3, messagesPerTick: 2 }));
  const sender = use(EventLoopSender.from(loop.handle));
  assert.deepEqual(
    [1, 2, 3, 4].map((n) => sender.trySend(n)),
    [true, true, true, false],
  );
  await loop.run();
  const seen = [];
  loop.onMessage((n) => seen.push(n) && n === 3 && loop.onMessage(undefined));
  loop.onTick(() => seen.push('tick'));
  await loop.run();
  assert.deepEqual(seen, [1, 2, 'tick', 3, 'tick']);
  loop.close();
  assert.throws(() => sender.trySend(5), { code: 'EPIPE' });
  sender.stop();
});

test('another thread sends messages and stops it, before or during the run', async (context) => {
  const loop = context.use(new EventLoop({ messagesPerTick: 1 }));
  const seen = [];
  loop.onMessage((message) => seen.push(message.n));
  const { worker, message } = startWorker(
    context,
    `const loop = core.EventLoopSender.from(workerData);
     const burst = () => {
       for (let n = 0; n < 5; n++) loop.trySend({ n });
       loop.stop();
     };
     burst();
     parentPort.once('message', burst).postMessage('sent');`,
    loop.handle,
  );
  await message();
  await loop.run();
  assert.deepEqual(seen.splice(0), [0, 1, 2, 3, 4]);
  await Promise.all([loop.run(), worker.postMessage('again')]);
  assert.deepEqual(seen, [0, 1, 2, 3, 4]);
});

test('closing ends a run, from inside or outside, and leaves the sources open', async ({ use }) => {
  for (const inside of [true, false]) {
    const loop = EventLoop.current();
    assert.equal(EventLoop.current(), loop);
    const [reader] = conduit(use);
    loop.register(reader, READABLE, assert.fail);
    if (inside) for (const handler of [() => loop.close(), assert.fail]) loop.setTimeout(handler, 0);
    else setImmediate(() => loop.close());
    await loop.run();
    assert.equal(reader.closed, false);
    await assert.rejects(loop.run(), { code: 'EBADF' });
    assert.throws(() => loop.setTimeout(assert.fail, 0), { code: 'EBADF' });
  }
});

test('names a wrong argument', async ({ use }) => {
  assert.throws(() => new EventLoop({ eventCapacity: 0 }), { name: 'RangeError', message: /eventCapacity/ });
  const loop = use(new EventLoop());
  assert.throws(() => loop.register(readySource(), READABLE), { name: 'TypeError', message: /handler/ });
  assert.throws(() => loop.setTimeout(assert.fail, -1), { name: 'RangeError', message: /delay/ });
  assert.throws(() => loop.deregister(readySource()), { name: 'TypeError', message: /id/ });
  assert.throws(() => EventLoopSender.from({}), { name: 'TypeError', message: /handle/ });
  await assert.rejects(loop.runOnce(-1), { name: 'RangeError', message: /timeout/ });
  await loop.run();
});

test('only a run keeps the process alive, and a running loop is not collected', async (context) => {
  const output = await runScript(
    context,
    `import { EventLoop } from '@edgewise/core';
     new EventLoop().setTimeout(() => console.log('never run'), 1);
     new EventLoop().unref().run({ keepAlive: true });
     (() => {
       const loop = new EventLoop();
       loop.setTimeout(() => console.log('fired'), 30);
       loop.run();
     })();
     setTimeout(gc, 1).unref();`,
  );
  assert.equal(output, 'fired');
});

test.run();
