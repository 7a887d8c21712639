import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import * as zmq from '@edgewise/zmq';
import * as zeromq from 'zeromq';
import { suite } from '../harness/suite.ts';
import {
  fallsIdle,
  fill,
  isPending,
  linked,
  onZeromqDriver,
  open,
  range,
  TIGHT,
  take,
  text,
} from './sockets.ts';

const test = suite('zmq bridge');

/** Starts a bridge. `stop` aborts it, and checks that it rejects for that reason. */
function start({ defer }, frontend, backend, options = {}) {
  const controller = new AbortController();
  const running = zmq.bridge(frontend, backend, { ...options, signal: controller.signal });
  const stop = () => {
    controller.abort();
    return assert.rejects(running, { name: 'AbortError' });
  };
  defer(stop);
  return stop;
}

async function pipeline(context, outlet = {}) {
  const [source, frontend] = await linked(context, zmq.Push, zmq.Pull);
  const [backend, sink] = await linked(context, zmq.Push, zmq.Pull, outlet);
  return { source, frontend, backend, sink };
}

const MODES = [
  ['without a transform', undefined],
  ['with a transform', (message) => message],
  ['with an async transform', async (message) => message],
];

test('XSubscriber to XPublisher passes subscriptions upstream', async (context) => {
  const [publisher, frontend] = await linked(context, zmq.XPublisher, zmq.XSubscriber);
  const [backend, subscriber] = await linked(context, zmq.XPublisher, zmq.Subscriber);
  start(context, frontend, backend);
  subscriber.subscribe('a');
  assert.deepEqual(await take(publisher, 1), ['\x01a']);
  await publisher.sendAll(['b', ['a', 'body']]);
  assert.deepEqual(text(await subscriber.receive()), ['a', 'body']);
  subscriber.unsubscribe('a');
  assert.deepEqual(await take(publisher, 1), ['\x00a']);
});

test('Subscriber to Publisher transforms and drops', async (context) => {
  const [publisher, frontend] = await linked(context, zmq.Publisher, zmq.Subscriber);
  const [backend, subscriber] = await linked(context, zmq.Publisher, zmq.Subscriber);
  for (const each of [frontend, subscriber]) each.subscribe();
  start(context, frontend, backend, { transform: ([n]) => [undefined, null, `${n}!`][Number(`${n}`) % 3] });
  await publisher.sendAll(range(9));
  assert.deepEqual(await take(subscriber, 3), ['2!', '5!', '8!']);
});

for (const [mode, transform] of MODES) {
  test(`Router to Dealer carries requests and replies, and captures both, ${mode}`, async (context) => {
    const [frontend, request] = await linked(context, zmq.Router, zmq.Request);
    const [backend, reply] = await linked(context, zmq.Dealer, zmq.Reply);
    const [capture, captured] = await linked(context, zmq.Push, zmq.Pull, TIGHT);
    start(context, frontend, backend, { capture, transform });
    const answers = Promise.all(range(5).map((i) => request.request(i)));
    (async () => {
      for await (const [body] of reply) await reply.send(`re ${body}`);
    })();
    assert.equal(await isPending(answers), true);
    const seen = [];
    while (seen.length < 10) seen.push(`${(await captured.receive()).at(-1)}`);
    assert.deepEqual(seen.slice(0, 4), ['0', 're 0', '1', 're 1']);
    assert.deepEqual(text(await answers), ['re 0', 're 1', 're 2', 're 3', 're 4']);
  });

  test(`Pull to Push is held back, and stopping loses nothing, ${mode}`, async (context) => {
    const { source, frontend, backend, sink } = await pipeline(context, TIGHT);
    await source.sendAll(range(300));
    // This leaves messages read ahead, which must go first.
    const received = await take(frontend, 7);
    for (let round = 0; round < 10; round++) {
      const stop = start(context, frontend, backend, { transform });
      received.push(...(await take(sink, 2 * round)));
      if (round % 2) await turn();
      await stop();
      while (sink.readable) received.push(...(await take(sink, 1)));
      received.push(...(await take(frontend, 1)));
    }
    assert.ok(received.length < 150);
    start(context, frontend, backend, { transform });
    received.push(...(await take(sink, 300 - received.length)));
    assert.deepEqual(received, text(range(300)));
  });

  test(`it resolves when either socket closes, ${mode}`, async (context) => {
    for (const side of ['frontend', 'backend']) {
      const sockets = await pipeline(context);
      const { signal } = new AbortController();
      const running = zmq.bridge(sockets.frontend, sockets.backend, { transform, signal });
      assert.equal(await isPending(running), true);
      sockets[side].close();
      await running;
      assert.notEqual(sockets.frontend.closed, sockets.backend.closed);
      assert.equal(getEventListeners(signal, 'abort').length, 0);
    }
  });
}

test('both directions flow at once through full queues', async (context) => {
  const options = { sendHighWaterMark: 2, receiveHighWaterMark: 2 };
  const tight = { server: options, client: options };
  const [left, frontend] = await linked(context, zmq.Dealer, zmq.Dealer, tight);
  const [backend, right] = await linked(context, zmq.Dealer, zmq.Dealer, tight);
  start(context, frontend, backend);
  const expected = text(range(300));
  const sending = [left.sendAll(expected), right.sendAll(expected)];
  assert.deepEqual([await take(left, 300), await take(right, 300)], [expected, expected]);
  await Promise.all(sending);
});

