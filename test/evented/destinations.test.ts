// The options of PollEvented for a source with several destinations, or with a queue and errors of its own.
import assert from 'node:assert/strict';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { Registration, pipe as rawPipe } from '@edgewise/core';
import { PollEvented, Ready, WOULD_BLOCK } from '@edgewise/evented';
import { relay } from '@edgewise/evented/rxjs';
import { identity } from 'rxjs';
import { suite } from '../harness/suite.ts';
import { ownSource } from './join-fixtures.ts';

const test = suite('PollEvented options');

/** A source whose values are like "a1", and go to the letter that they begin with, as far as that has room. */
function post({ use }, room, options = {}) {
  const io = use(new PollEvented(new Registration(), { doorbell: true, ...options }));
  const sent = [];
  const tried = [];
  const push = (_, value) => {
    tried.push(value);
    if (room[value[0]] === undefined) throw new Error(`no ${value[0]}`);
    if (room[value[0]] === 0) return WOULD_BLOCK;
    room[value[0]]--;
    sent.push(value);
    return undefined;
  };
  const sender = io.sender(push, {
    destination: (value) => value[0],
    batch: (_, values, start) => push(_, values[start]) ?? 1,
  });
  const grant = async (more) => {
    Object.assign(room, more);
    io.markReady(Ready.WRITABLE);
    await turn();
  };
  return { io, sender, sent, tried, grant };
}

test('an iterable waits wherever its next value goes, and flush waits for it but not for later sends', async (context) => {
  const { sender, sent, grant } = post(context, { a: 0, b: 0, c: 0 });
  const settled = [];
  sender.sendAll(['a1', 'b1', 'a2'].values()).then(() => settled.push('all'));
  sender.flush().then(() => settled.push('flush'));
  sender.send('c1').catch(() => {});
  await grant({ a: 9 });
  assert.deepEqual([sent, settled], [['a1'], []]);
  await grant({ b: 9 });
  assert.deepEqual(
    [sent, settled],
    [
      ['a1', 'b1', 'a2'],
      ['all', 'flush'],
    ],
  );
});

test('an array whose one destination fails still reaches the others, and a timeout withdraws the rest', async (context) => {
  const { sender, sent, grant } = post(context, { a: 0, b: 1 });
  const failing = assert.rejects(sender.sendAll(['a1', 'x1', 'b1', 'a2']), /no x/);
  await grant({ a: 2 });
  await failing;
  await assert.rejects(sender.sendAll(['a3', 'b2'], { timeout: 1 }), { code: 'ETIMEDOUT' });
  await grant({ a: 9, b: 9 });
  assert.deepEqual(sent.sort(), ['a1', 'a2', 'b1']);
});

test('a long array keeps its order across the turns of the loop that it takes', async (context) => {
  const { sender, sent, grant } = post(context, { a: 30_000 });
  const values = Array.from({ length: 100_000 }, (_, i) => `a${i}`);
  const sending = [sender.sendAll(values.slice(0, -1)), sender.send(values.at(-1))];
  while (sent.length < 30_000) await turn();
  await grant({ a: Infinity });
  await Promise.all(sending);
  assert.deepEqual(sent, values);
});

test('onRing hears each ring with nothing waiting', async ({ use }) => {
  const [reader, writer] = rawPipe().map(use);
  let heard = () => {};
  const onRing = () => heard(reader.read(Buffer.alloc(8)));
  use(new PollEvented(reader, { doorbell: true, onRing }));
  for (const length of [1, 2, 3]) {
    const ring = new Promise((resolve) => {
      heard = resolve;
    });
    writer.write(Buffer.alloc(length));
    assert.equal(await ring, length);
  }
  assert.throws(() => new PollEvented(writer, { onRing }), { name: 'RangeError', message: /doorbell/ });
});

test('a closed source is collected, though its onRing refers to it', async () => {
  const closed = (() => {
    const io = new PollEvented(new Registration(), {
      doorbell: true,
      onRing: () => io.markReady(Ready.READABLE),
    });
    io.close();
    return new WeakRef(io);
  })();
  for (let i = 0; i < 10 && closed.deref(); i++) {
    await turn();
    globalThis.gc();
  }
  assert.equal(closed.deref(), undefined);
});

test('mapError words the end of a wait, and one that throws gives its own error', async (context) => {
  const { io } = post(context, {});
  const mapError = ({ code }, wait) => new Error(`${code} after ${wait.timeout}`);
  const [receiver, sender] = [
    io.receiver(() => WOULD_BLOCK, { mapError }),
    io.sender(() => WOULD_BLOCK, { mapError }),
  ];
  await assert.rejects(receiver.receive({ timeout: 1 }), /ETIMEDOUT after 1/);
  const waits = [
    assert.rejects(sender.send(1, { timeout: 9000 }), /EBADF after 9000/),
    assert.rejects(receiver.receive(), TypeError),
  ];
  io.close();
  await Promise.all(waits);
});

test('events cost the stalled destinations few retries, and one that gets room is served', async (context) => {
  const stalled = Array.from({ length: 200 }, (_, i) => String.fromCharCode(0x100 + i));
  const { sender, tried, grant } = post(context, {
    a: 0,
    ...Object.fromEntries(stalled.map((to) => [to, 0])),
  });
  const [first, ...others] = stalled.map((to) => sender.send(to));
  for (const sending of others) sending.catch(() => {});
  // They are told from busy destinations by their age.
  await sleep(70);
  await grant({});
  tried.length = 0;
  const began = performance.now();
  for (let i = 0; i < 100; i++) {
    const sending = sender.send('a');
    await grant({ a: 1 });
    await sending;
  }
  const retries = tried.filter((value) => value === stalled[1]).length;
  assert.ok(retries <= 3 + (performance.now() - began) / 50, `${retries} retries`);
  // The retry may have to wait, and no further event comes to bring it on.
  await grant({ [stalled[0]]: 1 });
  await first;
});

test('a destination is not tried again while hasRoom says that it is full', async (context) => {
  const room = { a: 0 };
  const { sender, tried, grant } = post(context, room, { hasRoom: (to) => room[to] > 0 });
  const sending = sender.send('a1');
  await grant({});
  assert.deepEqual(tried, ['a1']);
  await grant({ a: 1 });
  await sending;
});

test('an array passes a destination that is stalled already, and overtakes nothing for it', async (context) => {
  const room = { a: 0, b: 9 };
  const { sender, sent, grant } = post(context, room);
  const sends = [sender.send('a1'), sender.sendAll(['b1', 'a2', 'b2'])];
  await turn();
  assert.deepEqual(sent, ['b1', 'b2']);
  // No event has told of this room yet.
  room.a = 9;
  sends.push(sender.sendAll(['a3']));
  await grant({});
  await Promise.all(sends);
  assert.deepEqual(sent, ['b1', 'b2', 'a1', 'a2', 'a3']);
});

test("a relay's batch stays in order at a full destination, so that a cancel gives back just the rest", async (context) => {
  const { sender, sent } = post(context, { a: 0, b: 9 });
  const source = ownSource(context);
  const controller = new AbortController();
  source.put('b1', 'a1', 'b2');
  const relayed = relay(source.receiver, identity, sender, controller);
  while (sent.length === 0) await turn();
  controller.abort();
  await assert.rejects(relayed, { name: 'AbortError' });
  assert.deepEqual([sent, (await source.receiver.batches().next()).value], [['b1'], ['a1', 'b2']]);
});

test.run();
