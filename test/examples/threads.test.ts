import assert from 'node:assert/strict';
import { TcpStream } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import { startExample } from './start-example.ts';

const test = suite('examples');

const run = (context, name) => startExample(context, `${name}/main`);

test("pooled-echo echoes from TypeScript workers, and prints each one's totals", async (context) => {
  const { child, printed, finished } = run(context, 'pooled-echo');
  const [, port] = await printed(/port (\d+)\n/);
  for (const text of ['a', 'bb', 'ccc', 'dddd']) {
    const stream = context.use(await TcpStream.connect({ port: Number(port) }));
    await stream.end(text);
    assert.equal(String(await stream.readToEnd()), text);
  }
  child.kill('SIGINT');
  const { code, stdout, stderr } = await finished;
  assert.equal(code, 0, stderr);
  assert.match(stdout, /worker 0: 2 connections, 4 bytes\nworker 1: 2 connections, 6 bytes\n$/);
});

test('callback-loop fires its timer and gets a message from a worker', async (context) => {
  const { code, stdout, stderr } = await run(context, 'callback-loop').finished;
  assert.equal(code, 0, stderr);
  assert.match(stdout, /^timer: .*\nmessage: the sum is 500500\nstopped\n$/);
});

test.run();
