// The ways in which a ZeroMQ socket on an event loop hangs, spins, or changes what is delivered.
import assert from 'node:assert/strict';
import { WOULD_BLOCK } from '@edgewise/evented';
import * as zmq from '@edgewise/zmq';
import { from, lastValueFrom, take as takeFirst } from 'rxjs';
import { suite } from '../harness/suite.ts';
import {
  ANY_PORT,
  fallsIdle,
  fill,
  inproc,
  isPending,
  linked,
  onZeromqDriver,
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

test('a Reply with many requests waiting still answers each to its own sender', async (context) => {
  const reply = open(context, zmq.Reply);
  await reply.bind(inproc());
  const answers = range(20).map((i) => {
    const request = open(context, zmq.Request);
    request.connect(reply.lastEndpoint);
    return request.request(i);
  });
  let served = 0;
  for await (const batch of reply.batches()) {
    assert.equal(batch.length, 1);
    await reply.send(batch[0]);
    if (++served === 20) break;
  }
  assert.deepEqual(text(await Promise.all(answers)), text(range(20)));
});

test('a call out of turn on a Request or a Reply waits for its turn', async (context) => {
  const [reply, request] = await linked(context, zmq.Reply, zmq.Request);
  const early = [take(request, 2), reply.sendAll(['re 1', 're 2'])];
  assert.equal(await isPending(Promise.race(early)), true);
  const [requests] = await Promise.all([take(reply, 2), request.send('1'), request.send('2')]);
  assert.deepEqual([requests, await early[0]], [text([1, 2]), ['re 1', 're 2']]);
});

test('conflate gives only the newest message', async (context) => {
  const conflate = { conflate: true };
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull, { server: conflate, client: conflate });
  for (let round = 0; round < 5; round++) {
    await push.sendAll(['old', 'older']);
    assert.equal(pull.readable, true);
    await push.send(round);
    assert.deepEqual(await take(pull, 1), [`${round}`]);
  }
  assert.equal(pull.readable, false);
});

test('nothing arrives for a topic after unsubscribe, though it was read ahead', async (context) => {
  const [publisher, subscriber] = await linked(context, zmq.Publisher, zmq.Subscriber);
  subscriber.subscribe('a', 'b', 'b');
  await publisher.sendAll(range(100).map((i) => (i % 2 ? 'b' : 'a')));
  await take(subscriber, 30);
  subscriber.unsubscribe('a', 'b');
  assert.deepEqual(await take(subscriber, 20), Array(20).fill('b'));
  subscriber.unsubscribe('b');
  // That driver cannot see a topic without waiting.
  if (!onZeromqDriver) assert.equal(subscriber.readable, false);
  await assert.rejects(subscriber.receive({ timeout: 1 }), { code: 'ETIMEDOUT' });
});

test('nothing arrives after unsubscribe, though readable had seen it', async (context) => {
  const [publisher, subscriber] = await linked(context, zmq.Publisher, zmq.Subscriber);
  subscriber.subscribe('a', 'b');
  await publisher.sendAll(['a', 'b']);
  assert.equal(subscriber.readable, true);
  subscriber.unsubscribe('a');
  assert.deepEqual(await take(subscriber, 1), ['b']);
});

test('readable counts what was read ahead, and an RxJS take leaves the rest', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  await push.sendAll(range(300));
  await lastValueFrom(from(pull).pipe(takeFirst(3)));
  for (let i = 3; i < 300; i++) {
    assert.equal(pull.readable, true);
    assert.deepEqual(await take(pull, 1), [`${i}`]);
  }
  assert.deepEqual([pull.readable, pull.tryReceive()], [false, WOULD_BLOCK]);
});

test('reading ahead adds at most a quarter to the high-water mark', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull, {
    server: TIGHT.server,
    client: { receiveHighWaterMark: 40 },
  });
  let outstanding = 0;
  for (let i = 0; i < 200; i++) {
    outstanding += fill(push);
    assert.ok(outstanding <= 41 + 10, `${outstanding} are outstanding`);
    await pull.receive();
    outstanding--;
  }
});

test('a multipart message with a bad third frame is not sent at all', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  const transferred = new Uint8Array(8);
  structuredClone(transferred, { transfer: [transferred.buffer] });
  for (const bad of [Symbol('bad'), Object.create(null), transferred]) {
    await assert.rejects(push.send(['one', Buffer.alloc(10_000), bad]), TypeError);
    await assert.rejects(push.sendAll([['whole'], ['one', 'two', bad], ['after']]), TypeError);
    await push.send(['next', 'message']);
    assert.deepEqual(
      [text(await pull.receive()), text(await pull.receive())],
      [['whole'], ['next', 'message']],
    );
  }
});

test('a buffer changed after its send has resolved does not change the message', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  for (const size of [1, 129, 5000, 1 << 20]) {
    const buffer = Buffer.alloc(size, 1);
    await push.send([buffer, buffer.buffer]);
    buffer.fill(2);
    for (const frame of await pull.receive()) assert.ok(frame.equals(Buffer.alloc(size, 1)));
  }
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
    let fired = false;
    setTimeout(() => {
      fired = true;
    }, 1);
    for (let i = 0; i < 5_000_000 && !fired; i++) await step();
    assert.ok(fired);
  }
});

test.run();
