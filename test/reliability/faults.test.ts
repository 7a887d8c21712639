import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { lengthPrefixed, TcpListener, TcpStream } from '@edgewise/evented';
import { Dealer, Pull, Push, Reply, Request, Router, Subscriber, XPublisher } from '@edgewise/zmq';
import fc from 'fast-check';
import { unlessLinux } from '../evented/socket-fixtures.ts';
import { pattern } from '../evented/stream-fixtures.ts';
import { runScript, startScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, nextEvent, open, text } from '../zmq/sockets.ts';
import { runNearLimit } from './descriptor-limit.ts';

const test = suite('faults');

const portOf = (socket) => ({ port: Number(socket.lastEndpoint.split(':').at(-1)) });

/** What a ZMTP 3.0 peer of a type says first, with no security. */
function handshake(type) {
  const greeting = Buffer.alloc(64);
  greeting.write('\xff\0\0\0\0\0\0\0\0\x7f\x03\0NULL', 'latin1');
  const ready = `\x05READY\x0bSocket-Type\0\0\0${String.fromCharCode(type.length)}${type}`;
  return Buffer.concat([greeting, Buffer.of(4, ready.length), Buffer.from(ready)]);
}

/** libzmq takes whatever comes before its own READY for a command, so that has to be waited for. */
async function shakeHands(stream, type) {
  await stream.write(handshake(type));
  await stream.readExact((await stream.readExact(66))[65]);
}

/** Hands a connection to another process, and returns the function that kills that. */
function handToVictim(context, stream) {
  const { child, finished } = startScript(context, 'setInterval(() => {}, 1000)', {
    stdio: [stream.fd, 'ignore', 'ignore'],
  });
  stream.close();
  return async () => {
    child.kill('SIGKILL');
    await finished;
  };
}

test('a peer killed inside a frame leaves the whole frames, and then an error', async (context) => {
  const listener = context.use(await TcpListener.bind());
  const peer = await TcpStream.connect(listener.localAddress);
  await peer.write('\x05whole\x09cut');
  const kill = handToVictim(context, peer);
  const frames = context.use(await listener.accept()).framed(lengthPrefixed({ bytes: 1 }));
  assert.equal(String(await frames.receive()), 'whole');
  await Promise.all([assert.rejects(frames.receive(), { code: 'ERR_FRAME_TRUNCATED' }), kill()]);
});

test('a ZeroMQ peer killed inside a message leaves none of it', async (context) => {
  const [pull, push] = [open(context, Pull), open(context, Push)];
  const { events } = pull;
  await pull.bind(ANY_PORT);
  const peer = await TcpStream.connect(portOf(pull));
  await shakeHands(peer, 'PUSH');
  await peer.write('\0\x05whole' + '\x01\x05first' + '\0\x09cut');
  const kill = handToVictim(context, peer);
  assert.deepEqual(text(await pull.receive()), ['whole']);
  const next = pull.receive();
  await kill();
  await nextEvent(events, 'disconnect');
  push.connect(pull.lastEndpoint);
  await push.send(['from', 'another']);
  assert.deepEqual(text(await next), ['from', 'another']);
});

test('a reset fails every pending read and write', async ({ use }) => {
  const listener = use(await TcpListener.bind());
  const [client, server] = [
    use(await TcpStream.connect(listener.localAddress)),
    use(await listener.accept()),
  ];
  client.sendBufferSize = 4096;
  const large = Buffer.alloc(8 * 1024 * 1024);
  const pending = [client.read(), client.values().next(), client.write(large), client.write('behind')];
  await turn();
  server.reset();
  const codes = (await Promise.allSettled(pending)).map(({ reason }) => reason?.code);
  assert.match(codes.join(), /^ECONNRESET,ECONNRESET(,(EPIPE|ECONNRESET)){2}$/);
});

test('a reader that never reads holds its writer to the limit, and then gets all that was accepted', async ({
  use,
}) => {
  const [CHUNK, LIMIT] = [pattern(65_536), 1024 * 1024];
  const listener = use(await TcpListener.bind());
  const writer = use(await TcpStream.connect(listener.localAddress, { queueLimit: LIMIT }));
  const reader = use(await listener.accept());
  writer.sendBufferSize = reader.receiveBufferSize = 65_536;
  let accepted = 1000;
  const refuse = (error) => {
    assert.equal(error.code, 'ENOBUFS');
    accepted--;
  };
  for (let i = 0; i < 1000; i++) {
    writer.write(CHUNK).catch(refuse);
    await turn();
  }
  // The kernel's buffers account for the rest.
  assert.ok(accepted * CHUNK.length < 2 * LIMIT, `${accepted} of 1000 were accepted`);
  const [all] = await Promise.all([reader.readToEnd(), writer.end()]);
  assert.ok(all.equals(Buffer.concat(Array(accepted).fill(CHUNK))));
});

test('a ZeroMQ reader that never reads holds its writer to the limits', async (context) => {
  const pull = open(context, Pull, { receiveHighWaterMark: 8, receiveBufferSize: 65_536 });
  const push = open(context, Push, { sendHighWaterMark: 8, sendBufferSize: 65_536, queueLimit: 8 });
  await pull.bind(ANY_PORT);
  push.connect(pull.lastEndpoint);
  const body = Buffer.alloc(65_536);
  const accepted = new Set();
  for (let i = 0; i < 1000; i++) {
    accepted.add(`${i}`);
    push.send([i, body]).catch((error) => error.code === 'ENOBUFS' && accepted.delete(`${i}`));
    await turn();
  }
  assert.ok(accepted.size >= 16 && accepted.size < 50, `${accepted.size} of 1000 were accepted`);
  for (const id of accepted) assert.equal(String((await pull.receive())[0]), id);
});

