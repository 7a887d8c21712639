import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { suite } from '../harness/suite.ts';
import { startExample } from './start-example.ts';

const test = suite('the poll-echo example');

test('echoes for several clients, past a reset and a client that does not read', async (context) => {
  const server = startExample(context, 'poll-echo');
  const port = Number((await server.printed(/"port":(\d+),/))[1]);
  function send(data) {
    const client = connect(port, '127.0.0.1');
    context.defer(() => client.destroy());
    client.write(data);
    return client;
  }
  const large = randomBytes(12 * 1024 * 1024);
  const slow = send(large).end();
  const rude = send('x');
  await once(rude, 'data');
  rude.resetAndDestroy();
  assert.equal(String(await buffer(send('hello').end())), 'hello');
  assert.ok(large.equals(await buffer(slow)));
});

test.run();
