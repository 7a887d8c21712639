import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { createServer, get } from 'node:http';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import {
  END,
  jsonLines,
  lines,
  pipe,
  serve,
  statsOf,
  TcpListener,
  TcpStream,
  UnixStream,
} from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import { startScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { certificates, readOutcome, tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { ownSource } from './join-fixtures.ts';
import { unlessLinux } from './socket-fixtures.ts';

const test = suite('serve');

async function started({ use, defer }, handler, options = {}) {
  const listener = use(await TcpListener.bind({ port: 0 }));
  const controller = new AbortController();
  const { signal } = controller;
  const errors = [];
  const onError = (error, stream) => errors.push([error.code ?? error.message, stream.closed]);
  const served = serve(listener, handler, { signal, onError, ...options });
  const stop = () => {
    controller.abort();
    return served;
  };
  defer(stop);
  const connect = async () => use(await TcpStream.connect(listener.localAddress));
  return { listener, signal, errors, served, stop, connect };
}

const text = async (read) => String(await read);

test('flushes and closes each stream when its handler is done', async (context) => {
  const reply = Buffer.alloc(8 * 1024 * 1024, 'edgewise');
  const { connect, errors } = await started(context, (stream) => void stream.write(reply));
  assert.ok((await (await connect()).readToEnd()).equals(reply));
  assert.deepEqual(errors, []);
});

test("a handler's error ends only its connection", async (context) => {
  let count = 0;
  const { connect, errors } = await started(context, (stream) => {
    if (count++ === 0) throw new Error('at once');
    return stream.sendAll(stream);
  });
  assert.equal(await (await connect()).read(), null);
  const [rude, polite] = [await connect(), await connect()];
  await rude.write('x');
  await rude.read();
  rude.reset();
  await polite.end('still here');
  assert.equal(await text(polite.readToEnd()), 'still here');
  assert.deepEqual(errors, [
    ['at once', false],
    ['ECONNRESET', false],
  ]);
});

test('runs no more handlers than its concurrency', async (context) => {
  const greet = async (stream, signal) => {
    await stream.write('hello');
    await stream.read({ signal });
  };
  const { connect } = await started(context, greet, { concurrency: 2 });
  const clients = [await connect(), await connect(), await connect()];
  for (const client of clients.slice(0, 2)) await client.read();
  await assert.rejects(clients[2].read({ timeout: 20 }), { code: 'ETIMEDOUT' });
  clients[0].close();
  assert.equal(await text(clients[2].read()), 'hello');
});

test('on stopping closes the listener at once, and lets handlers say goodbye', async (context) => {
  const handler = async (stream, signal) => {
    await stream.write('hello');
    try {
      await Promise.all([sleep(60_000, undefined, { signal }), stream.read({ signal })]);
    } finally {
      await turn();
      await stream.write('goodbye');
    }
  };
  const { connect, stop, listener, errors, signal } = await started(context, handler, { grace: Infinity });
  const client = await connect();
  await client.read();
  const stopped = stop();
  assert.equal(listener.closed, true);
  await stopped;
  assert.equal(await text(client.readToEnd()), 'goodbye');
  assert.deepEqual([errors, getEventListeners(signal, 'abort')], [[], []]);
});

test('after the grace closes what is left, whatever its handler waits for', async (context) => {
  const waits = [
    (stream) => stream.read(),
    (stream) => stream.write(Buffer.alloc(32 << 20)),
    () => new Promise(() => {}),
  ];
  const streams = [];
  let finished = 0;
  const handler = async (stream) => {
    await stream.write('hello');
    await waits[streams.push(stream) - 1](stream).finally(() => finished++);
  };
  const { connect, stop, errors } = await started(context, handler, { grace: 10, concurrency: 3 });
  for (const _ of waits) await (await connect()).readExact(5);
  await turn();
  await stop();
  assert.deepEqual([streams.map(({ closed }) => closed), finished, errors], [[true, true, true], 2, []]);
});

test('after the grace resets a reply that is incomplete, and not one that was ended', async (context) => {
  const reply = Buffer.alloc(500_000);
  const steps = [(stream) => stream.write('half'), (stream) => stream.end(reply), (stream) => stream.read()];
  let done = 0;
  const handler = async (stream) => {
    await steps.shift()(stream);
    done++;
    await new Promise(() => {});
  };
  const { connect, stop } = await started(context, handler, { grace: 0 });
  const clients = [await connect(), await connect(), await connect()];
  await clients[2].write('a request');
  while (done < 3) await turn();
  await stop();
  const outcomes = await Promise.all(clients.map(readOutcome));
  assert.deepEqual(
    outcomes.map(([, ending]) => ending),
    ['ECONNRESET', 'end', 'ECONNRESET'],
  );
  assert.equal(outcomes[1][0], reply.length);
});

test('resets a connection whose handler ends with a write that never began', async (context) => {
  const handler = async (stream) => {
    const first = stream.write(Buffer.alloc(8 << 20));
    stream.queueLimit = 1;
    await Promise.all([first, stream.write('the rest')]);
  };
  const { connect, errors } = await started(context, handler);
  const client = await connect();
  while (errors.length === 0) await sleep(2);
  assert.equal((await readOutcome(client))[1], 'ECONNRESET');
});

const PART = 'x'.repeat(499_999);

async function* failingRows() {
  yield PART;
  throw new Error('the database has gone');
}

function writeToBrokenPipe({ use }) {
  const [reader, writer] = pipe().map(use);
  reader.close();
  return writer.write('lost');
}

for (const [name, valuesOf] of [
  ['bytes', (origin) => origin],
  ['lines', (origin) => origin.framed(lines())],
]) {
  test(`resets a connection whose handler fails to write elsewhere while it passes on ${name}`, async (context) => {
    const { connect } = await started(context, async (stream) => {
      await stream.write('half');
      await Promise.all([stream.sendAll(valuesOf(pipe().map(context.use)[0])), writeToBrokenPipe(context)]);
    });
    assert.equal((await readOutcome(await connect()))[1], 'ECONNRESET');
  });
}

/** Each sends `PART` and one byte more, and then fails. With it stands the ending that its client must see. */
const FAILURES = {
  'a sendAll whose values fail': ['ECONNRESET', (stream) => stream.framed(lines()).sendAll(failingRows())],
  'a copy whose input fails before its first byte': [
    'ECONNRESET',
    async (stream, _signal, context) => {
      const [input, origin] = await tcpPair(context);
      origin.reset();
      await stream.write(`${PART}\n`);
      await stream.sendAll(input);
    },
  ],
  'a copy that the stop cancels': [
    'ECONNRESET',
    async (stream, signal, { use }, stop) => {
      const [reader, writer] = pipe().map(use);
      const copied = stream.sendAll(reader, { signal });
      await writer.write(`${PART}\n`);
      while (statsOf(stream).sent <= PART.length) await sleep(2);
      void stop();
      await copied;
    },
  ],
  'a copy that begins after the stop': [
    'ECONNRESET',
    async (stream, signal, { use }, stop) => {
      await stream.write(`${PART}\n`);
      void stop();
      await stream.sendAll(pipe().map(use)[0], { signal });
    },
  ],
  'a value that the codec refuses': [
    'ECONNRESET',
    (stream) => stream.write(`${PART}\n`).then(() => stream.framed(jsonLines()).send(1n)),
  ],
  'a write that its own signal cancels': [
    'ECONNRESET',
    (stream) =>
      stream.write(`${PART}\n`).then(() => stream.write('!', { signal: AbortSignal.abort('late') })),
  ],
  'a feed that the stop cancels': [
    'end',
    async (stream, signal, context, stop) => {
      await stream.write(`${PART}\n`);
      const fed = stream.sendAll(ownSource(context).receiver, { signal });
      void stop();
      await fed;
    },
  ],
  'a failed write to another stream, and a reply that says so': [
    'end',
    (stream, _signal, context) => writeToBrokenPipe(context).finally(() => stream.write(`${PART}\n`)),
  ],
  'a copy that times out, a reply that says so, and a failed write to another stream': [
    'end',
    async (stream, _signal, context) => {
      const copied = stream.sendAll(pipe().map(context.use)[0], { timeout: 0 });
      await copied.catch(() => stream.write(`${PART}\n`));
      await writeToBrokenPipe(context);
    },
  ],
  'a sendAll whose values fail, and a last word': [
    'end',
    (stream) => stream.sendAll(failingRows()).finally(() => stream.write('!')),
  ],
  'an error of its own': ['end', (stream) => stream.write(`${PART}\n`).then(() => assert.fail())],
};

for (const [name, [ending, fail]] of Object.entries(FAILURES)) {
  test(
    `gives a late reader all that was written, then ${ending}, from a handler that ends with ${name}`,
    async (context) => {
      let stream: TcpStream | undefined;
      const { connect, stop } = await started(context, (accepted, signal) => {
        stream = accepted;
        return fail(accepted, signal, context, stop);
      });
      const client = await connect();
      while (!stream?.closed) await sleep(2);
      assert.deepEqual(await readOutcome(client), [PART.length + 1, ending]);
    },
    { skip: unlessLinux },
  );
}

test(
  'flushes and ends a TlsStream that the handler has made on its connection',
  async (context) => {
    const { ca, server: identity } = certificates();
    const reply = Buffer.alloc(8 << 20);
    const handler = async (connection) => void (await TlsStream.accept(connection, identity)).write(reply);
    const { connect, errors } = await started(context, handler);
    const client = context.use(await TlsStream.upgrade(await connect(), { ca }));
    assert.deepEqual([await readOutcome(client), errors], [[reply.length, 'end'], []]);
  },
  { skip: unlessOpenssl },
);

test('gives each handler its own signal, which a stop leaves alone once the handler is done', async (context) => {
  const signals = [];
  const { connect, stop } = await started(context, async (stream, signal) => {
    signals.push(AbortSignal.any([signal]));
    await stream.write('hello');
    await stream.read({ signal });
  });
  const first = await connect();
  await Promise.all([first.end(), first.readToEnd()]);
  await (await connect()).read();
  await stop();
  assert.deepEqual(
    signals.map(({ aborted }) => aborted),
    [false, true],
  );
});

test('when other code closes the listener, waits for the running handlers', async (context) => {
  const { connect, listener, served } = await started(
    context,
    (stream, signal) => stream.sendAll(stream, { signal }),
    { grace: 0 },
  );
  const client = await connect();
  await client.write('x');
  await client.read();
  listener.close();
  assert.equal(await Promise.race([served, sleep(20, 'running')]), 'running');
  await client.end('y');
  assert.equal(await text(client.readToEnd()), 'y');
  await served;
});

test("takes a user's own receiver of connections, and rejects if that fails", async (context) => {
  const source = ownSource(context);
  const events = [];
  const connection = { close: () => events.push('closed') };
  const handler = (_, signal) =>
    new Promise((resolve) => signal.addEventListener('abort', () => resolve(events.push('aborted'))));
  source.put(connection, new Error('cannot accept'), END);
  await assert.rejects(serve(source.receiver, handler), /cannot accept/);
  assert.deepEqual(events, ['aborted', 'closed']);
});

test("carries Node's HTTP server", async (context) => {
  const http = createServer((_, response) => response.end('over serve'));
  const { listener } = await started(context, (stream) => {
    const socket = stream.toNode();
    http.emit('connection', socket);
    return new Promise((resolve) => socket.on('close', resolve));
  });
  const { host, port } = listener.localAddress;
  const response = await new Promise((resolve) => get({ host, port, agent: false }, resolve));
  assert.equal(String(await response.toArray()), 'over serve');
});

test("prints a peer's failure in one line and a handler's with its stack, and exits after the grace of a handler that never ends", async (context) => {
  const { code, stdout, stderr } = await startScript(
    context,
    `import { serve, TcpListener, TcpStream } from '@edgewise/evented';
    const listener = await TcpListener.bind({ port: 0 });
    const stop = new AbortController();
    let count = 0;
    const handlers = [
      (stream) => stream.receive(),
      () => Promise.reject(new Error('a fault')),
      () => new Promise(() => stop.abort()),
    ];
    const handler = (stream) => handlers[count++](stream);
    const served = serve(listener, handler, { signal: stop.signal, grace: 20 });
    for (const _ of handlers) {
      const client = await TcpStream.connect(listener.localAddress);
      await client.end();
      await client.read();
    }
    console.log(await served);`,
  ).finished;
  assert.deepEqual([code, stdout], [0, 'undefined\n']);
  const [ofPeer, ofHandler, stack] = stderr.split('\n');
  assert.match(ofPeer, /^A connection from 127.0.0.1:\d+ failed: Error: End of stream/);
  assert.match(ofHandler, /^A connection from 127.0.0.1:\d+ failed: Error: a fault$/);
  assert.match(stack, /^ +at /);
});

test('refuses bad arguments with the listener left open, and stops at once if already aborted', async ({
  use,
}) => {
  const listener = use(await TcpListener.bind({ port: 0 }));
  const handler = () => assert.fail('no connection is due');
  await assert.rejects(serve(Promise.resolve(listener), handler), { name: 'TypeError', message: /listener/ });
  await assert.rejects(serve(listener), { name: 'TypeError', message: /handler/ });
  await assert.rejects(serve(listener, handler, AbortSignal.abort()), { message: /options/ });
  for (const [name, value] of Object.entries({ concurrency: 0, grace: -1, onError: 1, signal: {} })) {
    await assert.rejects(serve(listener, handler, { [name]: value }), { message: new RegExp(name) });
  }
  assert.equal(listener.closed, false);
  await serve(listener, handler, { signal: AbortSignal.abort() });
  assert.equal(listener.closed, true);
});

/** Serves connections of the test's own, and notes the messages of the errors that are reported. */
function serveThese(context, connections, handler, options = {}) {
  const source = ownSource(context);
  const controller = new AbortController();
  const errors = [];
  const onError = ({ message }) => errors.push(message);
  source.put(...connections, END);
  const served = serve(source.receiver, handler, { signal: controller.signal, onError, ...options });
  return { served, errors, stop: () => controller.abort() };
}

test('after the grace resets a framed connection, and reports one that fails to close', async (context) => {
  const [client, stream] = await tcpPair(context);
  const connections = [{ close: () => assert.fail('stuck') }, stream.framed(lines())];
  const handler = (connection) => new Promise(() => connection.send?.('half'));
  const { served, errors, stop } = serveThese(context, connections, handler, { grace: 0 });
  await client.read();
  stop();
  await served;
  assert.deepEqual([await readOutcome(client), errors], [[0, 'ECONNRESET'], ['stuck']]);
});

test('reports a disposal that fails, unless the handler has failed first', async (context) => {
  const connections = [false, true].map((fails) => ({ fails, close: () => assert.fail('flush') }));
  const { served, errors } = serveThese(context, connections, ({ fails }) => assert.ok(!fails, 'handler'));
  await served;
  assert.deepEqual(errors.sort(), ['flush', 'handler']);
});

test("tells the handler of a connection that is accepted as it stops, and does not report Node's AbortError", async (context) => {
  const source = ownSource(context);
  const controller = new AbortController();
  const events = [];
  const listener = source.io.receiver(() => controller.abort() ?? { close: () => events.push('closed') });
  source.put('ready');
  const handler = (_, signal) => sleep(60_000, undefined, { signal });
  await turn();
  await serve(listener, handler, { signal: controller.signal, grace: 1000, onError: (e) => events.push(e) });
  assert.deepEqual(events, ['closed']);
});

test('names an IPv6 peer in brackets, and no peer where there is none to tell', async (context) => {
  const { error } = console;
  const headings = [];
  console.error = (_format, heading) => headings.push(heading);
  context.defer(() => Object.assign(console, { error }));
  const [unix] = UnixStream.pair().map(context.use);
  unix.close();
  const connections = [{ peerAddress: { host: '::1', port: 80 }, close() {} }, { close() {} }, unix];
  await serveThese(context, connections, () => assert.fail(), { onError: undefined }).served;
  assert.deepEqual(headings, [
    'A connection from [::1]:80 failed:',
    ...Array(2).fill('A connection failed:'),
  ]);
});

test.run();
