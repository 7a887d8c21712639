import assert from 'node:assert/strict';
import { TcpListener, TcpStream } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';

const test = suite('TCP');

async function connected(use, options = undefined) {
  const listener = use(await TcpListener.bind({}, options));
  const client = use(await TcpStream.connect(listener.localAddress));
  return { listener, client, server: use(await listener.accept()) };
}

test('a server reads a request to its end with for await, and still replies', async ({ use }) => {
  const { client, server } = await connected(use);
  await client.end('ping');
  let request = '';
  for await (const chunk of server) request += chunk;
  await server.end(`${request} pong`);
  assert.equal(String(await client.readToEnd()), 'ping pong');
});

test.run();
