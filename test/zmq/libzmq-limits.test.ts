// The set-ups under which libzmq itself drops input or aborts: what is prevented, and what is warned of.
import assert from 'node:assert/strict';
import * as zmq from '@edgewise/zmq';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import {
  ANY_PORT,
  isPending,
  linked,
  nextEvent,
  open,
  range,
  TRANSPORTS,
  take,
  text,
  warnings,
} from './sockets.ts';

const test = suite('zmq limits of libzmq');

test('each dangerous set-up is warned of once, and no safe one is', async (context) => {
  const script = `
    import * as zmq from '@edgewise/zmq';
    process.removeAllListeners('warning').on('warning', ({ code }) => console.log(code));
    const server = new zmq.Router({ immediate: true, reconnectInterval: -1 });
    await server.bind('${ANY_PORT}');
    const connect = (kind, options, address = server.lastEndpoint) => new zmq[kind]({ linger: 0, ...options }).connect(address);
    connect('Push', { immediate: true, heartbeatInterval: 100, reconnectInterval: -1 });
    connect('Pull', { immediate: true });
    connect('Subscriber', { heartbeatInterval: 100, receiveHighWaterMark: 0 });
    await server.bind('inproc://safe');
    connect('Dealer', { immediate: true, heartbeatInterval: 100 }, 'inproc://safe');
    await new Promise(setImmediate);
    console.log('unsafe');
    await server.bind('${ANY_PORT}');
    for (const options of [{ immediate: true }, { heartbeatInterval: 100 }, { reconnectInterval: -1 }]) {
      for (const kind of ['Dealer', 'Router']) connect(kind, options);
    }`;
  assert.deepEqual((await runScript(context, script)).split(/\s+/), [
    'unsafe',
    'EDGEWISE_ZMQ_IMMEDIATE',
    'EDGEWISE_ZMQ_HEARTBEAT',
    'EDGEWISE_ZMQ_NO_RECONNECT',
  ]);
});

for (const [Sender, Receiver, client] of [
  [zmq.Push, zmq.Pull, { immediate: true }],
  [zmq.Dealer, zmq.Dealer, { immediate: true }],
  [zmq.Push, zmq.Pull, { reconnectInterval: -1 }],
]) {
  const option = Object.keys(client)[0];
  test(`a ${Receiver.name} with ${option} keeps its backlog when the sender closes`, async (context) => {
    warnings(context);
    const [sender, receiver] = await linked(context, Sender, Receiver, { address: ANY_PORT, client });
    const lost = nextEvent(receiver.events, 'disconnect');
    assert.equal(receiver[option], client[option]);
    await sender.sendAll(range(500).map((i) => [i, 'b', 'c']));
    // What arrives in the same instant as the end of its connection is libzmq's to drop.
    const [probeIn, probeOut] = await linked(context, zmq.Pull, zmq.Push, { address: ANY_PORT });
    for (const i of range(20)) await Promise.all([probeOut.send(i), probeIn.receive(), isPending(lost)]);
    sender.close();
    await lost;
    await isPending(new Promise(() => {}));
    assert.deepEqual(await take(receiver, 500), text(range(500)));
  });
}

test(
  'a reader on ipc that falls behind is warned while libzmq still has room, and gets all',
  async (context) => {
    const given = warnings(context);
    const [pull, push] = await linked(context, zmq.Pull, zmq.Push, {
      address: TRANSPORTS.ipc(context),
      server: { receiveHighWaterMark: 100 },
      client: { linger: -1 },
    });
    const lost = nextEvent(pull.events, 'disconnect');
    const messages = range(150).map((i) => `${i}`.padEnd(1000));
    const warned = new Promise((resolve) => process.once('warning', resolve));
    await Promise.all([push.sendAll(messages), warned]);
    push.close();
    await lost;
    assert.deepEqual([given, await take(pull, 150)], [['EDGEWISE_ZMQ_IPC_BACKLOG'], messages]);
  },
  { skip: !TRANSPORTS.ipc && 'needs ipc' },
);

