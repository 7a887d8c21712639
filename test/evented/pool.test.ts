import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { pipe, Socket } from '@edgewise/core';
import {
  channel,
  END,
  lines,
  Pool,
  Ready,
  statsOf,
  TcpListener,
  TcpStream,
  UnixListener,
  UnixStream,
} from '@edgewise/evented';
import { runScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { unlessLinux } from './socket-fixtures.ts';

const test = suite('Pool');
const MODULE = new URL('./pool-modules/worker.js', import.meta.url);

// Workers inherit tsx otherwise, which these have no use for and take several times as long to start with.
process.execArgv.length = 0;

const flag = () => new Int32Array(new SharedArrayBuffer(4));
// Files are left out: Node itself leaks those of the modules that a terminated worker was still loading.
const openDescriptors = () =>
  readdirSync('/dev/fd').filter((fd) => !statSync(`/dev/fd/${fd}`, { throwIfNoEntry: false })?.isFile())
    .length;

function raise(gate) {
  Atomics.store(gate, 0, 1);
  Atomics.notify(gate, 0);
}

/** A pool, with what its workers send as `events` and what it reports as `report()`. */
async function start({ use, defer }, workers, data = {}) {
  const [sender, events] = channel().map(use);
  const [reporter, reported] = channel().map(use);
  const reports = [];
  const onError = (error, worker) => reporter.trySend(reports.push({ error, worker }) - 1);
  const pool = await Pool.start(MODULE, { workers, data: { ...data, events: sender.handle }, onError });
  defer(() => {
    pool.close();
    return pool.terminate();
  });
  return { pool, events, reports, report: async () => reports[await reported.receive()] };
}

async function serve({ use }, pool, options = undefined) {
  const listener = use(await TcpListener.bind({}, options));
  await pool.serve(listener);
  return { listener, connect: async () => use(await TcpStream.connect(listener.localAddress)) };
}

async function ask(stream, line = 'who') {
  await stream.write(`${line}\n`);
  return stream.framed(lines()).receive();
}

const hungUp = (stream) =>
  stream.read().then(
    (data) => assert.equal(data, null),
    (error) => assert.equal(error.code, 'ECONNRESET'),
  );

test('spreads connections evenly, one at a time or in a burst, over TCP and Unix', async (context) => {
  const { pool, reports } = await start(context, 3);
  const { connect } = await serve(context, pool, { queueLimit: 12_345 });
  const path = join(temporaryFolder(context), 'socket');
  await pool.serve(context.use(await UnixListener.bind({ path })));
  const exchange = async (connecting, line = undefined) => {
    const stream = await connecting;
    return ask(stream, line).finally(() => stream.close());
  };

  const ids = [];
  for (let i = 0; i < 6; i++) ids.push(await exchange(connect()));
  assert.equal(new Set(ids).size, 3);
  assert.deepEqual(ids.slice(3), ids.slice(0, 3));
  await Promise.all(Array.from({ length: 28 }, () => exchange(connect())));
  assert.equal(await exchange(connect(), 'describe'), 'TcpStream 12345');
  assert.match(await exchange(UnixStream.connect({ path }), 'describe'), /^UnixStream/);
  assert.deepEqual(
    (await pool.terminate()).map(({ served, finished }) => [served, finished]),
    Array(3).fill([12, 12]),
  );
  assert.deepEqual(reports, []);
});

test('terminate gives the state of a worker whose exit is seen before its last messages', async (context) => {
  const { pool } = await start(context, 1);
  const exiting = flag();
  // While a port is delivering, it would go on to the next messages.
  await turn();
  const called = pool.run(0, 'raiseAtExit', exiting);
  const states = pool.terminate();
  Atomics.wait(exiting, 0, 0, 10_000);
  // Nothing tells a blocked thread that another has ended. Too short a pause only makes this easier to pass.
  Atomics.wait(flag(), 0, 0, 100);
  assert.equal((await states)[0]?.served, 0);
  await called;
});

test('a handler that throws closes only its own connection; one that returns is flushed', async (context) => {
  const { pool, report } = await start(context, 1);
  const { connect } = await serve(context, pool);
  const [good, bad] = [await connect(), await connect()];
  const id = await ask(good);
  await bad.write('throw\n');
  await hungUp(bad);
  const { error, worker } = await report();
  assert.deepEqual([error.name, error.code, error.message, worker], ['RangeError', 'E_LINE', 'bad line', 0]);
  assert.equal(await ask(good), id);
  await good.write('large\n');
  assert.equal((await good.readToEnd({ limit: 9_000_000 })).length, 8_000_000);
});

test('runs a call in the chosen thread, and gives its result or its error', async (context) => {
  const { pool } = await start(context, 2);
  const [first, second, again] = await Promise.all([0, 1, 0].map((index) => pool.run(index, 'state')));
  assert.notEqual(first.threadId, second.threadId);
  assert.equal(first.threadId, again.threadId);
  assert.deepEqual(await pool.run(1, 'echo', 1n, new Map([[1, 2]])), [1n, new Map([[1, 2]])]);
  await assert.rejects(pool.run(0, 'fail'), (error) => {
    assert.ok(error instanceof TypeError);
    assert.deepEqual([error.code, error.message, error.cause.name], ['E_CALL', 'outer', 'InnerError']);
    return /worker\.js/.test(error.stack);
  });
  await assert.rejects(pool.run(0, 'uncloneable'), { name: 'DataCloneError' });
  await assert.rejects(pool.run(0, 'echo', test), { name: 'DataCloneError' });
  await assert.rejects(pool.run(0, 'toString'), { code: 'ERR_MISSING_EXPORT', message: /toString/ });
  await assert.rejects(pool.run(2, 'echo'), { name: 'RangeError', message: /workerIndex/ });
  await assert.rejects(pool.serve({ fd: 0 }), { name: 'TypeError', message: /listener/ });
  const { listener } = await serve(context, pool);
  await assert.rejects(pool.serve(listener), { code: 'EEXIST' });
  listener.close();
  await assert.rejects(pool.serve(listener), { code: 'EBADF' });

  const pending = pool.run(0, 'never');
  assert.deepEqual([pool.unref().hasRef(), pool.ref().hasRef()], [false, true]);
  pool[Symbol.dispose]();
  await assert.rejects(pending, { code: 'EBADF' });
  await assert.rejects(pool.run(0, 'echo'), { code: 'EBADF' });
});

test("runs a source's handler once at a time, until it is deregistered, throws or sees the end", async (context) => {
  const { pool, events, report } = await start(context, 2);
  const receive = (count) => Promise.all(Array.from({ length: count }, () => events.receive()));
  for (const [reader, writer] of [pipe().map(context.use), Socket.pair().map(context.use)]) {
    await assert.rejects(pool.register(reader, Ready.READABLE, 'absent'), { code: 'ERR_MISSING_EXPORT' });
    await pool.register(reader, Ready.READABLE, 'readByte');
    await assert.rejects(pool.register({ fd: reader.fd }, Ready.READABLE, 'readByte'), { code: 'EEXIST' });
    writer.write('ab');
    assert.deepEqual(await receive(1), ['a']);
    writer.write('c');
    assert.deepEqual(await receive(2), ['b', 'c']);
    assert.equal(await pool.deregister(reader), true);
    assert.equal((await pool.run(0, 'state')).running, 0);
    assert.equal(await pool.deregister(reader), false);

    writer.write('!d');
    await pool.register(reader, Ready.READABLE, 'readByte');
    assert.equal((await report()).error.message, 'bad byte');
    await pool.register(reader, Ready.READABLE, 'readByte');
    writer.close();
    assert.deepEqual(await receive(3), ['!', 'd', 'end']);
    await assert.rejects(events.receive({ timeout: 30 }), { code: 'ETIMEDOUT' });
    await pool.deregister(reader);
  }

  const [reader, writer] = pipe().map(context.use);
  const refused = assert.rejects(pool.register(reader, Ready.READABLE, 'absent'), /absent/);
  await Promise.all([pool.deregister(reader), refused]);
  // Once the pool is ending, it waits for the handler that is running and calls it no more.
  writer.write('e'.repeat(4000));
  await pool.register(reader, Ready.READABLE, 'readByte');
  await events.receive();
  const [, states] = await Promise.all([pool.run(0, 'untilQuiet'), pool.terminate()]);
  assert.equal(states[0].running, 0);
  reader.close();
  assert.throws(() => writer.write('x'), { code: 'EPIPE' });
});

test('replaces a worker that dies, passes on what it had not taken, and leaks nothing', async (context) => {
  const { pool, events, report } = await start(context, 1);
  const { connect } = await serve(context, pool);
  const [[reader, writer], [lateReader, lateWriter]] = [pipe(), pipe()].map((ends) => ends.map(context.use));
  await pool.register(reader, Ready.READABLE, 'readByte');
  const before = openDescriptors();
  const served = await connect();
  const id = await ask(served);

  const gate = flag();
  const dying = assert.rejects(pool.run(0, 'block', gate, true), { code: 'ERR_WORKER_DIED' });
  assert.equal(await events.receive(), 'blocked');
  // More than a worker is given at once, so some wait in the pool and some in the listener.
  const waiting = await Promise.all(Array.from({ length: 80 }, connect));
  const registering = pool.register(lateReader, Ready.READABLE, 'readByte');
  raise(gate);
  await Promise.all([dying, registering]);
  lateWriter.write('b');
  assert.equal(await events.receive(), 'b');
  await pool.deregister(lateReader);
  await hungUp(served);
  assert.match((await report()).error.message, /worker 0 exited with code 4/);
  const ids = new Set(await Promise.all(waiting.map((stream) => ask(stream))));
  assert.equal(ids.size, 1);
  assert.ok(!ids.has(id));

  await assert.rejects(pool.run(0, 'crash'), { code: 'ERR_WORKER_DIED', message: /uncaught/ });
  assert.equal((await report()).error.cause.message, 'uncaught');
  for (const stream of [served, ...waiting]) stream.close();
  writer.write('a');
  assert.equal(await events.receive(), 'a');
  await pool.run(0, 'echo');
  assert.ok(openDescriptors() <= before);
});

test('a connection that ends its worker at once is not given to the next', async (context) => {
  const fatal = flag();
  const { pool, report, reports } = await start(context, 1, { fatal });
  const { connect } = await serve(context, pool);
  raise(fatal);
  await hungUp(await connect());
  assert.match((await report()).error.message, /exited with code 6/);
  await ask(await connect());
  assert.equal((await pool.run(0, 'state')).served, 1);
  assert.equal(reports.length, 1);
});

test('reports a replacement that cannot be started, and terminate does not wait for one', async (context) => {
  const settings = {};
  const { pool, report } = await start(context, 1, { settings });
  settings.uncloneable = test;
  await assert.rejects(pool.run(0, 'exit'), { code: 'ERR_WORKER_DIED' });
  await report();
  const { error } = await report();
  assert.deepEqual([error.code, error.cause.name], ['ERR_WORKER_DIED', 'DataCloneError']);
  assert.deepEqual(await pool.terminate(), [undefined]);
});

test('keeps trying to replace a worker whose init fails', async (context) => {
  const failure = flag();
  const { pool, report } = await start(context, 1, { failure });
  raise(failure);
  await assert.rejects(pool.run(0, 'exit'), { code: 'ERR_WORKER_DIED' });
  await report();
  assert.equal((await report()).error.cause.code, 'E_INIT');
  Atomics.store(failure, 0, 0);
  assert.deepEqual(await pool.run(0, 'echo', 1), [1]);
});

test('terminate stops accepting, and waits for handlers', async (context) => {
  const { pool } = await start(context, 1);
  const { listener, connect } = await serve(context, pool);
  const stream = await connect();
  const id = await ask(stream);
  const ending = pool.terminate();
  await connect();
  context.use(await listener.accept());
  assert.equal(await ask(stream), id);
  await stream.end();
  assert.deepEqual(await ending, [{ threadId: Number(id), served: 1, finished: 1, running: 0 }]);
  assert.deepEqual(await pool.terminate(), await ending);
});

test('terminate closes connections at its timeout, and stops a worker that is stuck', async (context) => {
  const { pool, events, reports } = await start(context, 2);
  const stream = await (await serve(context, pool)).connect();
  await ask(stream);
  const calls = Promise.allSettled([pool.run(0, 'never'), pool.run(1, 'block', flag())]);
  await events.receive();
  const [first, second] = await pool.terminate({ timeout: 10 });
  assert.deepEqual([first.served, first.finished, second], [1, 1, undefined]);
  await hungUp(stream);
  assert.ok((await calls).every(({ status }) => status === 'rejected'));
  assert.deepEqual(
    reports.map(({ error, worker }) => [error.code, worker]),
    [['ETIMEDOUT', 1]],
  );
});

test('an abort of terminate stops a busy worker, and closes the connections that it had not taken', async (context) => {
  const { pool, events } = await start(context, 1);
  const { listener, connect } = await serve(context, pool);
  const call = assert.rejects(pool.run(0, 'block', flag()), { code: 'EBADF' });
  await events.receive();
  const stream = await connect();
  while (statsOf(listener).received === 0) await turn();
  const stop = new AbortController();
  const ending = pool.terminate({ signal: stop.signal });
  stop.abort(new Error('enough'));
  await Promise.all([assert.rejects(ending, /enough/), call, hungUp(stream)]);
  await assert.rejects(pool.terminate({ signal: stop.signal }), /enough/);
  assert.deepEqual(await pool.terminate({ timeout: 0 }), [undefined]);
});

test(
  'a listener that fails is a warning by default, and the pool goes on',
  async (context) => {
    const pool = context.use(await Pool.start(MODULE, { workers: 1 }));
    const [broken, sound] = [await serve(context, pool), await serve(context, pool)];
    const warned = once(process, 'warning');
    context.use(Socket.borrow(broken.listener.fd)).shutdown('read');
    const [{ name, message, detail }] = await warned;
    assert.deepEqual([name, message], ['PoolWarning', "Error in a pool's listener"]);
    assert.match(detail, /EINVAL.*accept/);
    assert.match(await ask(await sound.connect()), /^\d+$/);
  },
  { skip: unlessLinux },
);

test('a start that fails or is cancelled leaves nothing behind', async () => {
  const before = openDescriptors();
  const failure = flag();
  raise(failure);
  await assert.rejects(Pool.start(MODULE, { workers: 2, data: { failure } }), { code: 'E_INIT' });
  await assert.rejects(Pool.start(new URL('absent.js', MODULE), { workers: 1 }), {
    code: 'ERR_MODULE_NOT_FOUND',
  });
  await assert.rejects(Pool.start(MODULE, { workers: 1, data: { hang: true }, timeout: 20 }), {
    code: 'ETIMEDOUT',
  });
  await assert.rejects(Pool.start(fileURLToPath(MODULE), { workers: 1, data: { exit: true } }), {
    code: 'ERR_WORKER_DIED',
    message: /exited with code 5/,
  });
  await assert.rejects(Pool.start(MODULE, { data: test }), { name: 'DataCloneError' });
  await assert.rejects(Pool.start('./worker.js'), { name: 'TypeError', message: /module/ });
  await assert.rejects(Pool.start(MODULE, { workers: 0 }), { name: 'RangeError', message: /workers/ });
  assert.ok(openDescriptors() <= before);
});

test('a handle in the data of a start that fails does not hold its channel open', async (context) => {
  await start(context, 1);
  const [sender, receiver] = channel().map(context.use);
  const failure = flag();
  raise(failure);
  for (const cause of [{ failure }, { uncloneable: test }]) {
    await assert.rejects(Pool.start(MODULE, { workers: 1, data: { events: sender.handle, ...cause } }));
  }
  sender.close();
  assert.equal(receiver.tryReceive(), END);
});

test('keeps the process alive only while it has work, and is not collected meanwhile', async (context) => {
  const output = await runScript(
    context,
    `import { setImmediate as turn } from 'node:timers/promises';
     import { Pool, TcpListener, TcpStream } from '@edgewise/evented';
     const start = () => Pool.start(${JSON.stringify(MODULE)}, { workers: 1 });
     const listener = await TcpListener.bind();
     await start().then((pool) => pool.serve(listener));
     for (let i = 0; i < 3; i++) await turn().then(gc);
     const stream = await TcpStream.connect(listener.localAddress);
     await stream.end('who\\n');
     console.log(/^\\d+\\n$/.test(await stream.readToEnd()));
     listener.close();
     globalThis.pool = await start();
     console.log(await pool.run(0, 'echo', 1));
     pool.unref().run(0, 'never');`,
  );
  assert.equal(output, 'true\n[ 1 ]');
});

test('stops once it is unreachable, loses no output at its end, and hides no error of onError', async (context) => {
  const output = await runScript(
    context,
    `import { once } from 'node:events';
     import { Pool } from '@edgewise/evented';
     const start = (onError) => Pool.start(${JSON.stringify(MODULE)}, { workers: 1, onError });
     const announced = once(process, 'worker');
     await start().then(() => {});
     const collecting = setInterval(gc, 5);
     await once((await announced)[0], 'exit');
     clearInterval(collecting);

     process.on('uncaughtException', ({ message }) => console.log(message));
     const pool = await start(() => { throw new Error('from onError'); });
     await pool.run(0, 'exit').catch(() => {});
     await pool.run(0, 'echo');
     await Promise.all([pool.run(0, 'print', 500), pool.terminate()]);`,
  );
  assert.deepEqual(output.split('\n'), ['from onError', ...Array(500).keys()].map(String));
});

test('resets a connection whose handler ends with a reply that was broken off', async (context) => {
  const { pool } = await start(context, 1);
  const stream = await (await serve(context, pool)).connect();
  await stream.write('half\n');
  await assert.rejects(stream.readToEnd(), { code: 'ECONNRESET' });
});

test('await using closes the connections whose peers have stalled', async (context) => {
  const { pool, report } = await start(context, 1);
  const listener = context.use(await TcpListener.bind());
  void pool.serve(listener);
  const connect = async () => context.use(await TcpStream.connect(listener.localAddress)).framed(lines());
  const [silent, deaf, patient] = [await connect(), await connect(), await connect()];
  await Promise.all([silent.send('impatient'), deaf.sendAll(['impatient', 'flood'])]);
  await patient.sendAll(['impatient', 'nap']);
  await Promise.all([silent.receive(), deaf.receive(), patient.receive()]);
  await pool[Symbol.asyncDispose]();
  // A handler that waits for something other than its peer is left to answer.
  assert.match(await patient.receive(), /^\d+$/);
  assert.match((await report()).error.message, /disposeTimeout/);
  assert.equal(await silent.stream.read(), null);
});

test.run();
