import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Events, Poll, Ready, Registration, pipe as rawPipe } from '@edgewise/core';
import {
  channel,
  lines,
  PollEvented,
  pipe,
  reactor,
  TcpListener,
  TcpStream,
  UdpSocket,
  UnixStream,
} from '@edgewise/evented';
import { observe, relay } from '@edgewise/evented/rxjs';
import { bridge, Pair, Pull, Push, Reply, Request } from '@edgewise/zmq';
import { map, take } from 'rxjs';
import { census } from '../evented/socket-fixtures.ts';
import { TOO_MUCH } from '../evented/stream-fixtures.ts';
import { startScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { fill, inproc, linked, open, TIGHT } from '../zmq/sockets.ts';

const test = suite('seeing inside');

test('stats lists what is waited for, and only while it is', async ({ use }) => {
  const before = reactor.stats();
  const [reader, writer] = pipe().map(use);
  const io = new PollEvented(use(new Registration()));
  assert.deepEqual(reactor.stats(), { sources: before.sources + 3, waiting: [] });

  io.markReady(Ready.WRITABLE);
  const [idle] = pipe().map(use);
  const controller = new AbortController();
  const wait = { signal: controller.signal };
  const subscription = observe(idle).subscribe();
  const pending = Promise.allSettled([
    idle.read(wait),
    idle.values(wait).next(),
    writer.unref().write(Buffer.alloc(TOO_MUCH), wait),
    writer.flush(wait),
    io.readable(wait),
  ]);
  const entry = (fd) => reactor.stats().waiting.find((each) => each.fd === fd);
  assert.equal(reactor.stats().waiting.length, 3);
  assert.equal(entry(reader.fd), undefined);
  assert.deepEqual([entry(idle.fd).reads, entry(idle.fd).writes, entry(idle.fd).ref], [3, 0, true]);
  const { waited, ...rest } = entry(undefined);
  assert.ok(waited >= 0);
  assert.deepEqual(rest, {
    fd: undefined,
    reads: 0,
    writes: 0,
    polls: 1,
    ready: Ready.WRITABLE,
    ref: true,
  });
  assert.deepEqual([entry(writer.fd).writes, entry(writer.fd).ref], [2, false]);

  controller.abort();
  subscription.unsubscribe();
  await pending;
  assert.deepEqual(reactor.stats().waiting, []);
});

test('NODE_DEBUG=edgewise traces registrations and wake-ups, and without it nothing is printed', async (context) => {
  const script = `
    import { pipe, signals } from '@edgewise/evented';
    const [reader, writer] = pipe();
    console.log(reader.fd);
    setImmediate(() => writer.write('x'));
    await reader.read();
    reader.close();
    signals('SIGINT').close();`;
  const run = (NODE_DEBUG) => startScript(context, script, { env: { ...process.env, NODE_DEBUG } }).finished;
  const [traced, plain] = await Promise.all([run('edgewise'), run('')]);
  const fd = `fd ${traced.stdout.trim()}`;
  const expected = [
    `register ${fd} for READABLE`,
    `wake ${fd}: READABLE`,
    `deregister ${fd}`,
    'deregister a registration',
  ];
  assert.match(
    traced.stderr,
    new RegExp(expected.map((line) => `^EDGEWISE \\d+: ${line}`).join('[^]*'), 'm'),
  );
  assert.deepEqual([plain.code, plain.stderr], [0, '']);
});

/** Each gives an operation that has to wait, and what ends its wait. */
const waits = {
  async streams({ use }) {
    const [left, right] = UnixStream.pair().map(use);
    const put = () => left.write('x\n');
    return [
      [() => right.read(), put],
      [() => right.readInto(Buffer.alloc(2)), put],
      [() => right.readExact(2), put],
      [() => right.batches().next(), put],
      [() => right.framed(lines()).receive(), put],
      [() => left.write(Buffer.alloc(TOO_MUCH)), () => right.readExact(TOO_MUCH)],
      [() => left.sendAll([Buffer.alloc(TOO_MUCH)]), () => right.readExact(TOO_MUCH)],
      [() => right.read({ timeout: 1 }).catch(() => {}), () => {}],
      [() => right.readToEnd(), () => left.end()],
      [() => left.read().catch(() => {}), () => left.close()],
    ];
  },
  async 'sockets, channels and readiness'({ use }) {
    const [listener, udp] = [use(await TcpListener.bind()), use(await UdpSocket.bind())];
    const [sender, receiver] = channel().map(use);
    const [reader, writer] = rawPipe().map(use);
    const [io, poll, source] = [new PollEvented(reader), use(new Poll()), use(new Registration())];
    poll.register(source, 0, Ready.READABLE);
    const connect = () => TcpStream.connect(listener.localAddress).then(use);
    return [
      [() => listener.accept().then(use), connect],
      [connect, () => {}],
      [() => udp.receive(), () => udp.sendTo('x', udp.localAddress)],
      [() => receiver.receive(), () => sender.send(0)],
      [() => io.readable(), () => writer.write('x')],
      [() => poll.poll(new Events()), () => source.setReadiness(Ready.READABLE)],
    ];
  },
  async ZeroMQ(context) {
    const [left, right] = await linked(context, Pair, Pair, TIGHT);
    const [reply, request] = await linked(context, Reply, Request);
    const drain = async () => {
      while (right.readable) await right.receive();
    };
    return [
      [() => right.receive(), () => left.send('x')],
      [() => right.values().next(), () => left.send('x')],
      [() => fill(left) && left.send('x'), drain],
      [() => request.request('x'), async () => reply.send(await reply.receive())],
    ];
  },
};

for (const [name, prepare] of Object.entries(waits)) {
  test(`the AsyncLocalStorage context survives each wait on ${name}`, async (context) => {
    const storage = new AsyncLocalStorage();
    context.defer(() => storage.disable());
    for (const [operation, release] of await storage.run('opener', prepare, context)) {
      const seen = storage.run('waiter', () => operation().then(() => storage.getStore()));
      await turn();
      await storage.run('waker', release);
      assert.equal(await seen, 'waiter', String(operation));
    }
  });
}

test('callbacks run in the AsyncLocalStorage context of the call that took them', async (context) => {
  const storage = new AsyncLocalStorage();
  context.defer(() => storage.disable());
  const [[input, pull], [push]] = [await linked(context, Push, Pull), await linked(context, Push, Pull)];
  const io = new PollEvented(context.use(new Registration()));
  const calls = {
    wake: (note) => io.pollRead(note),
    observe: (note) => observe(pull).pipe(take(1)).subscribe(note),
    relay: (note, signal) => relay(pull, map(note), push, { signal }).catch(() => {}),
    bridge: (note, signal) => bridge(pull, push, { transform: note, signal }).catch(() => {}),
  };
  for (const [name, call] of Object.entries(calls)) {
    const stop = new AbortController();
    const seen = new Promise((resolve) => {
      storage.run(name, call, () => resolve(storage.getStore()) ?? 'x', stop.signal);
    });
    await turn();
    await storage.run('waker', () =>
      name === 'wake' ? io.source.setReadiness(Ready.READABLE) : input.send('x'),
    );
    assert.equal(await seen, name);
    stop.abort();
  }
});

test('unreachable handles of every kind are closed, also after a cancelled wait', async (context) => {
  // The first socket starts libzmq's threads, which stay.
  await open(context, Pull).bind(inproc());
  const settle = async (isDone) => {
    while (!isDone(census())) {
      gc();
      await sleep(1);
    }
  };
  let previous = {};
  let calm = 0;
  await settle((now) => {
    calm = isDeepStrictEqual(now, previous) ? calm + 1 : 0;
    previous = now;
    return calm === 3;
  });

  const longLived = new AbortController().signal;
  await (async () => {
    const listener = await TcpListener.bind();
    const receivers = [
      listener,
      await TcpStream.connect(listener.localAddress),
      await listener.accept(),
      await UdpSocket.bind(),
      ...UnixStream.pair().map((stream) => stream.framed(lines())),
      pipe()[0].take(1),
      channel()[1],
      new PollEvented(rawPipe()[0]).readiness(Ready.READABLE),
      new Pull(),
    ];
    const wait = { signal: longLived, timeout: 1 };
    await Promise.allSettled(receivers.map((receiver) => receiver.values(wait).next()));
    assert.ok(census().sources > previous.sources);
  })();
  await settle(
    ({ sources, descriptors }) => sources <= previous.sources && !(descriptors > previous.descriptors),
  );
  assert.equal(getEventListeners(longLived, 'abort').length, 0);
});

test('an error comes through where the program formats stacks as something other than text', async (context) => {
  const { prepareStackTrace } = Error;
  context.defer(() => Object.assign(Error, { prepareStackTrace }));
  const [stream] = UnixStream.pair().map(context.use);
  Error.prepareStackTrace = (_, sites) => sites;
  const { code } = await stream.read({ timeout: 1 }).catch((error) => error);
  assert.equal(code, 'ETIMEDOUT');
});

test.run();
