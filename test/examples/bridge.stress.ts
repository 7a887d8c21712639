import assert from 'node:assert/strict';
import { suite } from '../harness/suite.ts';
import { startExample } from './start-example.ts';

const test = suite('the bridge example');

const startBridge = (context, total) => startExample(context, 'bridge/main', total);

test('delivers every message both ways and exits by itself', async (context) => {
  const { code, stdout, stderr } = await startBridge(context, 5000).finished;
  assert.equal(code, 0, stderr);
  assert.match(stdout, /All 2,500 large ones reached both ZeroMQ and TCP, in order/);
  assert.match(stdout, /^archive: 2500 sent, 0 dropped$/m);
  assert.match(stdout, /^298 viewers got [1-9]/m);
  assert.match(stdout, /the latest of all 97 topics/);
});

test('shows its rate, and on Ctrl-C delivers all that it has taken in', async (context) => {
  const { child, printed, finished } = startBridge(context, 1e9);
  await printed(/^[1-9][\d,]* in, [\d,]+ a second$/m);
  child.kill('SIGINT');
  const { code, stdout, stderr } = await finished;
  assert.equal(code, 0, stderr);
  const countsOf = (name) =>
    stdout
      .match(new RegExp(`${name}: (\\d+) sent, (\\d+) dropped`))
      .slice(1)
      .map(Number);
  const [[due], [sent, dropped]] = [countsOf('archive'), countsOf('slow')];
  assert.equal(sent + dropped, due);
  assert.ok(stdout.includes(`All ${due.toLocaleString('en')} large ones reached`), stdout);
});

test.run();
