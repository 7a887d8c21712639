import assert from 'node:assert/strict';
import { readSync } from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import { inspect } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { ChannelSender, channel, END, Events, Poll, Ready, WOULD_BLOCK } from '@edgewise/core';
import { suite } from '../harness/suite.ts';
import { startWorker } from '../harness/worker.ts';

const test = suite('channel');

function watch(use, source, mode = undefined) {
  const [poll, events] = [use(new Poll()), new Events(1)];
  poll.register(source, 0, Ready.READABLE, { mode });
  return { now: () => poll.pollSync(events, 0) === 1, next: () => poll.poll(events) };
}

async function receiveAll(use, receiver) {
  const { next } = watch(use, receiver);
  const values = [];
  for (let value = receiver.tryReceive(); value !== END; value = receiver.tryReceive()) {
    if (value === WOULD_BLOCK) await next();
    else values.push(value);
  }
  return values;
}

test('carries structured clones', ({ use }) => {
  const cycle = { name: 'cycle', self: undefined };
  cycle.self = cycle;
  const values = [
    ...[0, -0, 1.5, NaN, 2n ** 70n, undefined, null, true],
    ...['', 'żółw 🐢', '\ud800', 'x'.repeat(32_767), 'y'.repeat(32_768), 'z'.repeat(200_000)],
    ...[new Map([[1, new Set([new Date(5)])]]), /a/gi, new RangeError('far'), cycle],
    ...[Buffer.from('abc'), Buffer.alloc(100_000, 7), Float64Array.of(1, 2), new ArrayBuffer(3)],
    { view: new DataView(Uint8Array.of(1, 2, 3).buffer, 1) },
  ];
  const [sender, receiver] = channel().map(use);
  for (const value of values) assert.equal(sender.trySend(value), true);
  assert.deepEqual(
    values.map(() => receiver.tryReceive()),
    values,
  );
});

test('a small object arrives exactly as V8 would clone it', ({ use }) => {
  const [sender, receiver] = channel().map(use);
  const asPlain = (object) => Object.setPrototypeOf(object, Object.prototype);
  const hidden = (object, key, value) => Object.defineProperty(object, key, { value });
  const parts = [
    ...[-0, NaN, -Infinity, 0.1, 1e21, 5e-324, undefined, null, 1n, '\ud800"\n\u2028', 'ż'.repeat(900)],
    ...[
      '\\\x7f\x80\xff\0🐢',
      { 'ż"': true, '': false },
      Object.setPrototypeOf([1], null),
      new Array(70).fill(-1e-7),
      'ż'.repeat(20_000),
    ],
    ...[[], {}, new Array(2), Object.assign([1], { extra: 2 }), Object.assign(new Array(1), { extra: 2 })],
    ...[JSON.parse('{"__proto__":1,"toString":2}'), { b: 1, 2: 2, a: 3 }, { toJSON: 1 }],
    ...[hidden({ a: 1 }, 'toJSON', () => 2), hidden([1], 'toJSON', () => 2), hidden([1], 0, 2)],
    ...[Object(1), new Date(5), new Map([[1, 2]]), new Set([1]), new ArrayBuffer(1), /a/].map(asPlain),
    hidden(asPlain(new Date(5)), Symbol.toStringTag, 'Object'),
    ...[Object.create(null), Object.create({ inherited: 1 }), { [Symbol('key')]: 1 }],
  ];
  for (const value of parts.flatMap((part) => [part, { part }, [part]])) {
    sender.trySend(value);
    assert.equal(inspect(receiver.tryReceive()), inspect(deserialize(serialize(value))));
  }

  const shared = {};
  sender.trySend([shared, { shared }]);
  const [first, second] = receiver.tryReceive();
  assert.equal(first, second.shared);

  let reads = 0;
  const counting = (object, key) =>
    Object.defineProperty(object, key, { get: () => ++reads, enumerable: true });
  sender.trySend([counting({}, 'a'), counting([], 0)]);
  assert.deepEqual([receiver.tryReceive(), reads], [[{ a: 1 }, [2]], 2]);

  const argumentsObject = new Function('return arguments')();
  for (const part of [new Proxy({}, {}), new Proxy([], {}), argumentsObject, Symbol('value'), () => {}]) {
    assert.throws(() => sender.trySend({ part }), { name: 'DataCloneError' });
  }
});

