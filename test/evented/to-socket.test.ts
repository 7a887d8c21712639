import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import { Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import tls from 'node:tls';
import { Fd } from '@edgewise/core';
import { lines, TcpStream, UnixStream } from '@edgewise/evented';
import { WebSocket, WebSocketServer } from 'ws';
import { suite } from '../harness/suite.ts';
import { certificates, tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { assertNoLeak, census } from './socket-fixtures.ts';
import { pattern, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('toSocket');

function socketOf({ defer }, stream) {
  const socket = stream.toSocket();
  defer(() => socket.destroy());
  return socket;
}

/** A client's socket. The server gets its own after the first bytes have been read ahead, as when sniffing. */
async function connectTo(context, server) {
  const [client, accepted] = await tcpPair(context);
  accepted.peek().then(() => server.emit('connection', socketOf(context, accepted)));
  return socketOf(context, client);
}

const tellPeer = (request, response) =>
  response.end(`${request.socket.remoteAddress}:${request.socket.remotePort}`);
const secure = (socket, options = {}) => tls.connect({ socket, ca: certificates().ca, ...options });

for (const [kind, pair] of [
  ['TCP', tcpPair],
  ['Unix', ({ use }) => UnixStream.pair().map(use)],
]) {
  test(`hands over a ${kind} connection with its unread bytes, and closes the stream`, async (context) => {
    const [peer, stream] = await pair(context);
    await peer.write('header\nread ahead, ');
    assert.equal(await stream.framed(lines()).receive(), 'header');
    const pending = stream.readExact(100);
    const socket = socketOf(context, stream);
    assert.ok(socket instanceof Socket && stream.closed);
    await assert.rejects(pending, { code: 'EBADF' });
    await stream[Symbol.asyncDispose]();
    socket.pipe(socket);
    await peer.end('and later');
    assert.equal(String(await peer.readToEnd()), 'read ahead, and later');
    assert.throws(() => stream.toSocket(), { code: 'EBADF' });
  });
}

test('carries HTTP, request after request, with the address of the peer', async (context) => {
  const socket = await connectTo(context, http.createServer(tellPeer));
  const agent = Object.assign(new http.Agent({ keepAlive: true, maxSockets: 1 }), {
    createConnection: () => socket,
  });
  for (let i = 0; i < 3; i++) {
    const [response] = await once(http.get({ agent }), 'response');
    assert.equal(await text(response), `127.0.0.1:${socket.localPort}`);
  }
});

test(
  'carries HTTPS',
  async (context) => {
    const socket = await connectTo(context, https.createServer(certificates().server, tellPeer));
    const expected = `127.0.0.1:${socket.localPort}`;
    const [response] = await once(https.get({ createConnection: () => secure(socket) }), 'response');
    assert.equal(await text(response), expected);
  },
  { skip: unlessOpenssl },
);

for (const encrypted of [false, true]) {
  test(
    `carries HTTP/2 ${encrypted ? 'over TLS' : 'in the clear'}`,
    async (context) => {
      const server = encrypted
        ? http2.createSecureServer(certificates().server, tellPeer)
        : http2.createServer(tellPeer);
      const socket = await connectTo(context, server);
      const expected = `127.0.0.1:${socket.localPort}`;
      const createConnection = () => (encrypted ? secure(socket, { ALPNProtocols: ['h2'] }) : socket);
      const session = http2.connect(`${encrypted ? 'https' : 'http'}://localhost`, { createConnection });
      assert.deepEqual(await Promise.all([text(session.request()), text(session.request())]), [
        expected,
        expected,
      ]);
      await new Promise((resolve) => session.close(resolve));
    },
    { skip: encrypted && unlessOpenssl },
  );
}

test('carries a WebSocket of ws', async (context) => {
  const server = http.createServer();
  new WebSocketServer({ server }).on('connection', (each) => each.on('message', (data) => each.send(data)));
  const socket = await connectTo(context, server);
  const client = new WebSocket('ws://localhost', { createConnection: () => socket });
  await once(client, 'open');
  client.send(pattern(TOO_MUCH));
  assert.ok((await once(client, 'message'))[0].equals(pattern(TOO_MUCH)));
  client.close(1000);
  assert.equal((await once(client, 'close'))[0], 1000);
});

test('refuses while writes are pending, and loses none', async (context) => {
  const [peer, stream] = await tcpPair(context);
  stream.sendBufferSize = 65_536;
  const write = stream.write(pattern(TOO_MUCH));
  assert.throws(() => stream.toSocket(), { code: 'EBUSY', message: /flush/ });
  const [received] = await Promise.all([peer.readToEnd(), write.then(() => socketOf(context, stream).end())]);
  assert.ok(received.equals(pattern(TOO_MUCH)));
});

test('does not pass a reset on as an end', async (context) => {
  const [peer, stream] = await tcpPair(context);
  peer.reset();
  await assert.rejects(stream.read(), { code: 'ECONNRESET' });
  assert.throws(() => stream.toSocket(), { code: 'ECONNRESET' });
});

test('leaves a borrowed descriptor to its owner, and leaks none', async (context) => {
  const [peer, owner] = await tcpPair(context);
  const before = census();
  const copy = Fd.borrow(owner.fd).dup();
  const socket = socketOf(context, TcpStream.fromFd(copy.fd));
  await once(socket.destroy(), 'close');
  copy.write('open');
  copy.close();
  assert.equal(String(await peer.read()), 'open');
  assertNoLeak(before);
});

test("keeps the stream's unref", async (context) => {
  const [refed, unrefed] = await tcpPair(context);
  const held = () => process.getActiveResourcesInfo().filter((name) => name === 'TCPSocketWrap').length;
  const before = held();
  socketOf(context, unrefed.unref());
  assert.equal(held(), before);
  socketOf(context, refed);
  assert.equal(held(), before + 1);
});

test.run();
