import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import http from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as turn } from 'node:timers/promises';
import tls from 'node:tls';
import { createGunzip, createGzip, gunzipSync } from 'node:zlib';
import { pipe, TcpListener, TcpStream } from '@edgewise/evented';
import { suite } from '../harness/suite.ts';
import { readOutcome, tcpPair } from './connection-fixtures.ts';
import { collect, pattern, socketPair, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('toNode and toWeb');

/** Hands each connection of a new listener to one of Node's servers. */
async function serve({ use }, server) {
  const listener = use(await TcpListener.bind({ port: 0 }));
  const accepted = [];
  (async () => {
    for await (const stream of listener) {
      accepted.push(use(stream));
      server.emit('connection', stream.toNode());
    }
  })();
  const connect = async () => use(await TcpStream.connect(listener.localAddress));
  return { port: listener.localAddress.port, accepted, connect };
}

// Unlike events.once, this does not reject on an error.
const closing = (emitter) => new Promise((resolve) => emitter.once('close', resolve));

test('pipeline runs through gzip and pipes, and closes them', async ({ use }) => {
  const data = randomBytes(300_000);
  const ends = [...pipe(), ...pipe()].map(use);
  const [zipped, zipping, plain, unzipping] = ends;
  const [all] = await Promise.all([
    plain.readToEnd(),
    pipeline(Readable.from([data]), createGzip(), zipping.toNode()),
    pipeline(zipped.toNode(), createGunzip(), unzipping.toNode()),
  ]);
  assert.ok(all.equals(data));
  assert.ok([zipped, zipping, unzipping].every(({ closed }) => closed));
});

test('a Node stream has back-pressure both ways', async (context) => {
  const [near, far] = socketPair(context);
  const [writing, reading] = [near.toNode(), far.toNode()];
  const data = pattern(TOO_MUCH);
  for (let at = 0; at < data.length; at += 1024) writing.write(data.subarray(at, at + 1024));
  writing.end();
  await once(reading, 'readable');
  for (let i = 0; i < 20; i++) await turn();
  assert.ok(reading.readableLength <= 512 * 1024);
  assert.ok(writing.writableLength > 0);
  assert.ok(Buffer.concat(await collect(reading)).equals(data));
});

test('a Node stream can reply after the end, and closes after both ends', async (context) => {
  const [near, far] = socketPair(context);
  const duplex = near.toNode().resume();
  await Promise.all([once(duplex, 'end'), far.end('question')]);
  await turn();
  await once(duplex.end('answer'), 'close');
  assert.equal(String(await far.readToEnd()), 'answer');
  assert.equal(near.closed, true);
});

test('destroying a Node stream closes at once, with operations pending', async (context) => {
  const [near] = socketPair(context);
  const duplex = near.toNode().resume();
  const errors = [];
  duplex.on('error', (error) => errors.push(error));
  const written = new Promise((resolve) => duplex.write(Buffer.alloc(TOO_MUCH), resolve));
  await turn();
  duplex.destroy();
  assert.equal(near.closed, true);
  assert.ok((await written) instanceof Error);
  await turn();
  assert.deepEqual(errors, []);
});

test('neither a reset nor closing looks like the end of a Node stream', async (context) => {
  const listener = context.use(await TcpListener.bind({ port: 0 }));
  const client = context.use(await TcpStream.connect(listener.localAddress));
  (await listener.accept()).reset();
  await assert.rejects(collect(client.toNode()), { code: 'ECONNRESET' });

  const [near] = socketPair(context);
  const reading = collect(near.toNode());
  near.close();
  await assert.rejects(reading, { code: 'ERR_STREAM_PREMATURE_CLOSE' });
});

test('node:tls runs over a TCP stream at both ends', async (context) => {
  // A shared key needs no certificate.
  const psk = randomBytes(32);
  const suites = { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2' };
  const server = tls.createServer({ ...suites, pskCallback: () => psk }, (socket) => socket.pipe(socket));
  const secured = once(server, 'secureConnection').then(([socket]) => closing(socket));
  const { connect, accepted } = await serve(context, server);
  const stream = await connect();
  const client = tls.connect({
    ...suites,
    socket: stream.toNode(),
    pskCallback: () => ({ psk, identity: 'test' }),
    checkServerIdentity: () => undefined,
  });
  const closed = closing(client);
  const data = pattern(TOO_MUCH);
  assert.ok(Buffer.concat(await collect(client.end(data))).equals(data));
  await Promise.all([closed, secured]);
  assert.deepEqual([stream.closed, accepted[0].closed], [true, true]);
});

test('a node:http server answers fetch over a listener', async (context) => {
  const server = http.createServer((request, response) => {
    response.setHeader('peer', request.socket.remoteAddress);
    request.pipe(response);
  });
  const { port } = await serve(context, server);
  for (const body of [Buffer.from('small'), pattern(TOO_MUCH)]) {
    const response = await fetch(`http://127.0.0.1:${port}/`, { method: 'POST', body });
    assert.equal(response.headers.get('peer'), '127.0.0.1');
    assert.ok(body.equals(Buffer.from(await response.arrayBuffer())));
  }
});

/** Writes pieces that fill the message's buffer only in pairs, each pair's second while the first is on its way. */
async function writeInPairs(message) {
  const piece = pattern(Math.ceil(0.6 * message.writableHighWaterMark));
  for (let i = 0; i < 4; i++) {
    if (!message.write(piece)) await once(message, 'drain');
    const room = await new Promise((resolve) =>
      process.nextTick(() => {
        message.cork();
        resolve(message.write(piece));
      }),
    );
    const drained = room || once(message, 'drain');
    await turn();
    message.uncork();
    await drained;
  }
  message.end();
  return Buffer.concat(Array(8).fill(piece));
}

test('a node:http request and response drain, though the stream was never full', async (context) => {
  const server = http.createServer();
  const stream = await (await serve(context, server)).connect();
  const outgoing = http.request({ method: 'POST', createConnection: () => stream.toNode() });
  const [asked, answered] = [once(server, 'request'), once(outgoing, 'response')];
  await once(outgoing, 'socket');
  const sent = writeInPairs(outgoing);
  const [request, response] = await asked;
  assert.ok(Buffer.concat(await collect(request)).equals(await sent));
  const returned = writeInPairs(response);
  const [incoming] = await answered;
  assert.ok(Buffer.concat(await collect(incoming)).equals(await returned));
});

test('a node:http server closes what it is done with, whatever the client does', async (context) => {
  const server = http.createServer((request, response) => request.url === '/hang' || response.end('hi'));
  const { connect, accepted } = await serve(context, server);
  async function exchange(request, method) {
    const closed = once(server, 'connection').then(([socket]) => closing(socket));
    const client = await connect();
    await client[method](request);
    await closed;
    assert.equal(accepted.at(-1).closed, true);
    return String(await client.readToEnd());
  }
  assert.match(await exchange('GET / HTTP/1.0\r\n\r\n', 'write'), /200 OK.*hi$/s);
  assert.match(await exchange('GET / HTTP/1.1\r\nHost: a\r\n\r\n', 'end'), /200 OK.*hi$/s);
  assert.equal(await exchange('GET /hang HTTP/1.1\r\nHost: a\r\n\r\n', 'end'), '');
  assert.match(await exchange('nonsense\r\n\r\n', 'write'), /400 Bad Request/);
  server.timeout = 5;
  assert.equal(await exchange('', 'write'), '');
});

test('Web streams run through gzip and pipes, and close them', async ({ use }) => {
  const data = randomBytes(300_000);
  const [source, feeding, target, sink] = [...pipe(), ...pipe()].map(use);
  const [zipped] = await Promise.all([
    new Response(target.toWeb().readable).arrayBuffer(),
    source.toWeb().readable.pipeThrough(new CompressionStream('gzip')).pipeTo(sink.toWeb().writable),
    feeding.end(data),
  ]);
  assert.ok(gunzipSync(zipped).equals(data));
  assert.ok([source, target, sink].every(({ closed }) => closed));
});

test('Web streams have back-pressure both ways, and half-close', async (context) => {
  const [near, far] = socketPair(context);
  const [ours, theirs] = [near.toWeb(), far.toWeb()];
  const writer = ours.writable.getWriter();
  const sent = Promise.all([writer.write(pattern(TOO_MUCH)), writer.close()]);
  await turn();
  await assert.rejects(near.flush({ timeout: 5 }), { code: 'ETIMEDOUT' });
  assert.ok(writer.desiredSize <= 0);
  assert.ok(Buffer.concat(await collect(theirs.readable)).equals(pattern(TOO_MUCH)));
  await sent;
  await ReadableStream.from(['reply']).pipeTo(theirs.writable);
  assert.equal(await new Response(ours.readable).text(), 'reply');
  assert.deepEqual([near.closed, far.closed], [true, true]);
});

test('cancelling a Web stream consumes nothing, and aborting does not wait for a blocked write', async (context) => {
  const [near, far] = socketPair(context);
  const { readable, writable } = near.toWeb();
  const reader = readable.getReader();
  const pending = reader.read();
  await turn();
  await reader.cancel();
  assert.equal((await pending).done, true);
  await far.write('kept');
  assert.equal(String(await near.read()), 'kept');

  const writer = writable.getWriter();
  const blocked = assert.rejects(writer.write(Buffer.alloc(TOO_MUCH)), { code: 'EBADF' });
  await turn();
  await Promise.allSettled([writer.abort()]);
  await blocked;
  assert.equal(near.closed, true);
});

test('a failed write errors a Web stream', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  await reader.toWeb().readable.cancel();
  await assert.rejects(writer.toWeb().writable.getWriter().write('a'), { code: 'EPIPE' });
  assert.equal(writer.closed, true);
});

test('toNode tells its addresses and its readyState as a net.Socket does', async (context) => {
  const pair = await tcpPair(context);
  const { port } = pair[0].localAddress;
  const [near, far] = pair.map((stream) => stream.toNode());
  const { localAddress, localPort, localFamily, readyState } = near;
  assert.deepEqual(
    [localAddress, localPort, localFamily, far.remotePort, readyState],
    ['127.0.0.1', port, 'IPv4', port, 'open'],
  );
  await Promise.all([once(near.end(), 'finish'), once(far.resume(), 'end')]);
  assert.deepEqual([near.readyState, far.readyState], ['readOnly', 'writeOnly']);
  near.destroySoon();
  assert.deepEqual([near.readyState, pair[0].closed], ['closed', true]);
});

test("toNode's setTimeout(0) takes its listener off, and a timeout outlasts the stream under it", async (context) => {
  const [stream] = socketPair(context);
  const socket = stream.toNode();
  socket.setTimeout(1, assert.fail).setTimeout(0, assert.fail).setTimeout(1);
  assert.equal(socket.listenerCount('timeout'), 0);
  stream.close();
  await once(socket, 'timeout');
});

test('toWeb gives its peer a reset, and no end, when what is piped to it fails', async (context) => {
  const [stream, peer] = await tcpPair(context);
  const chunks = ['half'];
  const pull = (controller) => controller.enqueue(chunks.pop() ?? assert.fail('no more'));
  const source = new ReadableStream({ pull }, { highWaterMark: 0 });
  await assert.rejects(source.pipeTo(stream.toWeb().writable), /no more/);
  assert.deepEqual(await readOutcome(peer), [4, 'ECONNRESET']);
});

test.run();
