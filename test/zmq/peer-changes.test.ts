// What a socket knows of its peers as they come and go, whether or not the program is calling it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import * as zmq from '@edgewise/zmq';
import { Dish, Radio } from '@edgewise/zmq/draft';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import {
  inproc,
  isPending,
  linked,
  onZeromqDriver,
  open,
  range,
  TRANSPORTS,
  take,
  text,
  until,
  warnings,
} from './sockets.ts';

const test = suite('zmq peer changes');

for (const [transport, address] of Object.entries(TRANSPORTS)) {
  test(`an idle XPublisher welcomes a subscriber over ${transport}`, async (context) => {
    const server = { welcomeMessage: 'hi' };
    const [, subscriber] = await linked(context, zmq.XPublisher, zmq.Subscriber, {
      address: address(context),
      server,
    });
    subscriber.subscribe('hi');
    assert.deepEqual(await take(subscriber, 1), ['hi']);
  });

  test(`a Router that never receives frees the id of a Dealer that has gone, over ${transport}`, async (context) => {
    const router = open(context, zmq.Router, { mandatory: true });
    await router.bind(address(context));
    const reaches = (body) =>
      router.send(['worker', body]).then(
        () => true,
        () => false,
      );
    for (const life of range(3)) {
      const dealer = open(context, zmq.Dealer, { routingId: 'worker', linger: 1000 });
      dealer.connect(router.lastEndpoint);
      await dealer.sendAll(['never', 'read']);
      await until(() => reaches(life));
      assert.deepEqual(await take(dealer, 1), [`${life}`]);
      dealer.close();
      // A send says so as soon as the peer is closing, which is one exchange with libzmq's threads too early.
      await until(async () => !(await reaches('anyone?')) && !router.writable);
    }
  });

  for (const Kind of [zmq.Subscriber, zmq.XSubscriber]) {
    test(`5,000 subscriptions of a ${Kind.name} arrive over ${transport}, and again`, async (context) => {
      warnings(context);
      const subscriber = open(context, Kind, { reconnectInterval: 5 });
      const subscribe = (i) => subscriber.subscribe?.(`${i}.`) ?? subscriber.trySend?.(`\x01${i}.`);
      let bound = address(context);
      range(2500).forEach(subscribe);
      for (const life of range(transport === 'inproc' ? 1 : 2)) {
        const publisher = open(context, zmq.XPublisher);
        await publisher.bind(bound);
        bound = publisher.lastEndpoint;
        if (life === 0) subscriber.connect(bound);
        if (life === 0) range(5000).slice(2500).forEach(subscribe);
        assert.equal(new Set(await take(publisher, 5000)).size, 5000);
        publisher.close();
      }
    });
  }
}

test(
  'a Dish joins any number of groups',
  async (context) => {
    const [radio, dish] = await linked(context, Radio, Dish, { server: { sendHighWaterMark: 0 } });
    dish.join(...text(range(3000)));
    await radio.send('last', { group: '2999' });
    assert.deepEqual(await take(dish, 1), ['last']);
  },
  { skip: !zmq.capability.draft && 'this libzmq has no draft sockets' },
);

for (const [Sender, Receiver] of [
  [zmq.Push, zmq.Pull],
  [zmq.Dealer, zmq.Dealer],
]) {
  test(`a ${Sender.name} sends nothing to a peer that has disconnected`, async (context) => {
    const [sender, leaving] = await linked(context, Sender, Receiver);
    const staying = open(context, Receiver);
    staying.connect(sender.lastEndpoint);
    for (const send of [
      (messages) => sender.sendAll(messages),
      (messages) => messages.map(sender.trySend, sender),
    ]) {
      await send(['one', 'each']);
      await Promise.all([leaving.receive(), staying.receive()]);
      sender.trySend([]);
      leaving.disconnect(sender.lastEndpoint);
      await send(range(10));
      assert.deepEqual(await take(staying, 10), text(range(10)));
      leaving.connect(sender.lastEndpoint);
    }
  });
}

test(
  'a Push sends nothing to a worker that has disconnected, with no turn of the loop in between',
  async (context) => {
    const [push, staying] = await linked(context, zmq.Push, zmq.Pull);
    const step = new Int32Array(new SharedArrayBuffer(4));
    const source = `
      const { parentPort, workerData: { step, address } } = require('node:worker_threads');
      const pull = new (require('@edgewise/zmq').Pull)();
      // A notify can come late, and wake the wait after the one that it was meant for.
      const waitWhile = (value) => { while (Atomics.load(step, 0) === value) Atomics.wait(step, 0, value); };
      for (let round = 1; round <= 20; round++) {
        pull.connect(address);
        Atomics.store(step, 0, round);
        if (round === 1) parentPort.postMessage('ready');
        waitWhile(round);
        pull.disconnect(address);
        Atomics.store(step, 0, 0);
        waitWhile(0);
      }`;
    const worker = new Worker(source, { eval: true, workerData: { step, address: push.lastEndpoint } });
    context.defer(() => worker.terminate());
    await once(worker, 'message');
    const signal = (value, answer) => {
      Atomics.store(step, 0, value);
      Atomics.notify(step, 0);
      for (let spins = 0; answer !== undefined && Atomics.load(step, 0) !== answer; )
        assert.ok(++spins < 2e9);
    };
    for (let round = 1; round <= 20; round++) {
      push.trySend('for either');
      signal(-1, 0);
      for (const i of range(4)) push.trySend(`${round}.${i}`);
      signal(-1, round < 20 ? round + 1 : undefined);
    }
    const numbered = [];
    for await (const [frame] of staying) {
      if (`${frame}` !== 'for either' && numbered.push(`${frame}`) === 80) break;
    }
  },
  { skip: onZeromqDriver && 'only the addon sees what other threads do' },
);

