// The ways in which a ZeroMQ socket on an event loop could hang or spin.
import assert from 'node:assert/strict';
import * as zmq from '@edgewise/zmq';
import { letsTimerFire } from '../harness/fairness.ts';
import { suite } from '../harness/suite.ts';
import {
  ANY_PORT,
  fallsIdle,
  fill,
  inproc,
  isPending,
  linked,
  open,
  range,
  TIGHT,
  take,
  text,
} from './sockets.ts';

const test = suite('zmq waking');

/** libzmq's send looks at its commands only if it has not in the last millisecond or so. */
function outlastThrottle() {
  for (const until = performance.now() + 5; performance.now() < until; );
}

// Over inproc, the peer's call rings the descriptor before it returns, and each of these then silences it
// before the event loop can look.
const SWALLOWERS = {
  send(socket) {
    outlastThrottle();
    socket.trySend('x');
  },
  receive: (socket) => socket.tryReceive(),
  readable: (socket) => socket.readable,
  writable: (socket) => socket.writable,
  bind: (socket) => socket.bindSync(inproc()),
  connect: (socket) => socket.connect(inproc()),
};

for (const [name, swallow] of Object.entries(SWALLOWERS)) {
  if (name !== 'receive') {
    test(`a parked receive wakes after ${name} has swallowed its edge`, async (context) => {
      const [socket, peer] = await linked(context, zmq.Dealer, zmq.Dealer);
      const parked = socket.receive();
      assert.equal(await isPending(parked), true);
      assert.ok(peer.trySend('wake'));
      swallow(socket);
      assert.deepEqual(text(await parked), ['wake']);
    });
  }

  if (name !== 'send') {
    test(`a parked send wakes after ${name} has swallowed its edge`, async (context) => {
      const [socket, peer] = await linked(context, zmq.Dealer, zmq.Dealer, TIGHT);
      fill(socket);
      const parked = socket.send('last');
      assert.equal(await isPending(parked), true);
      const room = peer.receive();
      swallow(socket);
      await Promise.all([room, parked]);
    });
  }
}

test('a parked receive wakes after subscribe has swallowed its edge', async (context) => {
  const [publisher, subscriber] = await linked(context, zmq.Publisher, zmq.Subscriber);
  subscriber.subscribe('a');
  const parked = subscriber.receive();
  assert.equal(await isPending(parked), true);
  publisher.trySend('a');
  subscriber.subscribe('b');
  subscriber.connect(inproc());
  assert.deepEqual(text(await parked), ['a']);
});

test('a receive that starts after the edge was swallowed still gets the message', async (context) => {
  const [socket, peer] = await linked(context, zmq.Dealer, zmq.Dealer);
  await assert.rejects(socket.receive({ timeout: 0 }), { code: 'ETIMEDOUT' });
  peer.trySend('wake');
  SWALLOWERS.send(socket);
  assert.deepEqual(await take(socket, 1), ['wake']);
});

test('both directions flow at once through the one descriptor, at the high-water mark', async (context) => {
  const options = { sendHighWaterMark: 2, receiveHighWaterMark: 2 };
  for (const address of [inproc(), ANY_PORT]) {
    const sockets = await linked(context, zmq.Dealer, zmq.Dealer, {
      address,
      server: options,
      client: options,
    });
    const expected = text(range(500));
    const sending = sockets.map((socket) => socket.sendAll(expected));
    assert.deepEqual(await Promise.all(sockets.map((socket) => take(socket, 500))), [expected, expected]);
    await Promise.all(sending);
  }
});

for (const [name, Kind, Peer, options, envelope] of [
  ['a mandatory Router', zmq.Router, zmq.Dealer, { mandatory: true }, ['full']],
  ['a noDrop XPublisher', zmq.XPublisher, zmq.XSubscriber, { noDrop: true }, []],
]) {
  test(`${name} does not spin on a full peer, and resumes`, async (context) => {
    const [socket, full] = await linked(context, Kind, Peer, {
      server: { ...TIGHT.server, ...options },
      client: { ...TIGHT.client, ...(Kind === zmq.Router && { routingId: 'full' }) },
    });
    open(context, Peer).connect(socket.lastEndpoint);
    await Promise.all([full.send('\x01'), socket.receive()]);
    const queued = fill(socket, [...envelope, 'filler']);
    const waits = [socket.send([...envelope, 'last']), socket.receive()];
    assert.equal(socket.writable, true);
    assert.equal(await fallsIdle(), true);
    assert.equal((await take(full, queued + 1)).at(-1), 'last');
    await Promise.all([...waits, full.send('\x01more')]);
  });
}

test('a call out of turn on a Request or a Reply waits for its turn', async (context) => {
  const [reply, request] = await linked(context, zmq.Reply, zmq.Request);
  const early = [take(request, 2), reply.sendAll(['re 1', 're 2'])];
  assert.equal(await isPending(Promise.race(early)), true);
  const [requests] = await Promise.all([take(reply, 2), request.send('1'), request.send('2')]);
  assert.deepEqual([requests, await early[0]], [text([1, 2]), ['re 1', 're 2']]);
});

test('sends and receives during a bind wait, and do not throw', async (context) => {
  const [socket, peer] = [open(context, zmq.Dealer), open(context, zmq.Dealer)];
  const during = [socket.bind(ANY_PORT), socket.send('first'), socket.send('second'), socket.receive()];
  await during[0];
  peer.connect(socket.lastEndpoint);
  assert.deepEqual(await take(peer, 2), ['first', 'second']);
  await Promise.all([...during, peer.send('reply')]);
});

test('a socket that is always ready does not starve a timer', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  const [publisher, lonely] = [open(context, zmq.Publisher), open(context, zmq.Push, { sendTimeout: 0 })];
  for (const step of [
    () => publisher.send('x'),
    () => push.trySend('x') && pull.receive(),
    () => lonely.send('x').catch(() => {}),
  ]) {
    assert.ok(await letsTimerFire(step));
  }
});

test.run();