test('keeps the order and the capacity with small and large values mixed', ({ use }) => {
  const [sender, receiver] = channel({ capacity: 7 }).map(use);
  const lengths = [0, 3000, 1, 8187, 8192, 40_000, 5000, 5000];
  const values = Array.from({ length: 100 }, (_, i) => `${i % 10}`.repeat(lengths[i % lengths.length]));
  let sent = 0;
  for (const [received, value] of values.entries()) {
    while (sent < values.length && sender.trySend(values[sent])) sent++;
    assert.equal(sent, Math.min(received + 7, values.length));
    assert.equal(receiver.tryReceive(), value);
  }
});

test('refuses what cannot be cloned, and sends nothing of it', ({ use }) => {
  const [sender, receiver] = channel().map(use);
  for (const value of [() => {}, WOULD_BLOCK, END, { deep: [new SharedArrayBuffer(1)] }]) {
    assert.throws(() => sender.trySend(value), /could not be cloned/);
  }
  assert.throws(() => sender.trySend(END), { name: 'DataCloneError' });
  assert.equal(receiver.tryReceive(), WOULD_BLOCK);
});

test('refuses when full, and the sender turns readable when there is room', ({ use }) => {
  const [sender, receiver] = channel({ capacity: 2 }).map(use);
  const room = watch(use, sender);
  for (const value of [1, { big: true }]) {
    while (sender.trySend(value));
    assert.equal(room.now(), false);
    assert.equal(receiver.tryReceive(), 1);
    assert.equal(room.now(), true);
    assert.equal(room.now(), false);
  }
});

for (const mode of ['edge', 'level']) {
  test(`the receiver is a source in ${mode} mode`, ({ use }) => {
    const [sender, receiver] = channel().map(use);
    const { now } = watch(use, receiver, mode);
    for (let round = 0; round < 3; round++) {
      assert.equal(now(), false);
      sender.trySend(round);
      assert.equal(now(), true);
      assert.equal(now(), mode === 'level');
      assert.deepEqual([receiver.tryReceive(), receiver.tryReceive()], [round, WOULD_BLOCK]);
    }
    sender.close();
    assert.equal(now(), true);
    assert.equal(receiver.tryReceive(), END);
  });
}

test('wakes the receiver once, however much is sent while it is awake', ({ use }) => {
  const [sender, receiver] = channel().map(use);
  sender.trySend(0);
  // Emptying the descriptor behind the channel's back shows any further wake-up.
  readSync(receiver.fd, Buffer.alloc(64));
  for (let i = 1; i < 100; i++) {
    sender.trySend(i);
    assert.equal(receiver.tryReceive(), i - 1);
  }
  assert.throws(() => readSync(receiver.fd, Buffer.alloc(64)), { code: 'EAGAIN' });
});

test('each copy of the handle holds the channel open until that copy is opened', ({ use }) => {
  const [sender, receiver] = channel().map(use);
  const { handle } = sender;
  const copies = [structuredClone(handle), JSON.parse(JSON.stringify(handle))];
  sender.close();
  ChannelSender.from(copies[0]).close();
  ChannelSender.from(copies[0]).close();
  assert.equal(receiver.tryReceive(), WOULD_BLOCK);
  const last = ChannelSender.from(copies[1]);
  last.trySend('last');
  last.close();
  assert.deepEqual([receiver.tryReceive(), receiver.tryReceive()], ['last', END]);
  assert.throws(() => use(ChannelSender.from(handle)).trySend('late'), { code: 'EPIPE' });
  assert.equal(receiver.tryReceive(), END);
});

