import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setImmediate as turn } from 'node:timers/promises';
import { Registration, Socket } from '@edgewise/core';
import {
  Fanout,
  lines,
  PollEvented,
  pipe,
  Ready,
  TcpListener,
  TcpStream,
  tunnel,
  UdpSocket,
  UnixListener,
  UnixStream,
  WOULD_BLOCK,
} from '@edgewise/evented';
import { iterate, relay } from '@edgewise/evented/rxjs';
import { TlsStream } from '@edgewise/evented/tls';
import { identity, NEVER } from 'rxjs';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { certificates, tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { TOO_MUCH } from './stream-fixtures.ts';
import { secure } from './tls-fixtures.ts';

const test = suite('what an error tells');

/** More than a TCP connection holds. */
const FLOOD = Buffer.alloc(16 * TOO_MUCH);

/** The error of an operation, which this function awaits. */
async function theAwaiter(operation) {
  try {
    await operation();
  } catch (error) {
    return error;
  }
  assert.fail('it succeeded');
}

const assertAwaited = (error) => assert.match(error.stack, /at async theAwaiter \(/);

/** Each gives the code, an operation of `near` that has to wait, and what then makes it fail. */
const failures = {
  'a read that is reset': (near, far) => ['ECONNRESET', () => near.read(), () => far.reset()],
  'a loop that is reset': (near, far) => [
    'ECONNRESET',
    async () => {
      for await (const _ of near.framed(lines()));
    },
    () => far.reset(),
  ],
  'a write that is reset': (near, far) => ['ECONNRESET', () => near.write(FLOOD), () => far.reset()],
  'a copy whose input is reset': (near, far, spare) => [
    'ECONNRESET',
    () => spare.sendAll(near),
    () => far.reset(),
  ],
  'a tunnel that is reset': (near, far, spare) => [
    'ECONNRESET',
    () => tunnel(spare, near),
    () => far.reset(),
  ],
  'a relay whose input is reset': (near, far, spare) => [
    'ECONNRESET',
    () => relay(near, identity, spare),
    () => far.reset(),
  ],
  'a flush of a trySend that is reset': (near, far) => [
    'ECONNRESET',
    () => near.trySend(FLOOD) && near.flush(),
    () => far.reset(),
  ],
  'a flush of a trySend that is closed': (near) => [
    'EBADF',
    () => near.trySend(FLOOD) && near.flush(),
    () => near.close(),
  ],
  'a close of a view': (near) => {
    const view = near.take(1);
    return ['EBADF', () => view.read(), () => view.close()];
  },
  'a timeout': (near) => ['ETIMEDOUT', () => near.readExact(1, { timeout: 1 }), () => {}],
  'a close': (near) => ['EBADF', () => near.read(), () => near.close()],
  'an early end': (near, far) => ['ERR_END_OF_STREAM', () => near.readExact(9), () => far.end('x')],
  'a frame that is too long': (near, far) => [
    'ERR_FRAME_TOO_LONG',
    () => near.framed(lines({ maxLength: 2 })).receive(),
    () => far.write('too long\n'),
  ],
};

for (const [name, prepare] of Object.entries(failures)) {
  test(`${name} names the peer and the awaiting function, on either side`, async (context) => {
    for (const pair of [await tcpPair(context), (await tcpPair(context)).reverse()]) {
      const { host, port } = pair[1].localAddress;
      const [code, operation, spoil] = prepare(...pair, UnixStream.pair().map(context.use)[0]);
      const failed = theAwaiter(operation);
      await spoil();
      const error = await failed;
      assert.deepEqual([error.code, error.address, error.port], [code, host, port]);
      assert.equal(error.timeout, code === 'ETIMEDOUT' ? 1 : undefined);
      assertAwaited(error);
    }
  });
}

const tlsFailures = {
  'a reset': (_, carrier) => carrier.reset(),
  'a forged record': (_, carrier) => carrier.write(Buffer.from([23, 3, 3, 0, 32, ...Buffer.alloc(32)])),
  'a close': (near) => near.close(),
};

for (const [name, spoil] of Object.entries(tlsFailures)) {
  test(
    `under TLS, ${name} names the peer and the awaiting function`,
    async (context) => {
      // The handshake goes through a tunnel, whose end can then stand in for the peer.
      const [[client, middle], [onward, server]] = [await tcpPair(context), await tcpPair(context)];
      const { host, port } = middle.localAddress;
      const stop = new AbortController();
      const tunnelling = tunnel(middle, onward, { signal: stop.signal });
      const [near, far] = await secure(context, [client, server]);
      await Promise.all([far.write('x'), near.read()]);
      stop.abort();
      await assert.rejects(tunnelling);
      const failed = theAwaiter(() => near.read());
      await spoil(near, middle);
      const error = await failed;
      assert.deepEqual([error.address, error.port], [host, port]);
      assertAwaited(error);
    },
    { skip: unlessOpenssl },
  );
}

test(
  'a TLS handshake that fails names the peer, and has `timeout` only for the timeout of the call',
  async (context) => {
    const { server, ca } = certificates();
    const silent = context.use(await TcpListener.bind()).localAddress;
    const late = await theAwaiter(() => TlsStream.connect({ ...silent, ca }, { timeout: 30 }));
    assert.deepEqual([late.timeout, late.port], [30, silent.port]);
    assertAwaited(late);
    const cases = [
      [{ handshakeTimeout: 1 }, '', undefined],
      [{ timeout: 1 }, '', 1],
      [{}, 'GET / HTTP/1.0\r\n\r\n', undefined],
    ];
    for (const [options, greeting, timeout] of cases) {
      const [client, accepted] = await tcpPair(context);
      await client.write(greeting);
      const { port } = client.localAddress;
      const error = await theAwaiter(() => TlsStream.accept(accepted, { ...server, ...options }));
      assert.deepEqual([error.port, error.timeout], [port, timeout]);
      assertAwaited(error);
    }
  },
  { skip: unlessOpenssl },
);

test('what fails at once names the peer too, in its message where the system has failed', async (context) => {
  const [near, far] = await tcpPair(context);
  const { host: address, port } = far.localAddress;
  far.reset();
  await assert.rejects(near.read(), { address, port, message: new RegExp(`read ${address}:${port}$`) });
  await assert.rejects(near.write('x'), { code: 'EPIPE', address, port });
  near.close();
  await assert.rejects(near.read(), { code: 'EBADF', address, port });
  await assert.rejects(near.write('x'), { code: 'EBADF', address, port });
  assert.throws(() => near.tryReceive(), { code: 'EBADF', address, port });
});

test('the cause of the removal of an outlet whose stream is closed names the peer', async (context) => {
  const [near, far] = await tcpPair(context);
  const { done } = context.use(new Fanout()).add(near);
  near.close();
  await assert.rejects(Promise.reject(await done), { code: 'EBADF', port: far.localAddress.port });
});

test('an adopted socket, a Unix client and a connected UDP socket name their peers', async (context) => {
  const { use } = context;
  const [near, far] = await tcpPair(context);
  const { port } = far.localAddress;
  const adopted = use(TcpStream.fromFd(use(Socket.borrow(near.fd)).dup().release(), { owned: true }));
  far.reset();
  await assert.rejects(adopted.read(), { code: 'ECONNRESET', port });

  const path = join(temporaryFolder(context), 'socket');
  const listener = use(await UnixListener.bind({ path }));
  const client = use(await UnixStream.connect({ path }));
  const accepted = use(await listener.accept());
  assert.equal('path' in (await theAwaiter(() => accepted.read({ timeout: 0 }))), false);
  accepted.close();
  await assert.rejects(client.write('x'), { code: 'EPIPE', path });

  const [udp, target] = [use(await UdpSocket.bind()), use(await UdpSocket.bind())];
  await udp.connect(target.localAddress);
  await assert.rejects(udp.receive({ timeout: 0 }), { port: target.localAddress.port, timeout: 0 });
});

test('a connect that fails or times out names the awaiting function', async ({ use }) => {
  const listener = use(await TcpListener.bind());
  const { localAddress } = listener;
  listener.close();
  const refused = await theAwaiter(() => TcpStream.connect(localAddress));
  const late = await theAwaiter(() => TcpStream.connect({ host: 'x', port: 1, lookup() {}, timeout: 1 }));
  assert.deepEqual([refused.code, late.code, late.timeout], ['ECONNREFUSED', 'ETIMEDOUT', 1]);
  assertAwaited(refused);
  assertAwaited(late);
});

test('only the timeout of a call gives an error with `timeout`', async (context) => {
  const [[near], [spare]] = [await tcpPair(context), await tcpPair(context)];
  const calls = [
    [1, () => relay(near, identity, spare, { timeout: 1 })],
    [2, () => iterate(NEVER, { timeout: 2 })[Symbol.asyncIterator]().next()],
    [3, () => near.sendAll(spare, { timeout: 3 })],
    [4, () => tunnel(near, spare, { timeout: 4 })],
    [undefined, () => tunnel(near, spare, { idleTimeout: 1 })],
  ];
  for (const [timeout, call] of calls) {
    const error = await theAwaiter(call);
    assert.deepEqual([error.code, error.timeout], ['ETIMEDOUT', timeout]);
    assertAwaited(error);
  }

  const [stalled] = UnixStream.pair().map(context.use);
  stalled.disposeTimeout = 1;
  const [{ code, timeout, cause }] = await Promise.all([
    theAwaiter(() => stalled.write(FLOOD)),
    stalled[Symbol.asyncDispose](),
  ]);
  assert.deepEqual([code, timeout, cause.code, cause.timeout], ['EBADF', undefined, 'ETIMEDOUT', undefined]);
});

test('an array that is split by destination times out with the whole of its timeout', async ({ use }) => {
  const sender = use(new PollEvented(new Registration())).sender(() => WOULD_BLOCK, { destination: String });
  await assert.rejects(sender.sendAll([1, 2], { timeout: 5 }), { timeout: 5, message: /after 5 ms/ });
});

test('two functions that fail with one error are both in its stack', async (context) => {
  const [near, far] = await tcpPair(context);
  const theOther = async () => void (await near.read());
  const failed = [theOther().catch((error) => error), theAwaiter(() => near.read())];
  far.reset();
  const [first, second] = await Promise.all(failed);
  assert.match(first.stack, /at async theOther /);
  assertAwaited(second);
});

test("a signal's reason and the user's own error are left as they are", async (context) => {
  const [near, far] = await tcpPair(context);
  const [idle] = pipe().map(context.use);
  const madeByEdgewise = await idle.read({ timeout: 0 }).catch((error) => error);
  const mine = Object.assign(new Error('mine'), { code: 'EMINE', syscall: 'read' });
  const snapshot = () => [mine, madeByEdgewise].map((error) => [error.stack, { ...error }]);
  const before = snapshot();
  for (const reason of [mine, madeByEdgewise]) {
    const stop = new AbortController();
    const aborted = theAwaiter(() => near.read({ signal: stop.signal }));
    stop.abort(reason);
    assert.equal(await aborted, reason);
    assert.equal(await theAwaiter(() => near.read({ signal: stop.signal })), reason);
  }
  const decoder = () => (input) => {
    if (input.end > input.start) throw mine;
    return WOULD_BLOCK;
  };
  const decoded = theAwaiter(() => near.framed({ decoder }).receive());
  await far.write('x');
  assert.equal(await decoded, mine);
  assert.deepEqual(snapshot(), before);
});

test('an error that came from another handle does not name the peer of the one it was sent to', async (context) => {
  const [near] = await tcpPair(context);
  const [idle] = pipe().map(context.use);
  const error = await theAwaiter(() => near.sendAll(idle.values({ timeout: 1 })));
  assert.deepEqual([error.code, error.port], ['ETIMEDOUT', undefined]);
  assertAwaited(error);
});

test('promises settle in the order in which their operations ended', async ({ use }) => {
  const io = use(new PollEvented(new Registration()));
  const order = [];
  const note = (name, promise) => promise.finally(() => order.push(name)).catch(() => {});
  const ours = () => io.markReady('wrong');
  const theirs = () => assert.fail();
  const ops = [ours, () => 1, theirs, ours, () => 2];
  const pending = ops.map((op, index) => note(index, io.readWith(op)));
  io.markReady(Ready.READABLE);
  await Promise.all(pending);
  assert.deepEqual(order.splice(0), [0, 1, 2, 3, 4]);

  const waiting = [
    note(
      'write',
      io.writeWith(() => 1),
    ),
  ];
  io.close();
  await Promise.all([
    ...waiting,
    note(
      'later',
      io.writeWith(() => 1),
    ),
  ]);
  assert.deepEqual(order, ['write', 'later']);
});

test('a failure is reported as unhandled once if nothing handles it, and otherwise never', async (context) => {
  const unhandled = [];
  const listeners = process.listeners('unhandledRejection');
  process
    .removeAllListeners('unhandledRejection')
    .on('unhandledRejection', (_, promise) => unhandled.push(promise));
  context.defer(() => {
    process.removeAllListeners('unhandledRejection');
    for (const listener of listeners) process.on('unhandledRejection', listener);
  });
  const [reader] = pipe().map(context.use);
  const [handled, ignored] = [reader.read(), reader.read()];
  reader.close();
  await assert.rejects(handled, { code: 'EBADF' });
  await turn();
  assert.equal(unhandled.length, 1);
  assert.equal(unhandled[0], ignored);
});

test.run();
