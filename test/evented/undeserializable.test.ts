// A value that one thread can send and another cannot read fails that call or message, and nothing else.
import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { EventLoop, pipe, Ready } from '@edgewise/core';
import { channel, Pool } from '@edgewise/evented';
import { start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';

const test = suite('a value that cannot be deserialized');
const MODULE = new URL('./pool-modules/deep.js', import.meta.url);
const IMPORT = `const { deep } = await import(${JSON.stringify(MODULE)});`;
const code = 'ERR_CANNOT_DESERIALIZE';

// Workers inherit tsx otherwise, and take several times as long to start.
process.execArgv.length = 0;

const outcomes = (promises) => Promise.all(promises.map((promise) => promise.catch((error) => error.code)));

async function startPool({ use }) {
  const reports = [];
  const pool = use(await Pool.start(MODULE, { workers: 1, onError: (error) => reports.push(error.code) }));
  return { pool, reports };
}

test("fails its own call, as a pool's result or error", async (context) => {
  const { pool, reports } = await startPool(context);
  const calls = [['echo', { n: 1 }], ['deep'], ['echo', 2], ['throwDeep'], ['deep'], ['echo', { n: 3 }]];
  const results = await outcomes(calls.map((call) => pool.run(0, ...call)));
  assert.deepEqual(results, [{ n: 1 }, code, 2, code, code, { n: 3 }]);
  await assert.rejects(pool.run(0, 'deep'), (error) => {
    assert.match(error.message, /could not be deserialized: Maximum call stack/);
    return error.cause instanceof RangeError;
  });
  assert.deepEqual(reports, []);
});

test("is reported, as a handler's error or a final state", async (context) => {
  const { pool, reports } = await startPool(context);
  const [, writer] = pipe().map(context.use);
  await pool.register(writer, Ready.WRITABLE, 'throwDeep');
  while (reports.length === 0) await pool.run(0, 'deepenState');
  await pool.run(0, 'deepenState');
  assert.deepEqual(await pool.terminate(), [undefined]);
  assert.deepEqual(reports, [code, code]);
});

test('costs no later message of a worker that has exited', async (context) => {
  const { pool } = await startPool(context);
  const exiting = new Int32Array(new SharedArrayBuffer(4));
  await pool.run(0, 'raiseAtExit', exiting);
  await turn();
  const calls = outcomes([pool.run(0, 'deep'), pool.run(0, 'echo', [{}])]);
  const states = pool.terminate();
  Atomics.wait(exiting, 0, 0, 10_000);
  // Nothing tells a blocked thread that another has ended. Too short a pause only makes this easier to pass.
  Atomics.wait(exiting, 0, 1, 100);
  assert.deepEqual([await calls, await states], [[code, [{}]], [{}]]);
});

test("fails its own call, as a pool's argument, and the start, as its data", async (context) => {
  const script = `
    import { Pool } from '@edgewise/evented';
    ${IMPORT}
    process.execArgv.length = 0;
    const start = (data) => Pool.start(${JSON.stringify(MODULE)}, { workers: 1, data });
    const pool = await start();
    const calls = [deep(16_000), 'next'].map((value) => pool.run(0, 'echo', value));
    for (const call of calls) console.log(await call.catch((error) => error.code));
    await start(deep(16_000)).catch((error) => console.log(error.code));`;
  // With this, the main thread has the larger stack.
  const args = ['--stack-size=6000', '--input-type=module', '-e', script];
  const { stdout, stderr } = await start(context, process.execPath, args).finished;
  assert.equal(stdout, `${code}\nnext\n${code}\n`, stderr);
});

test('fails one read of a channel, however that is read', async (context) => {
  const [sender, receiver] = channel().map(context.use);
  const send = `${IMPORT}
    const sender = core.ChannelSender.from(workerData);
    for (const value of [1, deep(), 2, 3, deep(), 4, deep(), 5]) sender.trySend(value);`;
  await startWorker(context, send, sender.handle).exited;
  sender.close();
  assert.deepEqual(await outcomes([1, 2, 3].map(() => receiver.receive())), [1, code, 2]);
  const seen = [];
  for (const values of [receiver.batches(), receiver.values(), receiver.values()]) {
    try {
      for await (const value of values) seen.push(value);
    } catch (error) {
      seen.push(error.code);
    }
  }
  assert.deepEqual(seen, [[3], code, 4, code, 5]);
});

test("fails an EventLoop's run only after the other events and messages of its iteration", async (context) => {
  const loop = context.use(new EventLoop());
  const seen = [];
  loop.onMessage((message) => seen.push(message));
  const send = `${IMPORT}
    const sender = core.EventLoopSender.from(workerData);
    for (const value of ['first', deep(), 'second']) sender.trySend(value);`;
  await startWorker(context, send, loop.handle).exited;
  const [reader, writer] = pipe().map(context.use);
  loop.register(reader, Ready.READABLE, () => seen.push('edge'));
  writer.write('x');
  await assert.rejects(loop.run(), { code });
  assert.deepEqual(seen.sort(), ['edge', 'first', 'second']);
});

test.run();
