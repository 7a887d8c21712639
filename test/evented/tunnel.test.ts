import assert from 'node:assert/strict';
import { getEventListeners, once } from 'node:events';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { connect } from 'node:tls';
import { Socket, WOULD_BLOCK } from '@edgewise/core';
import { ByteStream, pipe, statsOf, TcpListener, tunnel } from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import { slowdown, suite } from '../harness/suite.ts';
import { certificates, nodePair, readOutcome, tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { assertNoLeak, census, unlessLinux } from './socket-fixtures.ts';
import { pattern, readySource, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('tunnel');

/** Each gives a client, and the proxy's side of its connection. */
const fronts = {
  TCP: tcpPair,
  async 'a bare Socket'(context) {
    const [client, front] = await tcpPair(context);
    const borrowed = Socket.borrow(front.fd);
    const socket = borrowed.dup();
    front.close();
    return [client, context.use(new ByteStream(socket))];
  },
  async 'a net.Socket'(context) {
    const [socket, client] = await nodePair(context);
    return [client, context.use(ByteStream.fromNode(socket))];
  },
  async TLS(context) {
    const { ca, server } = certificates();
    const [near, far] = await tcpPair(context);
    const [client, front] = await Promise.all([
      TlsStream.upgrade(near, { ca }),
      TlsStream.accept(far, server),
    ]);
    return [
      Object.assign(context.use(client), { connection: near, reset: () => near.reset() }),
      context.use(front),
    ];
  },
};

async function proxy(context, options = {}, open = tcpPair) {
  const [[client, a], [b, server]] = [await open(context), await tcpPair(context)];
  const done = tunnel(a, b, options);
  done.catch(() => {});
  return { client, a, b, server, done };
}

async function roundTrip(client, server) {
  await client.write('?');
  await server.write(await server.receive());
  assert.equal(String(await client.receive()), '?');
}

for (const [name, open] of Object.entries(fronts)) {
  const options = { skip: name === 'TLS' && unlessOpenssl };

  test(
    `from ${name} passes on each half-close, and counts the bytes`,
    async (context) => {
      const { signal } = new AbortController();
      const { client, a, b, server, done } = await proxy(context, { signal }, open);
      const [question] = await Promise.all([server.readToEnd(), client.end(pattern(TOO_MUCH))]);
      const [answer] = await Promise.all([client.readToEnd(), server.end(question.subarray(1))]);
      assert.ok(answer.equals(pattern(TOO_MUCH).subarray(1)));
      assert.deepEqual(await done, { sent: TOO_MUCH, received: TOO_MUCH - 1 });
      assert.deepEqual([a.closed, b.closed, getEventListeners(signal, 'abort').length], [false, false, 0]);
    },
    options,
  );

  for (const [leaving, staying] of [
    ['client', 'server'],
    ['server', 'client'],
  ]) {
    test(
      `from ${name} passes on the ${leaving}'s reset`,
      async (context) => {
        const ends = await proxy(context, {}, open);
        await roundTrip(ends.client, ends.server);
        ends[leaving].reset();
        await assert.rejects(ends[staying].read(), { code: 'ECONNRESET' });
        await assert.rejects(ends.done, { code: 'ECONNRESET' });
        assert.ok(ends.a.closed && ends.b.closed);
      },
      options,
    );
  }
}

for (const [name, open] of Object.entries(fronts)) {
  const options = { skip: unlessLinux || (name === 'TLS' && unlessOpenssl) };

  test(
    `from ${name} hears of a reset that follows a half-close`,
    async (context) => {
      const { client, a, b, server, done } = await proxy(context, {}, open);
      await client.end('request');
      await server.readToEnd();
      client.reset();
      await assert.rejects(done, { code: /ECONNRESET|EPIPE/ });
      assert.ok(a.closed && b.closed);
    },
    options,
  );

  test(
    `from ${name} hears of a reset while it waits to write to the other peer`,
    async (context) => {
      const { client, b, server, done } = await proxy(context, {}, open);
      b.sendBufferSize = 8192;
      client.write(Buffer.alloc(16 * TOO_MUCH)).catch(() => {});
      while (statsOf(b).queued === 0) await sleep(2);
      client.reset();
      await assert.rejects(done, { code: 'ECONNRESET' });
      assert.equal((await readOutcome(server))[1], 'ECONNRESET');
    },
    options,
  );

  test(
    `to ${name} delivers what a server had sent before its reset`,
    async (context) => {
      const size = 1_000_000;
      const { client, b, server, done } = await proxy(context, {}, open);
      await server.write(pattern(size));
      while (statsOf(b).received < size) await sleep(2);
      server.reset();
      await sleep(20);
      assert.deepEqual(await readOutcome(client), [size, 'ECONNRESET']);
      await assert.rejects(done, { code: 'ECONNRESET' });
    },
    options,
  );

  test(
    `to ${name} delivers it also to a client that is seen to take nothing until the tunnel has failed`,
    async (context) => {
      const size = 500_000;
      const { client, a, b, server, done } = await proxy(context, {}, open);
      await Promise.all([client.end(), server.write(pattern(size))]);
      while (statsOf(a).sent < size) await sleep(2);
      server.reset();
      await assert.rejects(done, { code: /ECONNRESET|EPIPE/ });
      assert.ok(a.closed && b.closed);
      assert.deepEqual(await readOutcome(client), [size, 'ECONNRESET']);
    },
    { skip: options.skip || (name === 'a net.Socket' && 'Node closes its socket at once') },
  );

  test(
    `to ${name} is not idle while the client reads what the kernel holds`,
    async (context) => {
      const idleTimeout = 200 * slowdown;
      const { client, b, server, done } = await proxy(context, { idleTimeout }, open);
      // The window of a larger buffer would open in larger steps.
      (client.connection ?? client).receiveBufferSize = 100_000;
      server.write(pattern(TOO_MUCH)).catch(() => {});
      let idle = false;
      done.catch(() => (idle = true));
      for (let i = 0; i < 12; i++) {
        await sleep(idleTimeout / 5);
        await client.readExact(100_000);
      }
      assert.equal(idle, false);
      assert.ok(!b.closed);
    },
    options,
  );

  test(
    `from ${name} leaves streams that reset when they are closed after its idleTimeout`,
    async (context) => {
      const [[client, a], [b, server]] = [await open(context), await tcpPair(context)];
      await server.write('the first half');
      await b.peek();
      await assert.rejects(tunnel(a, b, { idleTimeout: 20 }), { code: 'ETIMEDOUT' });
      await a[Symbol.asyncDispose]();
      assert.deepEqual(await readOutcome(client), [14, 'ECONNRESET']);
      // What is written afterwards takes the place of the transfer that was cut off.
      await b.write('goodbye');
      b.close();
      assert.deepEqual(await readOutcome(server), [7, 'end']);
    },
    options,
  );
}

test(
  "goes on when a client that has sent all and left answers TLS's end with a reset",
  async (context) => {
    const { ca, server: identity } = certificates();
    const listener = context.use(await TcpListener.bind());
    const client = connect({ host: '127.0.0.1', port: listener.localAddress.port, ca }).resume();
    context.defer(() => client.destroy());
    const a = context.use(await TlsStream.accept(await listener.accept(), identity));
    const [b, server] = await tcpPair(context);
    b.sendBufferSize = 8192;
    const done = tunnel(a, b);
    let size = 0;
    for (; statsOf(b).queued === 0; size += 8000) {
      client.write(pattern(8000));
      await sleep(2);
    }
    await new Promise((resolve) => client.end(resolve));
    await once(client.destroy(), 'close');
    await server.end();
    await Promise.race([done, new Promise((resolve) => a.output.peer.onFailure(resolve))]);
    assert.deepEqual(await readOutcome(server), [size, 'end']);
    assert.deepEqual(await done, { sent: size, received: 0 });
  },
  { skip: unlessLinux || unlessOpenssl },
);

test('leaves the other stream alone when one is closed just after a cancellation', async (context) => {
  const controller = new AbortController();
  const { a, b, done } = await proxy(context, controller);
  controller.abort();
  a.close();
  await assert.rejects(done, { name: 'AbortError' });
  assert.equal(b.closed, false);
});

test('hears that a stream is closed while its bytes wait for the other peer', async (context) => {
  const { client, a, b, server, done } = await proxy(context);
  await Promise.all([server.end(), client.readToEnd()]);
  b.sendBufferSize = 8192;
  client.write(Buffer.alloc(TOO_MUCH)).catch(() => {});
  while (statsOf(b).queued === 0) await sleep(2);
  a.close();
  await assert.rejects(done, { code: 'EBADF' });
});

test('carries one direction while the other is stalled', async (context) => {
  const { client, server } = await proxy(context);
  await assert.rejects(client.write(Buffer.alloc(32 * TOO_MUCH), { timeout: 50 }), { code: 'ETIMEDOUT' });
  await server.write('still here');
  assert.equal(String(await client.receive()), 'still here');
});

test('delivers the answer of a server that left without reading all', async (context) => {
  const [[client, a], [b, server]] = [await tcpPair(context), Socket.pair().map(context.use)];
  await client.write('unwanted');
  await a.peek();
  server.write('refused');
  server.close();
  await assert.rejects(tunnel(a, context.use(new ByteStream(b))), { code: 'EPIPE' });
  assert.equal(String(await client.readToEnd()), 'refused');
});

test('gives up on that answer if the client does not read it', async (context) => {
  const { client, server, done } = await proxy(context);
  const floods = [client, server].map((each) =>
    each.write(Buffer.alloc(32 * TOO_MUCH)).catch(({ code }) => code),
  );
  await assert.rejects(server.flush({ timeout: 100 }), { code: 'ETIMEDOUT' });
  server.reset();
  await assert.rejects(done, { code: /ECONNRESET|EPIPE/ });
  assert.match(await floods[0], /ECONNRESET|EPIPE/);
});

test('resets the other peer when one of its streams is closed', async (context) => {
  const { a, server, done } = await proxy(context);
  await turn();
  a.close();
  await assert.rejects(done, { code: 'EBADF' });
  await assert.rejects(server.read(), { code: 'ECONNRESET' });
});

test('can be cancelled and begun again', async (context) => {
  const controller = new AbortController();
  const { client, a, b, server, done } = await proxy(context, controller);
  await roundTrip(client, server);
  controller.abort(new Error('stop'));
  await assert.rejects(done, /stop/);
  await assert.rejects(tunnel(a, b, { timeout: 1 }), { code: 'ETIMEDOUT' });
  await assert.rejects(tunnel(a, b, { idleTimeout: 1 }), { code: 'ETIMEDOUT', message: /idle/ });
  await Promise.all([client.end('a'), server.end('bb')]);
  assert.deepEqual(await tunnel(a, b), { sent: 1, received: 2 });
});

test('is not idle while bytes move one way', async (context) => {
  const idleTimeout = 120;
  let lastTick = performance.now();
  const { client, server, done } = await proxy(context, { idleTimeout });
  const idleAt = assert.rejects(done, { code: 'ETIMEDOUT', message: /idle/ }).then(() => performance.now());
  // A process that is held up can be idle between any two ticks, so the time counts from the last that got through.
  for (let i = 0; i < 8; i++) {
    const sentAt = performance.now();
    await server.write('tick');
    if (!Buffer.isBuffer(await Promise.race([client.receive(), idleAt]))) break;
    lastTick = sentAt;
    await sleep(idleTimeout / 6);
  }
  const quiet = (await idleAt) - lastTick;
  assert.ok(quiet > 0.9 * idleTimeout, `idle ${quiet} ms after a tick`);
});

for (const [name, open] of Object.entries(fronts)) {
  test(
    `from ${name} is not idle if bytes came while the thread was held up`,
    async (context) => {
      const [[client, a], [b, server]] = [await open(context), await tcpPair(context)];
      // From here the loop goes on to its timers before it looks for input.
      await turn();
      const done = tunnel(a, b, { idleTimeout: 20 });
      await undefined;
      client.trySend('late');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
      await assert.rejects(done, { code: 'ETIMEDOUT' });
      await b.end();
      assert.equal(String(await server.readToEnd()), 'late');
    },
    { skip: name === 'TLS' && unlessOpenssl },
  );
}

test(
  'shares one pipe among all tunnels, and closes it with the last',
  async (context) => {
    const all = [];
    for (let i = 0; i < 10; i++) all.push(await proxy(context));
    const before = census();
    for (const { client, server } of all)
      await Promise.all([client.end(pattern(500_000)), server.readExact(500_000)]);
    for (const { client, server } of all)
      await Promise.all([server.write(pattern(500_000)), client.readExact(500_000)]);
    assert.ok(census().descriptors <= before.descriptors + 2);
    for (const { server, done } of all) await Promise.all([server.end(), done]);
    assertNoLeak(before);
  },
  { skip: unlessLinux },
);

test('refuses bad input, and leaves the streams as they were', async (context) => {
  const [a, b] = await tcpPair(context);
  const [reader, writer] = pipe().map(context.use);
  await assert.rejects(tunnel(a, {}), { name: 'TypeError', message: /"b"/ });
  await assert.rejects(tunnel(a, a), { name: 'TypeError', message: /another stream/ });
  await assert.rejects(tunnel(reader, b), { name: 'TypeError', message: /"a".*reading and writing/ });
  await assert.rejects(tunnel(a, b, { idleTimeout: -1 }), { name: 'RangeError', message: /idleTimeout/ });
  await assert.rejects(tunnel(a, b, { signal: AbortSignal.abort() }), { name: 'AbortError' });
  writer.close();
  await assert.rejects(tunnel(a, writer), { code: 'EBADF' });
  await roundTrip(a, b);
});

/** A stream on a source of the user's, which gives nothing and takes all unless `methods` say otherwise. */
const ownStream = ({ use }, methods) =>
  use(new ByteStream(readySource({ read: () => WOULD_BLOCK, ...methods })));

test('closes both streams at once if it is cancelled while the last bytes of a failed peer wait', async (context) => {
  const controller = new AbortController();
  const failure = Object.assign(new Error('reset'), { code: 'ECONNRESET' });
  const failing = ownStream(context, { read: () => 1, write: () => assert.fail(failure) });
  const stalled = ownStream(context, { read: () => 1, write: () => WOULD_BLOCK });
  const rejected = assert.rejects(tunnel(failing, stalled, controller), failure);
  while (failing.output.open) await turn();
  await turn();
  assert.equal(stalled.closed, false);
  controller.abort();
  assert.deepEqual([failing.closed, stalled.closed], [true, true]);
  await rejected;
});

test('fails if an end cannot be passed on', async (context) => {
  const ended = ownStream(context, { read: () => 0 });
  const broken = ownStream(context, { shutdown: () => assert.fail('cannot end') });
  await assert.rejects(tunnel(ended, broken), /cannot end/);
  assert.ok(ended.closed && broken.closed);
});

test('finds streams idle that have no descriptor', async (context) => {
  const done = tunnel(ownStream(context), ownStream(context), { idleTimeout: 8 });
  await assert.rejects(done, { code: 'ETIMEDOUT' });
});

test.run();
