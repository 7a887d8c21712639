import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import tls from 'node:tls';
import { Socket } from '@edgewise/core';
import {
  ByteStream,
  TcpListener,
  TcpStream,
  UnixListener,
  UnixSeqpacket,
  UnixStream,
} from '@edgewise/evented';
import { runScript, start, startScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { certificates, unlessOpenssl } from './connection-fixtures.ts';
import { unlessLinux } from './socket-fixtures.ts';
import { collect, pattern } from './stream-fixtures.ts';

const test = suite('lingering close');
const linux = { skip: unlessLinux };

/** More than a TCP peer that is not reading will acknowledge, and less than the kernel takes in one write. */
const LARGE = 1024 * 1024;

const openSockets = () =>
  readdirSync('/proc/self/fd')
    .map((fd) => `/proc/self/fd/${fd}`)
    .filter((path) => existsSync(path) && readlinkSync(path).startsWith('socket:')).length;

/** No event tells that a descriptor has stopped lingering. */
async function untilSockets(count) {
  while (openSockets() > count) await sleep(2);
}

async function tcpPair({ use }) {
  const listener = use(await TcpListener.bind());
  return (await Promise.all([listener.accept(), TcpStream.connect(listener.localAddress)])).map(use);
}

/** A client of `node:net`, which gives up at the first error, and sends a byte before each chunk that it reads. */
function talkativeClient({ defer }, address, protocol = net) {
  const socket = protocol.connect({ ...address, allowHalfOpen: true, noDelay: true }).pause();
  defer(() => socket.destroy());
  const send = () =>
    new Promise((resolve, reject) => socket.write('.', (error) => (error ? reject(error) : resolve())));
  async function readAll() {
    await send();
    await send();
    const chunks = [];
    for await (const chunk of socket) {
      chunks.push(chunk);
      await send();
    }
    return Buffer.concat(chunks);
  }
  return { send, readAll };
}

const closings = {
  'end and close': async (stream, data) => {
    await stream.end(data);
    stream.close();
  },
  'a write and await using': async (stream, data) => {
    void stream.write(data);
    await stream[Symbol.asyncDispose]();
  },
  'closing both halves': async (stream, data) => {
    const [reader, writer] = stream.split();
    await writer.write(data);
    writer.close();
    reader.close();
  },
  'destroySoon on toNode': (stream, data) => {
    const socket = stream.toNode();
    socket.write(data);
    socket.destroySoon();
    return once(socket, 'close');
  },
};

for (const [how, finish] of Object.entries(closings)) {
  test(`a peer that keeps sending gets all, after ${how}`, async (context) => {
    const tcp = context.use(await TcpListener.bind());
    const unix = context.use(await UnixListener.bind({ path: join(temporaryFolder(context), 'socket') }));
    for (const [listener, size] of [
      [tcp, LARGE],
      [tcp, 10],
      [unix, 4096],
    ]) {
      if (listener === unix && how.startsWith('a write')) continue;
      const { host, port, path } = listener.localAddress;
      const client = talkativeClient(context, { host, port, path });
      const stream = context.use(await listener.accept());
      await client.send();
      await finish(stream, pattern(size));
      assert.equal(stream.closed, true);
      assert.ok((await client.readAll()).equals(pattern(size)));
    }
  });
}

test('a small reply survives a peer that begins to send only after the close', async (context) => {
  const listener = context.use(await TcpListener.bind());
  const client = talkativeClient(context, { host: '127.0.0.1', port: listener.localAddress.port });
  await closings['end and close'](await listener.accept(), 'refused');
  assert.equal(String(await client.readAll()), 'refused');
});

test('a peer can finish a large upload before it reads the reply', async (context) => {
  const [stream, peer] = await tcpPair(context);
  await closings['end and close'](stream, pattern(LARGE));
  await peer.write(Buffer.alloc(16 * LARGE));
  assert.ok((await peer.readToEnd()).equals(pattern(LARGE)));
});

test(
  'packets are read, and then the end, though the peer had sent some too',
  async ({ use }) => {
    const [ours, peer] = UnixSeqpacket.pair().map(use);
    await peer.sendAll(['', 'unread']);
    await ours.send('reply');
    await ours.end();
    ours.close();
    await peer.send('late');
    assert.deepEqual((await collect(peer)).map(String), ['reply']);
  },
  linux,
);

test('a pool that is terminated lets its connections linger', async (context) => {
  const module = `export const connection = (stream) => stream.end(Buffer.alloc(${LARGE}));`;
  const server = startScript(
    context,
    `import { once } from 'node:events';
     import { Pool, TcpListener } from '@edgewise/evented';
     process.execArgv.length = 0;
     const pool = await Pool.start(new URL(${JSON.stringify(`data:text/javascript,${module}`)}), { workers: 1 });
     const listener = await TcpListener.bind();
     await pool.serve(listener);
     console.log(listener.localAddress.port);
     await once(process.stdin.resume(), 'end');
     console.log('terminating');
     await pool.terminate();`,
  );
  const [port] = await server.printed(/\d+/);
  const peer = context.use(await TcpStream.connect({ port: Number(port) }));
  await peer.peek();
  server.child.stdin.end();
  await server.printed(/terminating/);
  await peer.write(Buffer.alloc(16 * LARGE));
  assert.equal((await peer.readToEnd()).length, LARGE);
  peer.close();
  assert.equal((await server.finished).code, 0);
});

const lastSteps = {
  'closes it and runs out of work': `stream.close(); console.log('done');`,
  'leaves it open and runs out of work': `globalThis.kept = stream;
    process.once('beforeExit', () => console.log('done'));`,
  'lets it be collected': `stream = undefined; await new Promise(setImmediate); gc(); console.log('done');`,
};

/** Starts a program that accepts one `stream` and then runs `steps`. */
async function startServer(context, steps) {
  const server = startScript(
    context,
    `import { once } from 'node:events';
     import { TcpListener } from '@edgewise/evented';
     const listener = await TcpListener.bind();
     console.log(listener.localAddress.port);
     let stream = await listener.accept();
     ${steps}`,
  );
  const [port] = await server.printed(/\d+/);
  return { server, port: Number(port) };
}

/** Nothing tells that a process has not exited, so this watches it for a time. */
async function assertRunsFor(ms, { finished }) {
  assert.equal(await Promise.race([finished, sleep(ms, 'running')]), 'running');
}

for (const [how, lastStep] of Object.entries(lastSteps)) {
  test(`the reply arrives when the program ${how}`, async (context) => {
    const { server, port } = await startServer(
      context,
      `await stream.end(Buffer.alloc(${LARGE})); ${lastStep}`,
    );
    const client = talkativeClient(context, { host: '127.0.0.1', port });
    await server.printed(/done/);
    assert.equal((await client.readAll()).length, LARGE);
    assert.equal((await server.finished).code, 0);
  });

  test(`a peer whose input was unread is waited for when the program ${how}`, async (context) => {
    const { server, port } = await startServer(
      context,
      `await once(process.stdin.resume(), 'end');
       await stream.end('reply');
       ${lastStep}`,
    );
    const peer = context.use(await TcpStream.connect({ port }));
    await peer.write('.');
    server.child.stdin.end();
    await server.printed(/done/);
    await assertRunsFor(200, server);
    assert.equal(String(await peer.readToEnd()), 'reply');
    peer.close();
    assert.equal((await server.finished).code, 0);
  });
}

test(
  'the descriptor goes at once when nothing is at risk, and else when the peer closes',
  async (context) => {
    const cases = {
      async 'nothing written'() {},
      async 'the peer has ended'(stream, peer) {
        await Promise.all([peer.end(), stream.readToEnd(), stream.end('reply')]);
      },
      async 'the peer has answered'(stream, peer) {
        await stream.write('request');
        await peer.write(await peer.read());
        await stream.read();
      },
      async 'a write is stuck'(stream) {
        await assert.rejects(stream.write(Buffer.alloc(32 * LARGE), { timeout: 1 }), { code: 'ETIMEDOUT' });
      },
    };
    await untilSockets(baseline);
    for (const [name, before] of Object.entries(cases)) {
      const [stream, peer] = await tcpPair(context);
      await before(stream, peer);
      const open = openSockets();
      stream.close();
      assert.equal(openSockets(), open - 1, name);
    }
    const [stream, peer] = await tcpPair(context);
    const open = openSockets();
    await closings['end and close'](stream, pattern(LARGE));
    assert.equal(openSockets(), open);
    peer.close();
    assert.equal(openSockets(), open - 2);
  },
  linux,
);

test('reset, and a linger of 0 on a socket of your own, stay abrupt', async (context) => {
  const [stream, peer] = await tcpPair(context);
  await stream.end(pattern(LARGE));
  stream.reset();
  await assert.rejects(peer.readToEnd(), { code: 'ECONNRESET' });

  const listener = context.use(await TcpListener.bind());
  const socket = Socket.connect(listener.localAddress);
  const accepted = context.use(await listener.accept());
  socket.linger = 0;
  await closings['end and close'](new ByteStream(socket), pattern(LARGE));
  await assert.rejects(accepted.readToEnd(), { code: 'ECONNRESET' });
});

test('a socket that a child shares is neither shut nor read', async (context) => {
  for (const [stream, peer] of [await tcpPair(context), UnixStream.pair().map(context.use)]) {
    await Promise.all([stream.write('hello '), peer.write('from ')]);
    start(context, 'cat', [], { stdio: [stream.fd, stream.fd, 'inherit'] });
    stream.close();
    await peer.end('the child');
    assert.equal(String(await peer.readToEnd()), 'hello from the child');
  }
});

// The lingering reads this clock, which the script moves on.
const WITH_CLOCK = `
  import { readdirSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  const clock = Object.getPrototypeOf(performance);
  const { now } = clock;
  let skipped = 0;
  clock.now = function () { return now.call(this) + skipped; };
  const { TcpListener, TcpStream } = await import('@edgewise/evented');
  const listener = await TcpListener.bind();
  const open = () => readdirSync('/proc/self/fd').length;
  const peers = [];
  async function replyAndClose(size, prepare = () => {}) {
    peers.push(await TcpStream.connect(listener.localAddress));
    const stream = await listener.accept();
    prepare(stream);
    await stream.end(Buffer.alloc(size));
    stream.close();
  }
`;

test(
  'a stalled peer has 15 s, and one that has all the data 5 s',
  async (context) => {
    const script = `${WITH_CLOCK}
      await replyAndClose(10);
      await replyAndClose(${LARGE});
      const before = open();
      // Until the stalled peer's window is full, its system goes on acknowledging.
      await sleep(300);
      const closedAt = [];
      for (const [count, time] of [[1, 5000], [2, 15_000]]) {
        skipped = time;
        while (before - open() < count) await sleep(2);
        closedAt.push(before - open());
      }
      console.log(closedAt.join());`;
    assert.equal(await runScript(context, script), '1,2');
  },
  linux,
);

test(
  'neither a silent peer that has the data nor an unref-ed stream puts off the exit',
  async (context) => {
    const script = `${WITH_CLOCK}
    await replyAndClose(10);
    await replyAndClose(${LARGE}, (stream) => stream.unref());
    const before = open();
    process.on('exit', () => console.log(before - open()));`;
    assert.equal(await runScript(context, script), '0');
  },
  linux,
);

test(
  'no more than a quarter of the descriptors linger',
  async (context) => {
    const script = `${WITH_CLOCK}
      await replyAndClose(10);
      const before = open();
      for (let i = 0; i < 80; i++) await replyAndClose(10);
      console.log(open() - before - 80 + 1);`;
    const args = ['-c', 'ulimit -n 256; exec "$0" --input-type=module -e "$1"', process.execPath, script];
    const { stdout, stderr } = await start(context, 'sh', args).finished;
    assert.equal(stdout.trim(), '64', stderr);
  },
  linux,
);

test(
  'that quarter is shared by all threads, and one that is terminated gives its part back',
  async (context) => {
    const worker = `import { parentPort } from 'node:worker_threads';
      ${WITH_CLOCK}
      for (let i = 0; i < 60; i++) await replyAndClose(10);
      parentPort.on('message', () => {}).postMessage('done');`;
    const script = `import { once } from 'node:events';
      import { Worker } from 'node:worker_threads';
      import { countLingering } from '@edgewise/core/internal';
      ${WITH_CLOCK}
      const worker = new Worker(${JSON.stringify(worker)}, { eval: true });
      await once(worker, 'message');
      for (let i = 0; i < 60; i++) await replyAndClose(10);
      const beside = countLingering();
      await worker.terminate();
      for (let i = 0; i < 70; i++) await replyAndClose(10);
      console.log(beside <= 32, countLingering());`;
    const args = ['-c', 'ulimit -n 256; exec "$0" --input-type=module -e "$1"', process.execPath, script];
    const { stdout, stderr } = await start(context, 'sh', args).finished;
    assert.equal(stdout.trim(), 'true 64', stderr);
  },
  linux,
);

test(
  'where all peers have stalled, only a thread with more than its share gives any up, and the oldest first',
  async (context) => {
    const prelude = `import { countLingering } from '@edgewise/core/internal';
      ${WITH_CLOCK}
      const stall = async (count) => { while (count-- > 0) await replyAndClose(400_000); };`;
    const worker = `import { parentPort } from 'node:worker_threads';
      ${prelude}
      await stall(50);
      parentPort.postMessage(countLingering());
      while (countLingering() > 38) await sleep(2);
      await peers.at(-1).write('.');
      parentPort.postMessage((await peers.at(-1).readToEnd()).length);`;
    const script = `import { on } from 'node:events';
      import { Worker } from 'node:worker_threads';
      ${prelude}
      const messages = on(new Worker(${JSON.stringify(worker)}, { eval: true }), 'message');
      const next = async () => (await messages.next()).value[0];
      const alone = await next();
      await stall(10);
      console.log(alone, await next(), countLingering());
      process.exit();`;
    const args = ['-c', 'ulimit -n 192; exec "$0" --input-type=module -e "$1"', process.execPath, script];
    const { stdout, stderr } = await start(context, 'sh', args).finished;
    assert.equal(stdout.trim(), '48 400000 10', stderr);
  },
  linux,
);

const baseline = unlessLinux ? 0 : openSockets();
const adapters = {
  'a TlsStream': `const listener = await TcpListener.bind();
    console.log(listener.localAddress.port);
    const stream = await TlsStream.accept(await listener.accept(), JSON.parse(process.env.IDENTITY));`,
  'a net.Socket': `const server = createServer().listen(0, '127.0.0.1', () => console.log(server.address().port));
    const stream = ByteStream.fromNode((await once(server, 'connection'))[0]);
    server.close();`,
};

for (const [adapter, accept] of Object.entries(adapters)) {
  for (const [how, lastStep] of Object.entries(lastSteps).slice(0, 2)) {
    const secure = adapter === 'a TlsStream';
    const check = async (context) => {
      const { ca, server: identity } = secure ? certificates() : { server: {} };
      const IDENTITY = JSON.stringify({ key: String(identity.key), cert: String(identity.cert) });
      const server = startScript(
        context,
        `import { once } from 'node:events';
         import { createServer } from 'node:net';
         import { ByteStream, TcpListener } from '@edgewise/evented';
         import { TlsStream } from '@edgewise/evented/tls';
         ${accept}
         await stream.end(Buffer.alloc(${LARGE}));
         ${lastStep}`,
        { env: { ...process.env, IDENTITY } },
      );
      const [port] = await server.printed(/\d+/);
      const client = talkativeClient(
        context,
        { host: '127.0.0.1', port: Number(port), ca },
        secure ? tls : net,
      );
      await server.printed(/done/);
      // Nothing tells that a process has not exited.
      await Promise.race([server.finished, sleep(100)]);
      assert.equal((await client.readAll()).length, LARGE);
      assert.equal((await server.finished).code, 0);
    };
    test(`the reply of ${adapter} arrives when the program ${how}`, check, {
      skip: unlessLinux || (secure && unlessOpenssl),
    });
  }
}

test(
  'a program that leaves a net.Socket open waits for a peer that is still sending',
  async (context) => {
    const server = startScript(
      context,
      `import { once } from 'node:events';
       import { createServer } from 'node:net';
       import { ByteStream } from '@edgewise/evented';
       ${adapters['a net.Socket']}
       await stream.end(Buffer.alloc(${LARGE}));
       ${lastSteps['leaves it open and runs out of work']}`,
    );
    const [port] = await server.printed(/\d+/);
    const peer = context.use(await TcpStream.connect({ port: Number(port) }));
    await server.printed(/done/);
    // The checks of a silent peer grow rare, so a net.Socket that still read would get the byte first.
    await sleep(50);
    await peer.write('.');
    assert.equal((await peer.readToEnd()).length, LARGE);
    await assertRunsFor(300, server);
    peer.close();
    assert.equal((await server.finished).code, 0);
  },
  linux,
);

test.run();