test('a full peer of a mandatory Router does not make it spin', async (context) => {
  const [source, frontend] = await linked(context, zmq.Dealer, zmq.Dealer);
  const [backend, full] = await linked(context, zmq.Router, zmq.Dealer, {
    server: { ...TIGHT.server, mandatory: true },
    client: { ...TIGHT.client, routingId: 'full' },
  });
  open(context, zmq.Dealer).connect(backend.lastEndpoint);
  start(context, frontend, backend);
  await source.sendAll(range(10).map((i) => ['full', i]));
  assert.equal(await fallsIdle(), true);
  assert.deepEqual(await take(full, 10), text(range(10)));
});

test(
  'without a transform, no message enters JavaScript',
  async (context) => {
    const { source, frontend, backend } = await pipeline(context);
    await source.sendAll(Array(200).fill(Buffer.alloc(8000)));
    globalThis.gc();
    const before = process.memoryUsage().arrayBuffers;
    start(context, frontend, backend);
    while (frontend.readable) await turn();
    assert.ok(process.memoryUsage().arrayBuffers - before < 50_000);
  },
  { skip: onZeromqDriver && 'the zeromq driver has no addon to do it' },
);

test('a transform that fails or never settles leaves its message to be received', async (context) => {
  const { source, frontend, backend } = await pipeline(context);
  await source.send('kept');
  const broken = () => assert.fail('broken');
  await assert.rejects(zmq.bridge(frontend, backend, { transform: broken }), /broken/);
  const transform = () => new Promise(() => {});
  await assert.rejects(zmq.bridge(frontend, backend, { transform, timeout: 5 }), { code: 'ETIMEDOUT' });
  assert.deepEqual(await take(frontend, 1), ['kept']);
});

test('what was sent before it began goes first', async (context) => {
  const { source, frontend, backend, sink } = await pipeline(context, TIGHT);
  const queued = fill(backend);
  await source.send('bridged');
  backend.sendAll(['a', 'b', 'c']);
  start(context, frontend, backend);
  assert.deepEqual((await take(sink, queued + 4)).slice(queued), ['a', 'b', 'c', 'bridged']);
});

test('it takes wrapped sockets', async (context) => {
  const [source, frontend] = await linked(context, zeromq.Push, zeromq.Pull);
  const [backend, sink] = await linked(context, zmq.Push, zmq.Pull);
  start(context, context.use(zmq.wrap(frontend)), backend);
  await source.send('across');
  assert.deepEqual(await take(sink, 1), ['across']);
});

test('it refuses sockets that cannot be bridged', async (context) => {
  const { source, frontend, backend, sink } = await pipeline(context);
  await assert.rejects(zmq.bridge(frontend, sink), { name: 'TypeError', message: /backend/ });
  await assert.rejects(zmq.bridge({}, backend), { name: 'TypeError', message: /frontend/ });
  await assert.rejects(zmq.bridge(frontend, backend, { capture: sink }), { message: /capture/ });
  await assert.rejects(zmq.bridge(frontend, backend, { transform: 1 }), { message: /transform/ });
  source.close();
  await assert.rejects(zmq.bridge(frontend, source), { code: 'EBADF' });
});

test('a Proxy pauses, resumes, and closes its sockets when terminated', async (context) => {
  const { source, frontend, backend, sink } = await pipeline(context);
  const proxy = new zmq.Proxy(frontend, backend);
  assert.throws(() => proxy.pause(), { code: 'EBADF' });
  const running = proxy.run();
  await source.send('one');
  assert.deepEqual(await take(sink, 1), ['one']);
  proxy.pause();
  await source.send('two');
  const second = take(sink, 1);
  assert.equal(await isPending(second), true);
  proxy.resume();
  proxy.resume();
  assert.deepEqual(await second, ['two']);
  proxy.pause();
  await turn();
  proxy.terminate();
  proxy.resume();
  await running;
  assert.deepEqual([proxy.frontEnd.closed, proxy.backEnd.closed], [true, true]);
  assert.throws(() => proxy.resume(), { code: 'EBADF' });
});

test('a Proxy needs both sockets bound or connected', async (context) => {
  const { frontend } = await pipeline(context);
  await assert.rejects(new zmq.Proxy(frontend, open(context, zmq.Push)).run(), {
    code: 'EINVAL',
    message: /Back-end/,
  });
});

test('a message of other than two frames does not reach a Stream', async (context) => {
  for (const message of [['alone'], ['peer', 'data', 'more']]) {
    const [source, frontend] = await linked(context, zmq.Push, zmq.Pull);
    await source.send(message);
    await assert.rejects(zmq.bridge(frontend, open(context, zmq.Stream)), { code: 'EINVAL' });
    assert.deepEqual(text(await frontend.receive()), message);
  }
});

test('it runs from the backend alone, unless that would leave a transform unused', async (context) => {
  const { source, frontend, backend, sink } = await pipeline(context);
  await assert.rejects(zmq.bridge(backend, frontend, { transform: text }), { name: 'TypeError' });
  const running = zmq.bridge(backend, frontend);
  await source.send('against the names');
  assert.deepEqual(await take(sink, 1), ['against the names']);
  frontend.close();
  await running;
});

test('a Proxy whose bridge fails rejects, and closes its sockets', async (context) => {
  const [source, frontend] = await linked(context, zmq.Push, zmq.Pull);
  const backend = open(context, zmq.Stream);
  await backend.bind('tcp://127.0.0.1:*');
  await source.send('one frame');
  await assert.rejects(new zmq.Proxy(frontend, backend).run(), { code: 'EINVAL' });
  assert.deepEqual([frontend.closed, backend.closed], [true, true]);
});

test.run();