const PEERS = { PUSH: Push, DEALER: Dealer, REQ: Request, SUB: Subscriber };

for (const [Kind, peerType] of [
  [Pull, 'PUSH'],
  [Router, 'DEALER'],
  [Reply, 'REQ'],
  [XPublisher, 'SUB'],
]) {
  test(`a ${Kind.name} outlives garbage, before and after the handshake`, async (context) => {
    const socket = open(context, Kind, { maxMessageSize: 1024 });
    await socket.bind(ANY_PORT);
    const stop = new AbortController();
    const serving = (async () => {
      for await (const message of socket.values({ signal: stop.signal })) {
        if (Kind === Reply) await socket.send(message);
        if (String(message.at(-1)).endsWith('sound')) return;
      }
    })();
    context.defer(() => stop.abort());
    const garbage = fc.sample(fc.uint8Array({ minLength: 1, maxLength: 200 }), { seed: 1, numRuns: 24 });
    for (const [i, bytes] of garbage.entries()) {
      const stream = context.use(await TcpStream.connect(portOf(socket), { noDelay: true }));
      if (i % 2 === 0) await shakeHands(stream, peerType);
      else await stream.write(handshake(peerType).subarray(0, [0, 11, 64][i % 3]));
      await stream.end(bytes);
      await stream.readToEnd().catch((error) => assert.equal(error.code, 'ECONNRESET'));
    }

    const peer = open(context, PEERS[peerType]);
    peer.connect(socket.lastEndpoint);
    await (peerType === 'SUB' ? peer.subscribe('sound') : peer.send('sound'));
    await serving;
  });
}

test(
  'a storm of signals loses nothing on TCP or ZeroMQ',
  async (context) => {
    const { child, printed, finished } = startScript(
      context,
      `import { TcpListener, TcpStream } from '@edgewise/evented';
       import { Pull, Push } from '@edgewise/zmq';
       let signals = 0;
       process.on('SIGWINCH', () => signals++);
       console.log('ready');
       const listener = await TcpListener.bind();
       const [push, pull] = [new Push({ sendHighWaterMark: 1 }), new Pull()];
       await pull.bind('tcp://127.0.0.1:*');
       push.connect(pull.lastEndpoint);
       for (let i = 0; signals < 500 || i < 100; i++) {
         const [client, server] = await Promise.all([TcpStream.connect(listener.localAddress), listener.accept()]);
         await client.end(String(i));
         await push.send(await server.readToEnd());
         if (String(await pull.receive()) !== String(i)) throw new Error('lost ' + i);
         for (const stream of [client, server]) stream.close();
       }`,
    );
    await printed(/ready/);
    // One that is ignored by default, since the handler goes before the process does.
    while (child.kill('SIGWINCH')) await turn();
    const { code, stderr } = await finished;
    assert.equal(code, 0, stderr);
  },
  { skip: unlessLinux },
);

test(
  'ZeroMQ sockets fail at the descriptor limit, and work once it is freed',
  async (context) => {
    const script = `
      import assert from 'node:assert/strict';
      import { Pull, Push } from '@edgewise/zmq';
      const [push, pull] = [new Push(), new Pull()];
      await pull.bind('tcp://127.0.0.1:*');
      exhaust();
      assert.throws(() => new Pull(), { code: 'EMFILE' });
      push.connect(pull.lastEndpoint);
      await push.send('late');
      await assert.rejects(pull.receive({ timeout: 20 }), { code: 'ETIMEDOUT' });
      free();
      console.log(String(await pull.receive()));`;
    const { stdout, stderr } = await runNearLimit(context, script);
    assert.equal(stdout, 'late\n', stderr);
  },
  { skip: unlessLinux },
);

test(
  'a first wait that fails at the descriptor limit does not let the process exit under later ones',
  async (context) => {
    const script = `
      import { TcpListener } from '@edgewise/evented';
      exhaust();
      await TcpListener.bind().catch(({ code }) => stdout.write(code));
      free();
      await (await TcpListener.bind()).accept({ timeout: 20 }).catch(({ code }) => stdout.write(' ' + code));`;
    const { stdout, stderr } = await runNearLimit(context, script);
    assert.equal(stdout, 'EMFILE ETIMEDOUT', stderr);
  },
  { skip: unlessLinux },
);

test('a connection that is reset in the backlog does not end the loop', async ({ use }) => {
  const listener = use(await TcpListener.bind());
  (await TcpStream.connect(listener.localAddress)).reset();
  await use(await TcpStream.connect(listener.localAddress)).end('second');
  // Linux hands out the first all the same, and other systems give ECONNABORTED.
  for await (const stream of listener) {
    const text = await use(stream)
      .readToEnd()
      .catch((error) => assert.equal(error.code, 'ECONNRESET'));
    if (String(text) === 'second') break;
  }
});

test('writing to a socket whose peer has gone raises no SIGPIPE', async (context) => {
  // Node ignores the signal, but removing its last listener brings back the default, which is fatal.
  const output = await runScript(
    context,
    `import { UnixStream } from '@edgewise/evented';
       const listener = () => {};
       process.on('SIGPIPE', listener).off('SIGPIPE', listener);
       for (const write of [(stream) => stream.write('a'), (stream) => stream.writev(['a', 'b'])]) {
         const [left, right] = UnixStream.pair();
         right.close();
         await write(left).catch((error) => console.log(error.code));
       }`,
  );
  assert.equal(output, 'EPIPE\nEPIPE');
});

test.run();
