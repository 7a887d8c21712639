import assert from 'node:assert/strict';
import { ticks, WOULD_BLOCK } from '@edgewise/evented';
import { observe } from '@edgewise/evented/rxjs';
import { firstValueFrom, take, toArray } from 'rxjs';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('ticks');

test('counts periods, and is never early', async ({ use }) => {
  const began = performance.now();
  const values = await firstValueFrom(observe(use(ticks(3))).pipe(take(4), toArray()));
  assert.ok(values.every((value, i) => Number.isInteger(value) && value > (values[i - 1] ?? 0)));
  assert.ok(performance.now() - began >= 3 * values[3]);
});

test('merges the ticks that were missed into one', async ({ use }) => {
  const clock = use(ticks(20));
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 70);
  const { value: batch } = await clock.batches().next();
  assert.ok(batch[0] >= 3, `${batch}`);
});

test('loses no tick to a cancelled read, and ends loops on closing', async ({ use }) => {
  const [slow, quick] = [use(ticks(60_000)), use(ticks(1))];
  assert.equal(slow.tryReceive(), WOULD_BLOCK);
  await assert.rejects(slow.receive({ timeout: 1 }), { code: 'ETIMEDOUT' });
  // Node counts whole milliseconds, so that timeout may have taken less than one.
  for (const due = performance.now() + 1; performance.now() <= due; );
  await assert.rejects(quick.receive({ signal: AbortSignal.abort() }), { name: 'AbortError' });
  assert.ok(quick.tryReceive() >= 1);
  const [read, step] = [slow.receive(), slow.values().next()];
  slow.close();
  await assert.rejects(read, { code: 'EBADF' });
  assert.equal((await step).done, true);
});

test('keeps the process alive only while it is read and not unref-ed', async (context) => {
  const script = `import { ticks } from '@edgewise/evented';
    const clock = ticks(5);
    await clock.receive();
    console.log(clock.hasRef());
    ticks(60_000).unref().receive();`;
  assert.equal(await runScript(context, script), 'true');
});

test('refuses a bad period', () => {
  assert.throws(() => ticks('5'), { name: 'TypeError', message: /ms/ });
  for (const ms of [0, -1, Number.NaN, Infinity]) assert.throws(() => ticks(ms), { name: 'RangeError' });
});

test.run();
