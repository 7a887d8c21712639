import assert from 'node:assert/strict';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import tls from 'node:tls';
import { lines, serve, TcpListener } from '@edgewise/evented';
import { certificates, unlessOpenssl } from '../evented/connection-fixtures.ts';
import { suite } from '../harness/suite.ts';
import { startExample } from './start-example.ts';

const test = suite('proxy and client examples');

/** The port of a server that lasts for the test. */
async function portOf({ use }, handler) {
  const listener = use(await TcpListener.bind({ port: 0 }));
  void serve(listener, handler);
  return listener.localAddress.port;
}

test(
  'the TLS proxy carries a request and its reply, and stops on Ctrl-C',
  async (context) => {
    const { ca, folder } = certificates();
    const upstream = await portOf(context, async (stream) => stream.end(`got ${await stream.readToEnd()}`));
    const files = ['server.key', 'server.pem'].map((name) => join(folder, name));
    const { child, printed, finished } = startExample(context, 'tls-proxy', ...files, upstream);
    const [, port] = await printed(/port (\d+)\n/);
    const socket = tls.connect({ host: '127.0.0.1', port: Number(port), ca, allowHalfOpen: true });
    assert.equal(String(await buffer(socket.end('ping'))), 'got ping');
    await printed(/4 bytes in, 8 bytes out/);
    child.kill('SIGINT');
    const { code, stderr } = await finished;
    assert.deepEqual([code, stderr], [0, '']);
  },
  { skip: unlessOpenssl },
);

test('the client pipelines its requests, and repeats those that a lost connection left unanswered', async (context) => {
  const connections = [];
  // It answers only once it has all the requests that are open, and then only two of them.
  const port = await portOf(context, async (stream) => {
    const client = stream.framed(lines());
    const requests = await Promise.all(
      Array.from({ length: 5 - 2 * connections.length }, () => client.receive()),
    );
    connections.push(requests.join(''));
    await client.sendAll(requests.slice(0, 2).map((line) => line.toUpperCase()));
  });
  const { code, stdout, stderr } = await startExample(context, 'pipelined-client', port, ...'abcde').finished;
  assert.deepEqual([code, stdout, connections], [0, 'A\nB\nC\nD\nE\n', ['abcde', 'cde', 'e']], stderr);
});

test.run();
