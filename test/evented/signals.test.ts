import assert from 'node:assert/strict';
import { signals } from '@edgewise/evented';
import { runScript, startScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('signals');

test('gives each signal, keeps one that comes between reads, and restores the default on closing', async (context) => {
  const { child, printed, finished } = startScript(
    context,
    `import { once } from 'node:events';
    import { select, signals, ticks } from '@edgewise/evented';
    const stop = signals('SIGINT', 'SIGTERM', 'SIGINT');
    await stop.receive({ timeout: 1 }).catch(({ code }) => console.log(code));
    console.log((await select({ stop }).receive()).value);
    await Promise.all([once(process, 'SIGINT'), process.kill(process.pid, 'SIGINT'), ticks(20).receive()]);
    for await (const name of stop) {
      stop.close();
      console.log(name);
    }
    await ticks(60_000).receive();`,
  );
  await printed(/ETIMEDOUT/);
  child.kill('SIGTERM');
  await printed(/SIGINT/);
  child.kill('SIGTERM');
  const { signal, stdout } = await finished;
  assert.deepEqual([signal, stdout], ['SIGTERM', 'ETIMEDOUT\nSIGTERM\nSIGINT\n']);
});

test('holds no process that does not read it, listens on while unreachable, and refuses a worker', async (context) => {
  const script = `import { once } from 'node:events';
    import { setImmediate as turn } from 'node:timers/promises';
    import { Worker } from 'node:worker_threads';
    import { signals } from '@edgewise/evented';
    globalThis.kept = signals('SIGINT');
    (() => void signals('SIGHUP'))();
    for (let i = 0; i < 3; i++) await turn().then(() => gc());
    process.kill(process.pid, 'SIGHUP');
    const code = "import('@edgewise/evented').then(({ signals }) => signals('SIGINT'))";
    const [error] = await once(new Worker(code, { eval: true, execArgv: [] }), 'error');
    console.log(process.listenerCount('SIGINT'), process.listenerCount('SIGHUP'), error.code);`;
  assert.equal(await runScript(context, script), '1 1 ENOTSUP');
});

test('refuses what cannot be caught, and then listens for nothing', () => {
  const before = process.listenerCount('SIGHUP');
  assert.throws(() => signals(), { name: 'RangeError', message: /at least one/ });
  assert.throws(() => signals(['SIGHUP']), { name: 'TypeError', message: /names/ });
  for (const name of ['SIGKILL', 'INT', 'exit']) {
    assert.throws(() => signals('SIGHUP', name), { name: 'RangeError', message: new RegExp(name) });
  }
  assert.equal(process.listenerCount('SIGHUP'), before);
});

test('a flood of one signal is bounded, and hides no other', async ({ use }) => {
  const received = use(signals('SIGHUP', 'SIGUSR2'));
  for (let i = 0; i < 2000; i++) process.emit('SIGHUP');
  process.emit('SIGUSR2');
  const names = [];
  while (names.at(-1) !== 'SIGUSR2') names.push(await received.receive({ timeout: 1000 }));
  assert.equal(names.length, 1025);
});

test('can be closed by an earlier listener of the same signal', async () => {
  process.once('SIGHUP', () => received.close());
  const received = signals('SIGHUP');
  const pending = received.receive();
  process.emit('SIGHUP');
  await assert.rejects(pending, { code: 'EBADF' });
});

test.run();