// Each of these makes libzmq begin on a message, if ZMQ_EVENTS is read for it.
const GLANCES = {
  readable: (socket) => socket.readable,
  writable: (socket) => [socket.writable, socket.writable],
  'a turn of the loop': () => isPending(new Promise(() => {})),
  'a send': (socket) => socket.trySend?.(['peer', 'goodbye']),
};

for (const [Kind, Peer, envelope, size] of [
  [zmq.Router, zmq.Dealer, [], 4],
  [zmq.Reply, zmq.Dealer, [''], 3],
  [zmq.Subscriber, zmq.XPublisher, [], 3],
  [zmq.XSubscriber, zmq.XPublisher, [], 3],
  [zmq.Dealer, zmq.Dealer, [], 3],
]) {
  test(`a ${Kind.name} that disconnects takes what was waiting whole or not at all`, async (context) => {
    for (const glance of Object.values(GLANCES)) {
      const [peer, socket] = await linked(context, Peer, Kind);
      if (Peer === zmq.XPublisher)
        await Promise.all([socket.subscribe?.() ?? socket.send?.('\x01'), peer.receive()]);
      for (let i = 0; i < 600; i++) peer.trySend([...envelope, 'a', 'b', 'c']);
      await glance(socket);
      socket.disconnect(peer.lastEndpoint);
      while (socket.readable) {
        assert.equal((await socket.receive()).length, size);
        if (Kind === zmq.Reply) await socket.send('to nobody');
      }
    }
  });
}

test('a Reply does not answer a request that it has only looked at', async (context) => {
  const [reply, request] = await linked(context, zmq.Reply, zmq.Request);
  await request.send('question');
  assert.deepEqual([reply.readable, reply.writable, reply.trySend('early')], [true, false, false]);
  await reply.receive();
  await reply.send('answer');
  assert.deepEqual(await take(request, 1), ['answer']);
});

test('a relaxed Request that cannot send still gets the reply that it was waiting for', async (context) => {
  const [request, reply] = await linked(context, zmq.Request, zmq.Reply, {
    server: { relaxed: true, correlate: true },
  });
  await request.send('first');
  await reply.receive();
  await reply.send('answer');
  reply.disconnect(request.lastEndpoint);
  assert.equal(request.trySend('second'), false);
  assert.deepEqual(await take(request, 1), ['answer']);
});

test('a Request whose peer has just left sends its next request whole to another', async (context) => {
  const [request, leaving] = await linked(context, zmq.Request, zmq.Router);
  const staying = open(context, zmq.Router);
  const exchange = async (server) => {
    await request.send('body');
    const message = await server.receive();
    assert.deepEqual(text(message.slice(1)), ['', 'body']);
    await server.send(message);
    await request.receive();
  };
  await exchange(leaving);
  staying.connect(request.lastEndpoint);
  leaving.disconnect(request.lastEndpoint);
  await exchange(staying);
});

test('an idle Subscriber with conflate still gives only the newest message', async (context) => {
  const [publisher, subscriber] = await linked(context, zmq.XPublisher, zmq.Subscriber, {
    client: { conflate: true },
  });
  subscriber.subscribe();
  await publisher.receive();
  await assert.rejects(subscriber.receive({ timeout: 0 }), { code: 'ETIMEDOUT' });
  for (const i of range(3)) {
    await publisher.send(i);
    subscriber.subscribe();
    await isPending(new Promise(() => {}));
  }
  assert.deepEqual(await take(subscriber, 1), ['2']);
});

test('handling commands keeps neither the process nor an unreachable socket alive', async (context) => {
  const script = `
    import { setImmediate as turn } from 'node:timers/promises';
    import { reactor } from '@edgewise/evented';
    import { Dealer, Router } from '@edgewise/zmq';
    const kept = new Dealer({ linger: 0 });
    await (async () => {
      const router = new Router();
      await router.bind('${inproc()}');
      kept.connect(router.lastEndpoint);
      await kept.send('unread');
    })();
    for (let i = 0; i < 1000 && reactor.stats().sources > 1; i++) await turn(gc());
    console.log(reactor.stats().sources, kept.closed);`;
  assert.equal(await runScript(context, script), '1 false');
});

test.run();
