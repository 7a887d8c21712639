import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { runInNewContext } from 'node:vm';
import * as zmq from '@edgewise/zmq';
import fc from 'fast-check';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, linked, onZeromqDriver, open, range, TIGHT, take, text } from './sockets.ts';

const test = suite('zmq messages');

test('every kind of view and buffer is sent as its bytes', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  const { buffer } = Uint8Array.of(1, 2, 3, 4, 5, 6);
  const shared = new SharedArrayBuffer(2);
  new Uint8Array(shared).set([7, 8]);
  const foreign = runInNewContext('Uint8Array.of(9)');
  await push.send([new Uint16Array(buffer, 2, 1), new DataView(buffer, 4), buffer, shared, foreign]);
  const frames = (await pull.receive()).map((frame) => [...frame]);
  assert.deepEqual(frames, [[3, 4], [5, 6], [1, 2, 3, 4, 5, 6], [7, 8], [9]]);
});

test('an empty array sends nothing, and no message at all is an error', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  await push.send([]);
  await push.sendAll(['a', [], 'b']);
  await assert.rejects(push.send(), { name: 'TypeError', message: /message/ });
  assert.deepEqual(await take(pull, 2), ['a', 'b']);
});

test('any mix of frame sizes and kinds arrives as it was sent', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull, { address: ANY_PORT });
  const size = fc.constantFrom(0, 1, 7, 32, 33, 1000, 4096, 4097, 8192, 8193, 21_846, 70_000);
  const frame = fc.oneof(
    size.map((length) => randomBytes(length)),
    fc.tuple(size, fc.constantFrom('a', 'é', '€', '😀')).map(([length, letter]) => letter.repeat(length)),
    fc.constantFrom(null, 12.5),
  );
  const messages = fc.array(fc.array(frame, { minLength: 1, maxLength: 12 }), { maxLength: 12 });
  const property = fc.asyncProperty(messages, async (sent) => {
    await push.sendAll(sent);
    const received = [];
    while (received.length < sent.length) received.push(await pull.receive());
    const bytesOf = (value) => (Buffer.isBuffer(value) ? value : Buffer.from(`${value ?? ''}`));
    assert.deepEqual(
      received,
      sent.map((message) => message.map(bytesOf)),
    );
  });
  await fc.assert(property, { seed: Number(process.env.TEST_SEED ?? 1), numRuns: 25 });
});

test('messages of thousands of frames stay whole and apart', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  const sent = [1, 2047, 1, 2048, 2049, 1, 1023, 5000, 2].map((count) => text(range(count)));
  await push.sendAll(sent);
  for (const message of sent) assert.deepEqual(text(await pull.receive()), message);
});

test("a frame's toString may itself send, or close the socket", async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  const other = open(context, zmq.Publisher);
  await push.sendAll(['zero', ['one', { toString: () => other.trySend(['x', 'y']) && 'two' }]]);
  assert.deepEqual([text(await pull.receive()), text(await pull.receive())], [['zero'], ['one', 'two']]);
  await assert.rejects(push.send({ toString: () => push.close() ?? 'late' }), { code: 'EBADF' });
});

test(
  'a subscriber that writes to a large frame does not change it for another',
  async (context) => {
    const [publisher, first] = await linked(context, zmq.Publisher, zmq.Subscriber);
    const second = open(context, zmq.Subscriber);
    second.connect(publisher.lastEndpoint);
    for (const subscriber of [first, second]) subscriber.subscribe();
    await publisher.send(Buffer.alloc(100_000, 1));
    (await first.receive())[0].fill(2);
    assert.equal((await second.receive())[0][0], 1);
  },
  { skip: onZeromqDriver && 'zeromq shares the memory' },
);

test("for await goes through a subclass's own receive, and ends when the socket closes", async (context) => {
  class JsonPull extends zmq.Pull {
    async receive(...wait) {
      return JSON.parse(await super.receive(...wait));
    }
  }
  const [push, pull] = await linked(context, zmq.Push, JsonPull);
  await push.sendAll(['{"n":1}', '{"n":2}', 'no JSON', '3']);
  const values = [];
  const collect = async () => {
    for await (const value of pull) if (values.push(value) === 3) setImmediate(() => pull.close());
  };
  await assert.rejects(collect(), SyntaxError);
  await collect();
  assert.deepEqual(values, [{ n: 1 }, { n: 2 }, 3]);
});

test("an iterator over a subclass's receive obeys its wait, and takes nothing once it has been left", async (context) => {
  class TextPull extends zmq.Pull {
    async receive(wait) {
      return `${await super.receive(wait)}`;
    }
  }
  const [push, pull] = await linked(context, zmq.Push, TextPull);
  const values = pull.values({ timeout: 1 });
  await assert.rejects(values.next(), { code: 'ETIMEDOUT' });
  await push.sendAll(['a', 'b']);
  for await (const value of values) if (value === 'a') break;
  assert.deepEqual([(await values.next()).done, await pull.receive()], [true, 'b']);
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

test('a send that is refused changes no message that was accepted', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull, TIGHT);
  const frames = range(4).map((i) => Buffer.alloc(1000, i));
  assert.deepEqual(
    frames.map((frame) => push.trySend(frame)),
    [true, true, false, false],
  );
  const sending = push.sendAll(frames.slice(2));
  for (const frame of frames) assert.deepEqual(await pull.receive(), [frame]);
  await sending;
});

test.run();
