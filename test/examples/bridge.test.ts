import assert from 'node:assert/strict';
import { start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('the bridge example');

test('delivers every message both ways and exits by itself', async (context) => {
  const args = ['--import', 'tsx', '../examples/bridge/main.ts', '5000'];
  const { code, stdout, stderr } = await start(context, process.execPath, args).finished;
  assert.equal(code, 0, stderr);
  assert.match(stdout, /All 2,500 large ones reached both ZeroMQ and TCP, in order/);
});

test.run();
