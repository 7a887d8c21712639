import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import * as zmq from '@edgewise/zmq';
import * as draft from '@edgewise/zmq/draft';
import { temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import {
  ANY_PORT,
  bindForRebinding,
  fallsIdle,
  fill,
  inproc,
  isPending,
  link,
  linked,
  open,
  range,
  TIGHT,
  take,
  text,
} from './sockets.ts';

const test = suite('zmq patterns');

const drafts = { skip: !zmq.capability.draft && 'this libzmq has no draft sockets' };

for (const [transport, addressFor, skip] of [
  ['tcp', () => ANY_PORT],
  ['ipc', (context) => `ipc://${join(temporaryFolder(context), 'socket')}`, !zmq.capability.ipc && 'no ipc'],
  ['inproc', inproc],
]) {
  test(
    `Pair talks both ways over ${transport}`,
    async (context) => {
      const [a, b] = await linked(context, zmq.Pair, zmq.Pair, { address: addressFor(context) });
      await Promise.all([a.send(['to', 'b']), b.send('to a')]);
      assert.deepEqual([text(await a.receive()), text(await b.receive())], [['to a'], ['to', 'b']]);
    },
    { skip },
  );
}

test('Push deals messages out in turn', async (context) => {
  const [push, first] = await linked(context, zmq.Push, zmq.Pull);
  const second = open(context, zmq.Pull);
  second.connect(push.lastEndpoint);
  await push.sendAll(range(4));
  assert.deepEqual([await take(first, 2), await take(second, 2)].sort(), [
    ['0', '2'],
    ['1', '3'],
  ]);
});

test('a Subscriber gets what is published from the moment it subscribes', async (context) => {
  const [publisher, subscriber] = await linked(context, zmq.Publisher, zmq.Subscriber);
  for (const topic of range(20).map((i) => `${i}.`)) {
    await publisher.send(`${topic}early`);
    subscriber.subscribe(topic);
    await publisher.send(`${topic}late`);
    assert.deepEqual(await take(subscriber, 1), [`${topic}late`]);
  }
});

test('a Publisher drops nothing for a subscriber that keeps up', async (context) => {
  const [publisher, subscriber] = await linked(context, zmq.Publisher, zmq.Subscriber, {
    server: { sendHighWaterMark: 10 },
    client: { receiveHighWaterMark: 10 },
  });
  subscriber.subscribe();
  for (let round = 0; round < 50; round++) {
    await publisher.sendAll(range(10));
    assert.deepEqual(await take(subscriber, 10), text(range(10)));
  }
});

test('XPublisher receives subscriptions, as verbosely as asked', async (context) => {
  const [publisher, subscriber] = await linked(context, zmq.XPublisher, zmq.XSubscriber, {
    server: { verbosity: 'allSubs', welcomeMessage: 'welcome' },
  });
  await subscriber.sendAll(['\x01a', '\x01a', '\x01b']);
  assert.deepEqual(await take(publisher, 3), ['\x01a', '\x01a', '\x01b']);
  await publisher.sendAll(['c', 'b']);
  assert.deepEqual(await take(subscriber, 2), ['welcome', 'b']);
  publisher.verbosity = 'allSubsUnsubs';
  const other = open(context, zmq.XSubscriber);
  other.connect(publisher.lastEndpoint);
  await other.sendAll(['\x01b', '\x00b']);
  assert.deepEqual(await take(publisher, 2), ['\x01b', '\x00b']);
  assert.throws(() => Object.assign(publisher, { verbosity: 'loud' }), /verbosity/);
});

test('a Router addresses a Dealer by its routing id, and one that it names itself', async (context) => {
  const [router, dealer] = await linked(context, zmq.Router, zmq.Dealer, { client: { routingId: 'one' } });
  await dealer.send('hello');
  assert.deepEqual(text(await router.receive()), ['one', 'hello']);
  const other = open(context, zmq.Dealer);
  await other.bind(ANY_PORT);
  router.connect(other.lastEndpoint, { routingId: 'two' });
  await router.sendAll([
    ['two', 'second'],
    ['one', 'first'],
  ]);
  assert.deepEqual([await take(dealer, 1), await take(other, 1)], [['first'], ['second']]);
});

test('a connect that fails does not pass its routing id on to the next', async (context) => {
  const [router, dealer] = [open(context, zmq.Router), open(context, zmq.Dealer)];
  await dealer.bind(ANY_PORT);
  assert.throws(() => router.connect('nonsense', { routingId: 'meant' }), { code: 'EINVAL' });
  router.connect(dealer.lastEndpoint);
  await dealer.send('hello');
  const [id] = await router.receive();
  assert.notEqual(String(id), 'meant');
  await router.send([id, 'back']);
  assert.deepEqual(await take(dealer, 1), ['back']);
});

test('a mandatory Router refuses an unknown peer, and sends what is around it', async (context) => {
  const [router, dealer] = await linked(context, zmq.Router, zmq.Dealer, {
    server: { mandatory: true },
    client: { routingId: 'a' },
  });
  const messages = ['a', 'nobody', 'a'].map((id, i) => [id, i]);
  await assert.rejects(router.sendAll(messages), { code: 'EHOSTUNREACH', message: /routing id/ });
  await router.send(['a', 3]);
  assert.deepEqual(await take(dealer, 2), ['0', '3']);
});

test('a Stream talks to a plain TCP client', async (context) => {
  const stream = open(context, zmq.Stream);
  await stream.bind(ANY_PORT);
  const client = connect(Number(new URL(stream.lastEndpoint).port), '127.0.0.1');
  context.defer(() => client.destroy());
  client.write('ping');
  const [id, greeting] = await stream.receive();
  assert.equal(greeting.length, 0);
  assert.deepEqual(await stream.receive(), [id, Buffer.from('ping')]);
  await assert.rejects(stream.send([id]), { code: 'EINVAL', message: /two frames/ });
  await stream.send([id, 'pong']);
  assert.equal(String(await once(client, 'data')), 'pong');
  // libzmq finishes closing a connection only while the socket is in use.
  stream.receive().catch(() => {});
  await Promise.all([once(client, 'end'), stream.send([id, null])]);
});

test(
  'a Server answers a Client by its routing id',
  async (context) => {
    const [server, client] = await linked(context, draft.Server, draft.Client, { address: ANY_PORT });
    for (const word of ['one', 'two', 'three']) {
      const [[body, { routingId }]] = await Promise.all([server.receive(), client.send(word)]);
      const [reply] = await Promise.all([client.receive(), server.send(`${body}!`, { routingId })]);
      assert.deepEqual(text(reply), [`${word}!`]);
    }
    await client.sendAll(['a', 'b']);
    await server.sendAll([await server.receive(), await server.receive()]);
    assert.deepEqual(await take(client, 2), ['a', 'b']);
    await assert.rejects(server.send('x', {}), { code: 'EINVAL', message: /routingId/ });
    await assert.rejects(server.send('x', { routingId: 7 }), { code: 'EHOSTUNREACH' });
    await assert.rejects(server.send(['two', 'frames'], { routingId: 7 }), {
      code: 'EINVAL',
      message: /one frame/,
    });
    await assert.rejects(client.send(['two', 'frames']), { code: 'EINVAL' });
  },
  drafts,
);

test(
  'a Dish gets the groups that it has joined, until it leaves',
  async (context) => {
    const [radio, dish] = await linked(context, draft.Radio, draft.Dish);
    dish.join('a', Buffer.from('b'));
    for (const group of ['c', 'a', 'a', 'b']) await radio.send(`for ${group}`, { group });
    assert.deepEqual(await dish.receive(), [Buffer.from('for a'), { group: Buffer.from('a') }]);
    dish.leave('a');
    assert.deepEqual(await take(dish, 1), ['for b']);
    dish.join('z\0one');
    await radio.send('cut', { group: 'z\0two' });
    assert.deepEqual(await dish.receive(), [Buffer.from('cut'), { group: Buffer.from('z') }]);
    await assert.rejects(radio.send('x', { group: 'g'.repeat(256) }), { code: 'EINVAL', message: /255/ });
  },
  drafts,
);

test(
  'a thread-safe socket waits for room and for messages without spinning',
  async (context) => {
    const [scatter, gather] = await linked(context, draft.Scatter, draft.Gather, TIGHT);
    const queued = fill(scatter);
    const blocked = scatter.send('last');
    assert.equal(await isPending(blocked), true);
    assert.equal((await take(gather, queued + 1)).at(-1), 'last');
    const next = take(gather, 1);
    assert.equal(await fallsIdle(), true);
    await scatter.send('more');
    assert.deepEqual(await next, ['more']);
  },
  drafts,
);

test(
  'a Datagram talks to a plain UDP socket',
  async (context) => {
    const [peer, spare] = [context.use(createSocket('udp4')), createSocket('udp4')];
    // libzmq cannot tell which UDP port a wildcard came to mean.
    await Promise.all([peer, spare].map((socket) => once(socket.bind(0, '127.0.0.1'), 'listening')));
    const { port } = spare.address();
    await once(spare.close(), 'close');
    const datagram = open(context, draft.Datagram);
    await datagram.bind(`udp://127.0.0.1:${port}`);
    const address = `127.0.0.1:${peer.address().port}`;
    const [[data]] = await Promise.all([once(peer, 'message'), datagram.send([address, 'ping'])]);
    peer.send(`${data}!`, port, '127.0.0.1');
    const [from, body] = text(await datagram.receive());
    assert.deepEqual([from.replace(/\0$/, ''), body], [address, 'ping!']);
  },
  drafts,
);

test('an address can be bound again straight after unbind or close', async (context) => {
  for (const bindFirst of [bindForRebinding, (socket) => socket.bind(inproc())]) {
    let pull = open(context, zmq.Pull);
    await bindFirst(pull);
    const address = pull.lastEndpoint;
    for (let i = 0; i < 5; i++) {
      pull.unbindSync(address);
      await pull.bind(address);
      await pull.unbind(address);
      await pull.bind(address);
      pull.close();
      pull = open(context, zmq.Pull);
      await pull.bind(address);
    }
    await assert.rejects(open(context, zmq.Pull).bind(address), { code: 'EADDRINUSE', address });
  }
});

test('a disconnected peer is sent nothing more', async (context) => {
  const [gone, push] = await linked(context, zmq.Pull, zmq.Push);
  const [kept] = await link(open(context, zmq.Pull), push);
  push.disconnect(gone.lastEndpoint);
  await push.sendAll(range(4));
  assert.deepEqual(await take(kept, 4), text(range(4)));
});

test('each Context has its own inproc addresses', async (context) => {
  const own = new zmq.Context({ ioThreads: 0, blocky: false });
  const address = inproc();
  await open(context, zmq.Pull).bind(address);
  const options = { context: own };
  const [pull, push] = await linked(context, zmq.Pull, zmq.Push, {
    address,
    server: options,
    client: options,
  });
  await push.send('mine');
  assert.deepEqual(await take(pull, 1), ['mine']);
  assert.deepEqual([pull.context === own, own.ioThreads, own.blocky], [true, 0, false]);
});

test.run();