test('a handle can travel through a channel, and one in a failed send does not count', ({ use }) => {
  const [requests, inbox] = channel().map(use);
  const [reply, replies] = channel().map(use);
  assert.throws(() => requests.trySend([reply.handle, () => {}]), { name: 'DataCloneError' });
  requests.trySend(reply.handle);
  reply.close();
  assert.equal(replies.tryReceive(), WOULD_BLOCK);
  ChannelSender.from(inbox.tryReceive()).close();
  assert.equal(replies.tryReceive(), END);
});

test('ends when its senders exit, are terminated, or die before opening their handle', async (context) => {
  const [sender, receiver] = channel().map(context.use);
  // One that has nothing to do with the channel must not hold it open.
  startWorker(context, 'setInterval(() => {}, 1000);');
  const send = 'globalThis.sender = core.ChannelSender.from(workerData); sender.trySend(1);';
  startWorker(context, send, sender.handle);
  const stuck = startWorker(context, `${send} parentPort.postMessage(0); for (;;);`, sender.handle);
  startWorker(context, 'for (;;);', sender.handle).worker.terminate();
  sender.close();
  stuck.message().then(() => stuck.worker.terminate());
  assert.deepEqual(await receiveAll(context.use, receiver), [1, 1]);
});

test('waits for a worker that opens its handle after the others have gone', async (context) => {
  const [sender, receiver] = channel().map(context.use);
  const late = startWorker(
    context,
    `parentPort.once('message', (handle) => {
       parentPort.once('message', () => core.ChannelSender.from(handle).trySend('late'));
     });`,
  );
  late.worker.postMessage(sender.handle);
  const early = startWorker(context, "core.ChannelSender.from(workerData).trySend('early');", sender.handle);
  sender.close();
  await early.exited;
  assert.deepEqual([receiver.tryReceive(), receiver.tryReceive()], ['early', WOULD_BLOCK]);
  late.worker.postMessage('go');
  assert.deepEqual(await receiveAll(context.use, receiver), ['late']);
});

test('an end that is collected is gone', async ({ use }) => {
  const receiver = use(channel()[1]);
  const sender = use(channel({ capacity: 1 })[0]);
  sender.trySend(1);
  sender.trySend(2);
  const room = watch(use, sender);
  for (let i = 0; i < 100 && (receiver.tryReceive() !== END || !room.now()); i++) {
    await turn();
    gc();
  }
  assert.equal(receiver.tryReceive(), END);
  assert.throws(() => sender.trySend(2), { code: 'EPIPE' });
});

test("senders fail once the receiver's thread is terminated", async (context) => {
  const { worker, message } = startWorker(
    context,
    'globalThis.ends = core.channel({ capacity: 1 }); parentPort.postMessage(ends[0].handle); for (;;);',
  );
  const sender = context.use(ChannelSender.from(await message()));
  assert.deepEqual([sender.trySend(1), sender.trySend(2)], [true, false]);
  await Promise.all([watch(context.use, sender).next(), worker.terminate()]);
  assert.throws(() => sender.trySend(2), { code: 'EPIPE', syscall: 'send' });
});

test('refuses bad arguments, unknown channels and closed ends', ({ use }) => {
  assert.throws(() => channel({ capacity: 0 }), { name: 'RangeError', message: /capacity/ });
  assert.throws(() => channel(4), { name: 'TypeError', message: /options/ });
  for (const handle of [undefined, {}, { channel: 'a' }, { channel: 'a', ticket: 0.5 }]) {
    assert.throws(() => ChannelSender.from(handle), { name: 'TypeError', message: /handle/ });
  }
  assert.throws(() => use(ChannelSender.from({ channel: 'a', ticket: 1 })).trySend(1), { code: 'EPIPE' });
  const [sender, receiver] = channel();
  const closing = {
    get field() {
      return sender.close();
    },
  };
  for (const value of [closing, 1]) assert.throws(() => sender.trySend(value), { code: 'EBADF' });
  receiver.close();
  assert.throws(() => receiver.tryReceive(), { code: 'EBADF' });
});

test.run();
