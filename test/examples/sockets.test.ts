import assert from 'node:assert/strict';
import { TcpStream } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import { startExample } from './start-example.ts';

const test = suite('socket examples');

test('the echo server serves clients at once, and outlives a reset', async (context) => {
  const [, port] = await startExample(context, 'echo-server').printed(/port (\d+)\n/);
  const connect = async () => context.use(await TcpStream.connect({ port: Number(port) }));
  const [rude, polite] = [await connect(), await connect()];
  await rude.write('hello');
  assert.equal(String(await rude.readExact(5)), 'hello');
  rude.reset();
  const data = Buffer.alloc(1024 * 1024, 'edgewise');
  assert.ok((await Promise.all([polite.readToEnd(), polite.end(data)]))[0].equals(data));
});

test('the UDP example gets its replies and exits', async (context) => {
  const { code, stdout, stderr } = await startExample(context, 'udp').finished;
  assert.equal(code, 0, stderr);
  assert.equal(stdout, 'one -> ONE\nsystem -> SYSTEM\ncall -> CALL\n');
});

test.run();
