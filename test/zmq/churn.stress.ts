import assert from 'node:assert/strict';
import { start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('zmq churn');

const seed = process.env.TEST_SEED ?? '1';

test(
  `every pattern serves a good peer while others come and go, with seed ${seed}`,
  async (context) => {
    const args = ['--expose-gc', 'zmq/churn/main.js', '--seed', seed, '--departures', '1500'];
    const { code, signal, stdout, stderr } = await start(context, process.execPath, args).finished;
    assert.equal(signal ?? code, 0, stderr);
    const { scenarios, departed } = JSON.parse(stdout);
    assert.ok(scenarios >= 41 && departed >= 1500, stdout);
  },
  { timeout: 90_000 },
);

test.run();
