import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { lines, NamedPipe, reactor } from '@edgewise/evented';
import { runScript, startScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { listenerContract, streamContracts } from './socket-fixtures.ts';
import { pattern, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('NamedPipe');
const windows = process.platform === 'win32';
const onUnix = { skip: windows && 'needs Unix' };
const onWindows = { skip: !windows && 'needs Windows' };

const newName = () => `edgewise-${randomUUID().slice(0, 13)}`;

async function pair({ use }) {
  const name = newName();
  const listener = use(await NamedPipe.listen(name));
  return [use(await NamedPipe.connect(name)), use(await listener.accept())];
}

streamContracts(test, 'a client', pair);
streamContracts(test, 'a server', async (context) => (await pair(context)).reverse());

const shared = newName();
listenerContract(test, 'a listener', () => NamedPipe.listen(shared), {
  connect: () => NamedPipe.connect(shared),
});

test('listen can be iterated, accepted from and closed without an await', async ({ use }) => {
  const name = newName();
  const listening = NamedPipe.listen(name);
  const clients = listening[Symbol.asyncIterator]();
  const [first, second, third] = [clients.next(), clients.next(), listening.accept({ timeout: 0 })];
  await assert.rejects(third, { code: 'ETIMEDOUT' });
  await use(await NamedPipe.connect(name)).write('a');
  assert.equal(String(await use((await first).value).read()), 'a');
  const failing = NamedPipe.listen(newName(), { signal: AbortSignal.abort() });
  await assert.rejects(failing[Symbol.asyncIterator]().next(), { name: 'AbortError' });
  await clients.return();
  assert.equal((await second).done, true);
  assert.equal((await listening).closed, false);
  listening.close();
  assert.equal((await listening).closed, true);
});

test('carries a large transfer both ways at once', async (context) => {
  const data = pattern(TOO_MUCH + 1);
  const exchange = async (pipe) => (await Promise.all([pipe.readExact(data.length), pipe.write(data)]))[0];
  for (const received of await Promise.all((await pair(context)).map(exchange)))
    assert.ok(received.equals(data));
});

test('a server disconnects a client and takes the next', async ({ use }) => {
  const name = newName();
  const listener = use(await NamedPipe.listen(name));
  const serving = (async () => {
    for await (const client of listener) {
      const framed = client.framed(lines());
      framed.send((await framed.receive()).toUpperCase());
      await client.disconnect();
      assert.equal(client.closed, true);
      await client.disconnect();
    }
  })();
  for (const word of ['one', 'two', 'three']) {
    const client = use(await NamedPipe.connect(name));
    await client.write(`${word}\n`);
    assert.equal(String(await client.readToEnd()), `${word.toUpperCase()}\n`);
  }
  listener.close();
  await serving;
});

test('disconnect gives up on a client that does not read', async (context) => {
  const [, server] = await pair(context);
  const stuck = assert.rejects(server.write(Buffer.alloc(TOO_MUCH)), { code: 'EBADF' });
  await assert.rejects(server.disconnect({ timeout: -1 }), /RangeError: "timeout"/);
  assert.equal(server.closed, false);
  await assert.rejects(server.disconnect({ timeout: 5 }), { code: 'ETIMEDOUT' });
  assert.equal(server.closed, true);
  await stuck;
});

test('a resolved write survives the writer being killed at once', async (context) => {
  const listener = context.use(await NamedPipe.listen(newName()));
  startScript(
    context,
    `import { NamedPipe } from '@edgewise/evented';
     const pipe = await NamedPipe.connect(${JSON.stringify(listener.path)});
     await pipe.write(Buffer.alloc(${TOO_MUCH}));
     process.kill(process.pid, 'SIGKILL');`,
  );
  assert.equal((await context.use(await listener.accept()).readToEnd()).length, TOO_MUCH);
});

test('a reader that has stopped holds the writer back, and a torn write is the last', async (context) => {
  const [writer, reader] = await pair(context);
  const writing = writer.write(Buffer.alloc(4 * TOO_MUCH), { timeout: 200 });
  await Promise.all([reader.read(), assert.rejects(writing, { code: 'ETIMEDOUT' })]);
  await assert.rejects(writer.write('x'), { code: 'EPIPE', message: /cut off/ });
  const rest = await reader.readToEnd();
  assert.ok(rest.length < TOO_MUCH && !rest.includes('x'));
});

test('a write to a peer that has left fails, and what the peer sent can still be read', async (context) => {
  const [client, server] = await pair(context);
  await server.write('last words');
  server.close();
  await assert.rejects(client.write('anyone?'), { code: 'EPIPE', syscall: 'write' });
  assert.equal(String(await client.readToEnd()), 'last words');
});

test('a blocked write fails when the peer leaves', async (context) => {
  const [client, server] = await pair(context);
  const writing = assert.rejects(client.write(Buffer.alloc(TOO_MUCH)), { code: /^(EPIPE|ECONNRESET)$/ });
  await server.read();
  server.close();
  await writing;
});

test(
  'end leaves the reading side open',
  async (context) => {
    const [client, server] = await pair(context);
    await client.end('ping');
    await server.end(await server.readToEnd());
    assert.equal(String(await client.readToEnd()), 'ping');
  },
  onUnix,
);

test(
  'end closes both directions, and a read says so',
  async (context) => {
    const [client, server] = await pair(context);
    const pending = assert.rejects(client.read(), { code: 'ENOTSUP', message: /half-close/ });
    await client.end('ping');
    await pending;
    assert.equal(String(await server.readToEnd()), 'ping');
    await assert.rejects(server.write('pong'), { code: 'EPIPE' });
  },
  onWindows,
);

test('a name that is taken is refused, and its server sees nothing of that', async ({ use }) => {
  const name = newName();
  const listener = use(await NamedPipe.listen(name));
  await assert.rejects(NamedPipe.listen(name), { code: 'EADDRINUSE', syscall: 'bind', path: listener.path });
  const refused = NamedPipe.listen(name);
  refused.close();
  await assert.rejects(refused.accept(), { code: 'EADDRINUSE' });
  await assert.rejects(listener.accept({ timeout: 5 }), { code: 'ETIMEDOUT' });
});

test('a name lasts as long as its listener, and a failed connect names its cause', async ({ use }) => {
  const name = newName();
  const listener = await NamedPipe.listen(name);
  const { path } = listener;
  listener.close();
  await assert.rejects(NamedPipe.connect(name), { code: 'ENOENT', syscall: 'connect', path });
  use(await NamedPipe.listen(name));
  assert.equal(use(await NamedPipe.connect(`\\\\.\\pipe\\${name}`)).path, path);
});

test('the name of a server that was killed is free', async (context) => {
  const name = newName();
  const { child, printed, finished } = startScript(
    context,
    `import { NamedPipe } from '@edgewise/evented';
     const listener = await NamedPipe.listen('${name}');
     console.log('listening');
     await listener.accept();`,
  );
  await printed(/listening/);
  child.kill('SIGKILL');
  await finished;
  context.use(await NamedPipe.listen(name));
});

test(
  'a name with a slash is a path, and a file there is left alone',
  async (context) => {
    const path = join(temporaryFolder(context), 'pipe');
    const listener = await NamedPipe.listen(path);
    assert.deepEqual([listener.path, existsSync(path)], [path, true]);
    listener.close();
    writeFileSync(path, 'mine', { flag: 'wx' });
    await assert.rejects(NamedPipe.listen(path), { code: 'EADDRINUSE' });
    assert.equal(readFileSync(path, 'utf8'), 'mine');
  },
  onUnix,
);

test(
  'a client past the backlog is disconnected',
  async ({ use }) => {
    const listener = use(await NamedPipe.listen(newName(), { backlog: 1 }));
    await use(await NamedPipe.connect(listener.path)).write('first');
    assert.equal(await use(await NamedPipe.connect(listener.path)).read(), null);
    assert.equal(String(await use(await listener.accept()).read()), 'first');
  },
  onWindows,
);

test('talks to node:net as a server and as a client', async ({ use, defer }) => {
  const listener = use(await NamedPipe.listen(newName()));
  const { path } = listener;
  const socket = connect(path).end('from node');
  defer(() => socket.destroy());
  assert.equal(String(await use(await listener.accept()).readExact(9)), 'from node');

  const other = path.replace('edgewise-', 'edgewise-n');
  await once(use(createServer((peer) => peer.end('to edgewise'))).listen(other), 'listening');
  assert.equal(String(await use(await NamedPipe.connect(other)).readToEnd()), 'to edgewise');
});

test('a cancelled connect leaves nothing open', async ({ use }) => {
  const listener = use(await NamedPipe.listen(newName()));
  const { sources } = reactor.stats();
  const signal = AbortSignal.abort();
  await assert.rejects(NamedPipe.connect(listener.path, { signal }), { name: 'AbortError' });
  await assert.rejects(NamedPipe.listen(newName(), { signal }), { name: 'AbortError' });
  const controller = new AbortController();
  const connecting = NamedPipe.connect(listener.path, { signal: controller.signal });
  controller.abort();
  await assert.rejects(connecting, { name: 'AbortError' });
  assert.equal(reactor.stats().sources, sources);
});

test('a bad argument is named', async () => {
  await assert.rejects(NamedPipe.listen(7), /TypeError: "name"/);
  for (const name of ['', 'a\0b', '\\\\.\\pipe\\', ...(windows ? ['..\\C:\\file'] : [])])
    await assert.rejects(NamedPipe.connect(name), /RangeError: "name"/);
  await assert.rejects(NamedPipe.listen('x'.repeat(300)), RangeError);
  await assert.rejects(NamedPipe.listen(newName(), { backlog: 0 }), /RangeError: "backlog"/);
  await assert.rejects(NamedPipe.connect(newName(), { queueLimit: 0 }), /RangeError: "queueLimit"/);
});

test('only a pending operation keeps the process alive', async (context) => {
  const output = await runScript(
    context,
    `import { NamedPipe } from '@edgewise/evented';
     const listener = await NamedPipe.listen('${newName()}');
     const later = (work) => setTimeout(work, 20).unref();
     let connecting;
     later(() => (connecting = NamedPipe.connect(listener.path)));
     const [server, client] = [await listener.accept(), await connecting];
     later(() => client.write('late'));
     console.log(String(await server.read()));
     globalThis.idle = [listener, server, await NamedPipe.connect(listener.path)];
     client.unref().read();`,
  );
  assert.equal(output, 'late');
});

test('an unreachable pipe or listener is closed', async ({ use }) => {
  const name = newName();
  const client = await (async () => {
    const listener = await NamedPipe.listen(name);
    const [connected] = await Promise.all([NamedPipe.connect(name), listener.accept()]);
    return use(connected);
  })();
  let ended = false;
  client.read().then((chunk) => {
    ended = chunk === null;
  });
  const isListening = () => NamedPipe.connect(name).then(use, () => false);
  for (let round = 0; round < 200 && (!ended || (await isListening())); round++) {
    globalThis.gc();
    await turn();
  }
  assert.deepEqual([ended, await isListening()], [true, false]);
});

test.run();