test(
  'a bridge from ipc whose other side has stalled is warned too, and passes on all',
  async (context) => {
    const script = `
      import { once } from 'node:events';
      import { bridge, Pull, Push } from '@edgewise/zmq';
      const [source, frontend, backend, sink] = [new Push(), new Pull({ receiveHighWaterMark: 100 }), new Push(), new Pull()];
      await frontend.bind(${JSON.stringify(TRANSPORTS.ipc(context))});
      await backend.bind('inproc://backend');
      source.connect(frontend.lastEndpoint);
      bridge(frontend, backend);
      await new Promise(setImmediate);
      const warned = once(process.removeAllListeners('warning'), 'warning');
      await source.sendAll(Array.from({ length: 150 }, (_, i) => String(i).padEnd(1000)));
      const [{ code }] = await warned;
      const { events } = frontend;
      source.close();
      for await (const { type } of events) if (type === 'disconnect') break;
      sink.connect('inproc://backend');
      let count = 0;
      while (count < 150 && Number(await sink.receive()) === count) count++;
      console.log(code, count);
      frontend.close();`;
    assert.equal(await runScript(context, script), 'EDGEWISE_ZMQ_IPC_BACKLOG 150');
  },
  { skip: !TRANSPORTS.ipc && 'needs ipc' },
);

test(
  'the set-ups in which libzmq can crash are warned of, and their safe neighbours are not',
  async (context) => {
    const script = `
      import { execFileSync } from 'node:child_process';
      import { Pull, Push, Router, Stream } from '@edgewise/zmq';
      import { Dish } from '@edgewise/zmq/draft';
      process.removeAllListeners('warning').on('warning', ({ code }) => console.log(code));
      const limit = (count) => execFileSync('prlimit', ['--nofile=' + count + ':', '--pid=' + process.pid]);
      const pull = new Pull();
      limit(1025);
      await pull.bind('ipc://*');
      await pull.bind('${ANY_PORT}');
      const proxied = new Push({ socksProxy: pull.lastEndpoint.slice(6), linger: 0 });
      proxied.connect('inproc://direct');
      await new Dish().bind('udp://127.0.0.1:*');
      await new Promise(setImmediate);
      console.log('unsafe');
      // A proxy that never answers is safe to close on.
      const silent = new Stream();
      await silent.bind('${ANY_PORT}');
      const other = new Push({ socksProxy: silent.lastEndpoint.slice(6), linger: 0 });
      other.connect(pull.lastEndpoint);
      limit(1024);
      await pull.bind('ipc://*');
      await new Dish().bind('udp://lo:*');
      await new Router({ handover: true, heartbeatInterval: 100, receiveHighWaterMark: 0 }).bind('${ANY_PORT}');
      other.close();`;
    assert.deepEqual((await runScript(context, script)).split(/\s+/), [
      'unsafe',
      'EDGEWISE_ZMQ_SOCKS',
      'EDGEWISE_ZMQ_IPC_DESCRIPTORS',
      'EDGEWISE_ZMQ_DISH_UDP',
      'EDGEWISE_ZMQ_HEARTBEAT',
    ]);
  },
  { skip: (process.platform !== 'linux' || !zmq.capability.draft) && 'needs Linux, and the draft sockets' },
);

test('with handover, the backlog of a peer that restarts keeps its routing id', async (context) => {
  const router = open(context, zmq.Router, { handover: true });
  const { events } = router;
  await router.bind(ANY_PORT);
  for (const count of [600, 1]) {
    const peer = open(context, zmq.Dealer, { routingId: 'sensor', linger: -1 });
    peer.connect(router.lastEndpoint);
    await peer.sendAll(range(count));
    peer.close();
    await nextEvent(events, 'disconnect');
    await isPending(new Promise(() => {}));
  }
  assert.deepEqual(new Set(await take(router, 601)), new Set(['sensor']));
});

test('only a socket that can answer ZAP requests may bind their address', async (context) => {
  const options = { context: new zmq.Context() };
  for (const Kind of [zmq.Dealer, zmq.Pull, zmq.Pair, zmq.XPublisher]) {
    await assert.rejects(open(context, Kind, options).bind('inproc://zeromq.zap.01'), {
      code: 'EINVAL',
      message: /ZAP/,
    });
  }
  await open(context, zmq.Router, options).bind('inproc://zeromq.zap.01');
});

test.run();
