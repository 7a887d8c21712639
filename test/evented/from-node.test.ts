import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { PassThrough, Readable, Writable } from 'node:stream';
import { setImmediate as turn } from 'node:timers/promises';
import tls from 'node:tls';
import { createGunzip, createGzip, gunzipSync, gzipSync } from 'node:zlib';
import { ByteStream, jsonLines, lines, TcpListener, tunnel } from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import { startScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import {
  certificates,
  listen,
  nodePair,
  readOutcome,
  tcpPair,
  unlessOpenssl,
} from './connection-fixtures.ts';
import { streamContracts } from './socket-fixtures.ts';
import { collect, pattern, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('fromNode');
const { fromNode } = ByteStream;

function startChild({ defer }, source) {
  const child = spawn(process.execPath, ['-e', source]);
  defer(() => child.kill('SIGKILL'));
  return child;
}

streamContracts(test, 'a PassThrough', ({ use }) => {
  const stream = use(fromNode(new PassThrough()));
  return [stream, stream];
});

test('talks to a child in frames, and gives it the end of input', async (context) => {
  const child = startChild(context, 'process.stdin.pipe(process.stdout); console.error("started")');
  const [input, output, errors] = [child.stdin, child.stdout, child.stderr].map((each) =>
    context.use(fromNode(each)),
  );
  const values = Array.from({ length: 20_000 }, (_, id) => ({ id }));
  const sender = input.framed(jsonLines());
  const [echoed] = await Promise.all([
    collect(output.framed(jsonLines())),
    sender.sendAll(values).then(() => sender.end()),
  ]);
  assert.deepEqual(echoed, values);
  assert.deepEqual(await collect(errors.framed(lines())), ['started']);
});

test('keeps the output of a child that has exited, and fails a write to it', async (context) => {
  const child = startChild(context, 'console.log("last words")');
  const [input, output] = [child.stdin, child.stdout].map((each) => context.use(fromNode(each)));
  await once(child, 'exit');
  await turn();
  assert.equal(String(await output.readToEnd()), 'last words\n');
  await assert.rejects(input.write('x'), { code: 'EPIPE' });
});

test('compresses and decompresses with zlib', async ({ use }) => {
  const [gzip, gunzip] = [createGzip(), createGunzip()].map((each) => use(fromNode(each)));
  const data = pattern(TOO_MUCH);
  const [result] = await Promise.all([
    gunzip.readToEnd(),
    gunzip.sendAll(gzip).then(() => gunzip.end()),
    gzip.end(data),
  ]);
  assert.ok(result.equals(data));
});

test('reports truncated gzip as an error, after the bytes before it', async ({ use }) => {
  const gunzip = createGunzip();
  const stream = use(fromNode(gunzip));
  gunzip.end(gzipSync('partial').subarray(0, -4));
  assert.equal(String(await stream.readExact(7)), 'partial');
  await assert.rejects(stream.read(), { code: 'Z_BUF_ERROR' });
  await assert.rejects(stream.read(), { code: 'Z_BUF_ERROR' });
});

test('leaves the output of a Transform to where it is piped, also on closing', async (context) => {
  const path = join(temporaryFolder(context), 'log.gz');
  const gzip = createGzip();
  const stream = fromNode(gzip);
  const written = once(gzip.pipe(createWriteStream(path)), 'close');
  await stream.end(pattern(TOO_MUCH));
  stream.close();
  await written;
  assert.ok(gunzipSync(readFileSync(path)).equals(pattern(TOO_MUCH)));
});

test('copies a file, which is whole once end() resolves', async (context) => {
  const [from, to] = ['from', 'to'].map((name) => join(temporaryFolder(context), name));
  writeFileSync(from, pattern(TOO_MUCH));
  const file = createWriteStream(to);
  const [reader, writer] = [createReadStream(from), file].map((each) => context.use(fromNode(each)));
  await writer.sendAll(reader);
  await writer.end();
  assert.ok(file.closed);
  assert.ok(readFileSync(to).equals(pattern(TOO_MUCH)));
  await assert.rejects(reader.write('x'), { code: 'EBADF' });
  await assert.rejects(writer.read(), { code: 'EBADF' });
});

test('reports a file that cannot be opened', async (context) => {
  const path = join(temporaryFolder(context), 'missing', 'file');
  await assert.rejects(context.use(fromNode(createReadStream(path))).read(), { code: 'ENOENT' });
  await assert.rejects(context.use(fromNode(createWriteStream(path))).write('x'), { code: 'ENOENT' });
  await assert.rejects(context.use(fromNode(createWriteStream(path))).end(), { code: 'ENOENT' });
});

test('leaves a net.Socket open for writing at the end of input', async (context) => {
  const [socket, peer] = await nodePair(context);
  const stream = context.use(fromNode(socket));
  await peer.end('question');
  assert.equal(String(await stream.readToEnd()), 'question');
  await turn();
  const [answer] = await Promise.all([peer.readToEnd(), stream.end(pattern(TOO_MUCH))]);
  assert.ok(answer.equals(pattern(TOO_MUCH)));
});

test("reports a net.Socket's reset to a read and to a stalled write", async (context) => {
  const [socket, peer] = await nodePair(context);
  const stream = context.use(fromNode(socket));
  const pending = [stream.read(), stream.write(Buffer.alloc(16 * TOO_MUCH))];
  await assert.rejects(stream.flush({ timeout: 20 }), { code: 'ETIMEDOUT' });
  peer.reset();
  await Promise.all(pending.map((each) => assert.rejects(each, { code: /ECONNRESET|EPIPE/ })));
});

test('closing a net.Socket with input unread keeps what end() wrote', async (context) => {
  const [socket, peer] = await nodePair(context);
  const stream = fromNode(socket);
  const asking = peer.end(Buffer.alloc(TOO_MUCH));
  await stream.read();
  const closed = once(socket, 'close');
  const answering = stream.end(pattern(TOO_MUCH)).then(() => stream.close());
  const [answer] = await Promise.all([peer.readToEnd(), answering, asking, closed]);
  assert.ok(answer.equals(pattern(TOO_MUCH)));
});

test('reads an HTTP request and writes its response', async (context) => {
  const server = createServer(async (incoming, outgoing) => {
    const [body, reply] = [incoming, outgoing].map((each) => context.use(fromNode(each)));
    await reply.end(await body.readToEnd());
  });
  const call = request({
    host: '127.0.0.1',
    port: await listen(context, server),
    method: 'POST',
    agent: false,
  });
  const body = fromNode(call);
  const sent = body.end(pattern(TOO_MUCH)).then(() => body.close());
  const [[response]] = await Promise.all([once(call, 'response'), sent]);
  assert.ok((await context.use(fromNode(response)).readToEnd()).equals(pattern(TOO_MUCH)));
});

test('reads no faster than it is read', async ({ use }) => {
  let made = 0;
  const read = () => source.push(Buffer.alloc(1024, ++made));
  const source = new Readable({ read, highWaterMark: 4096 });
  await use(fromNode(source)).read();
  for (let i = 0; i < 10; i++) await turn();
  assert.ok(made <= 12, `${made} chunks`);
});

test('resolves a write and an end only when the Node stream has done them', async ({ use }) => {
  const callbacks = [];
  const sink = new Writable({
    write: (_, __, done) => callbacks.push(done),
    final: (done) => callbacks.push(done),
  });
  const stream = use(fromNode(sink));
  const writes = [stream.write('a'), stream.write('b')];
  const ending = stream.end();
  for (const write of writes) {
    await assert.rejects(stream.flush({ timeout: 1 }), { code: 'ETIMEDOUT' });
    assert.equal(sink.writableLength, 1);
    callbacks.shift()();
    await write;
  }
  await assert.rejects(stream.flush({ timeout: 1 }), { code: 'ETIMEDOUT' });
  callbacks.shift()(new Error('disk full'));
  await assert.rejects(ending, /disk full/);
});

for (const [cause, error, expected] of [
  ['an error', new Error('broken'), /broken/],
  ['a premature close', undefined, { code: 'ERR_STREAM_PREMATURE_CLOSE' }],
  ['EAGAIN', Object.assign(new Error('again'), { code: 'EAGAIN' }), /again/],
]) {
  test(`never takes ${cause} for the end, even from before it was wrapped`, async ({ use }) => {
    const source = new Readable({ read() {} });
    const stream = use(fromNode(source));
    source.push('before');
    source.destroy(error);
    await assert.rejects(stream.readToEnd(), expected);
    assert.equal(String(await stream.read()), 'before');
    await assert.rejects(use(fromNode(source)).read(), expected);
  });
}

test('fails a write that the Node stream was destroyed under', async ({ use }) => {
  const sink = new Writable({ write() {} });
  const write = use(fromNode(sink)).write('x');
  sink.destroy();
  await assert.rejects(write, { code: 'EPIPE' });
});

test('takes empty chunks, an encoding, and a stream that has ended', async ({ use }) => {
  const source = Readable.from(['é', Buffer.alloc(0), 'z'], { objectMode: false }).setEncoding('hex');
  assert.equal(String(await use(fromNode(source)).readToEnd()), 'éz');
  assert.equal(await use(fromNode(source)).read(), null);
});

test('refuses object mode and other wrong arguments, and takes nothing', async () => {
  const objects = Readable.from([1, 2]);
  assert.throws(() => fromNode(objects), { name: 'TypeError', message: /object mode/ });
  assert.deepEqual(await collect(objects), [1, 2]);
  assert.throws(() => fromNode(new PassThrough({ writableObjectMode: true })), /object mode/);
  for (const wrong of [undefined, null, 'text', {}, new ReadableStream()])
    assert.throws(() => fromNode(wrong), { name: 'TypeError', message: /"stream"/ });
  const bytes = new PassThrough();
  assert.throws(() => fromNode(bytes, { queueLimit: 0 }), RangeError);
  assert.equal(bytes.destroyed, false);
});

test('destroys the Node stream on closing', () => {
  const stream = new PassThrough();
  fromNode(stream).close();
  assert.ok(stream.destroyed);
});

test('keeps the process alive exactly while it is waited on', async (context) => {
  const source = `
    import { ByteStream } from '@edgewise/evented';
    console.log(String(await ByteStream.fromNode(process.stdin).read()));`;
  const { child, finished } = startScript(context, source);
  child.stdin.write('still open');
  assert.deepEqual(await finished, { code: 0, signal: null, stdout: 'still open\n', stderr: '' });
});

test('await using ends what was written to, also through a codec', async (context) => {
  const path = join(temporaryFolder(context), 'log.gz');
  const gzip = createGzip();
  const written = once(gzip.pipe(createWriteStream(path)), 'close');
  const log = fromNode(gzip).framed(lines());
  await log.send('kept');
  await log[Symbol.asyncDispose]();
  assert.ok(gzip.writableFinished);
  await written;
  assert.equal(String(gunzipSync(readFileSync(path))), 'kept\n');
});

test('await using reports an end that fails, and gives up on one that stalls', async () => {
  const [failing, stalled] = [(done) => done(new Error('disk full')), () => {}].map((final) =>
    fromNode(new Writable({ write: (_chunk, _encoding, done) => done(), final })),
  );
  stalled.disposeTimeout = 8;
  await Promise.all([failing.write('a'), stalled.write('a')]);
  await assert.rejects(failing[Symbol.asyncDispose](), /disk full/);
  await stalled[Symbol.asyncDispose]();
  assert.ok(failing.closed && stalled.closed);
});

test('a socket that is reset gives what had arrived and then the reset, whichever call meets it', async (context) => {
  for (const writeFirst of [false, true]) {
    const [socket, peer] = await nodePair(context);
    const stream = context.use(fromNode(socket));
    await peer.write('last words');
    peer.reset();
    if (writeFirst) await assert.rejects(stream.write('late'), { code: /EPIPE|ECONNRESET/ });
    await assert.rejects(stream.readToEnd(), { code: 'ECONNRESET' });
    assert.equal(String(await stream.read()), 'last words');
  }
});

test('a tunnel hears of the reset of a socket that has read its end', async (context) => {
  const [socket, peer] = await nodePair(context);
  const [back, backend] = await tcpPair(context);
  const running = tunnel(context.use(fromNode(socket)), back);
  await peer.end('request');
  await backend.readToEnd();
  peer.reset();
  await assert.rejects(running, { code: /EPIPE|ECONNRESET/ });
});

test('a tunnel hears of the reset of a socket that was still connecting when it began', async (context) => {
  const listener = context.use(await TcpListener.bind());
  const [back, backend] = await tcpPair(context);
  const running = tunnel(context.use(fromNode(connect(listener.localAddress.port, '127.0.0.1'))), back);
  const peer = context.use(await listener.accept());
  await peer.end('request');
  await backend.readToEnd();
  peer.reset();
  await assert.rejects(running, { code: /EPIPE|ECONNRESET/ });
});

test('refuses a write after the Node stream was ended, and keeps its input', async ({ use }) => {
  const through = new PassThrough();
  const stream = use(fromNode(through));
  through.end('kept');
  await assert.rejects(stream.write('late'), { code: 'EPIPE' });
  assert.equal(String(await stream.readToEnd()), 'kept');
});

/** A TLS socket of Node that runs on a stream, and so has no descriptor, and the stream at its other end. */
async function withoutDescriptor(context) {
  const { ca, server } = certificates();
  const [near, far] = await tcpPair(context);
  const socket = tls.connect({ socket: near.toNode(), ca });
  const [peer] = await Promise.all([TlsStream.accept(far, server), once(socket, 'secureConnect')]);
  return { socket, stream: context.use(fromNode(socket)), peer: context.use(peer) };
}

test(
  'a socket with no descriptor lets its peer finish sending after the close',
  async (context) => {
    const { socket, stream, peer } = await withoutDescriptor(context);
    const closed = once(socket, 'close');
    await stream.end('reply');
    stream.close();
    assert.equal(socket.destroyed, false);
    await peer.end(Buffer.alloc(TOO_MUCH));
    assert.equal(String(await peer.readToEnd()), 'reply');
    await closed;
  },
  { skip: unlessOpenssl },
);

test(
  'a tunnel that fails delivers its last bytes to a socket with no descriptor, and destroys it',
  async (context) => {
    const { socket, stream, peer } = await withoutDescriptor(context);
    const [back, backend] = await tcpPair(context);
    const failed = assert.rejects(tunnel(stream, back), { code: 'ECONNRESET' });
    await backend.write('a part');
    await peer.peek();
    backend.reset();
    await failed;
    assert.ok(socket.destroyed);
    assert.equal((await readOutcome(peer))[0], 6);
  },
  { skip: unlessOpenssl },
);

test.run();
