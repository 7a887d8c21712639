import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { lines, pipe, TcpListener, TcpStream } from '@edgewise/evented';
import { AbstractConnector, Redis } from 'ioredis';
import { suite } from '../harness/suite.ts';
import { tcpPair } from './connection-fixtures.ts';

const test = suite('toNode as a socket');

const connected = (context) => tcpPair(context, { noDelay: false });

test('sets options, and tells addresses and counts', async (context) => {
  const [stream, peer] = await connected(context);
  const socket = stream.toNode();
  assert.equal(socket.setNoDelay().setKeepAlive(true, 7500), socket);
  assert.deepEqual([stream.noDelay, stream.keepAlive, stream.keepAliveDelay], [true, true, 7000]);
  socket.setNoDelay(false).setKeepAlive(false);
  assert.deepEqual([stream.noDelay, stream.keepAlive], [false, false]);
  assert.deepEqual(socket.address(), { address: '127.0.0.1', family: 'IPv4', port: peer.peerAddress.port });
  assert.deepEqual([socket.remoteFamily, socket.readyState], ['IPv4', 'open']);
  await new Promise((resolve) => socket.write('abc', resolve));
  await Promise.all([peer.write('de'), once(socket, 'data')]);
  assert.deepEqual([socket.bytesWritten, socket.bytesRead], [3, 2]);
  socket.resetAndDestroy();
  await assert.rejects(peer.readToEnd(), { code: 'ECONNRESET' });
  assert.deepEqual(socket.setNoDelay().setKeepAlive(true).address(), {});
});

test('takes the options of TCP on a pipe, and ignores them', ({ use }) => {
  const [reader] = pipe().map(use);
  assert.deepEqual(reader.toNode().setNoDelay().setKeepAlive(true, 5000).address(), {});
  assert.equal('noDelay' in reader, false);
});

test('stays half-open under keep-alive for whoever listens for the end', async (context) => {
  const [stream, peer] = await connected(context);
  const socket = stream.toNode().setKeepAlive(true);
  await Promise.all([once(socket.resume(), 'end'), peer.end()]);
  await new Promise(setImmediate);
  socket.end('late');
  assert.equal(String(await peer.readToEnd()), 'late');
});

test('a keep-alive http.Agent reuses a connection, and drops one that the server has closed', async ({
  defer,
}) => {
  const server = http.createServer((_, response) => response.end('hi')).listen(0, '127.0.0.1');
  const agent = new http.Agent({ keepAlive: true });
  defer(() => server.close());
  defer(() => agent.destroy());
  await once(server, 'listening');
  const address = { host: '127.0.0.1', port: server.address().port };
  const sockets = [];
  agent.createConnection = (_, done) => {
    TcpStream.connect(address).then((stream) => done(null, sockets[sockets.push(stream.toNode()) - 1]), done);
  };
  async function get() {
    const freed = once(agent, 'free');
    const [response] = await once(http.get({ ...address, agent }), 'response');
    assert.equal(String(await response.toArray()), 'hi');
    await freed;
  }
  await get();
  await get();
  assert.equal(sockets.length, 1);
  server.closeIdleConnections();
  await once(sockets[0], 'close');
  await get();
  assert.equal(sockets.length, 2);
});

/** Speaks enough of the Redis protocol for text values. */
async function serveRedis(stream, store) {
  const input = stream.framed(lines());
  for await (const header of input) {
    const words = [];
    for (let count = Number(header.slice(1)); count > 0; count--) {
      await input.receive();
      words.push(await input.receive());
    }
    const [command, key, value] = words;
    if (command === 'set') store.set(key, value);
    await stream.write(command === 'get' ? `$${store.get(key).length}\r\n${store.get(key)}\r\n` : '+OK\r\n');
  }
}

test('ioredis runs commands, and connects again when the server hangs up', async ({ use, defer }) => {
  const listener = use(await TcpListener.bind());
  class Connector extends AbstractConnector {
    constructor() {
      super(1000);
    }

    async connect() {
      this.connecting = true;
      this.stream = (await TcpStream.connect(listener.localAddress)).toNode();
      return this.stream;
    }
  }
  const redis = new Redis({ Connector, protocol: 2, enableReadyCheck: false, retryStrategy: () => 1 });
  defer(() => redis.disconnect());
  const store = new Map();
  const first = use(await listener.accept());
  const served = serveRedis(first, store);
  await redis.set('key', 'value');
  assert.equal(await redis.get('key'), 'value');
  await first.end();
  await served;
  void serveRedis(use(await listener.accept()), store);
  assert.equal(await redis.get('key'), 'value');
});

test.run();
