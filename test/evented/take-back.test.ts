import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import {
  ByteStream,
  channel,
  jsonLines,
  lengthPrefixed,
  lines,
  PollEvented,
  pipe,
  Ready,
  select,
  UdpSocket,
  WOULD_BLOCK,
} from '@edgewise/evented';
import { relay } from '@edgewise/evented/rxjs';
import * as rx from 'rxjs';
import { range } from '../harness/range.ts';
import { suite } from '../harness/suite.ts';
import { ownSource } from './join-fixtures.ts';
import { collect, pattern, readySource, socketPair, streamOf, TOO_MUCH } from './stream-fixtures.ts';

const test = suite('taking back');

const numbered = (length) => range(length).map((i) => `é${i}`);
const streamOfLines = (values) => streamOf(`${values.join('\n')}\n`);

/** What a stalled sender has taken, a promise of its stalling, and the signal to cancel with. */
function stall(build) {
  const controller = new AbortController();
  const state = { sent: [], wait: { signal: controller.signal }, abort: () => controller.abort('stop') };
  const full = new Promise((resolve) =>
    Object.assign(
      state,
      build(state, () => resolve(0) ?? WOULD_BLOCK),
    ),
  );
  return Object.assign(state, { full });
}

/** A stream that takes `room` bytes. */
function stalledStream({ use }, room, failure = undefined) {
  return stall(({ sent }, refuse) => {
    const write = (data, offset, length) => {
      const count = Math.min(length, room);
      if (count === 0 && failure) throw failure;
      if (count === 0) return refuse();
      room -= count;
      sent.push(Buffer.from(data.subarray(offset, offset + count)));
      return count;
    };
    return { sender: use(new ByteStream(readySource({ write }))) };
  });
}

/** A sender that takes `room` values, several at a time if `batched`. */
function stalledSender({ defer }, room, { batched = false, onSend = (_state) => {} } = {}) {
  return stall((state, refuse) => {
    const io = new PollEvented(readySource({}).registration);
    defer(() => io.deregister());
    const batch = (_, values, start) => {
      const taken = values.slice(start, start + Math.min(room - state.sent.length, 3));
      state.sent.push(...taken);
      onSend(state);
      return taken.length || refuse();
    };
    const sender = io.sender((_, value) => batch(_, [value], 0), batched ? { batch } : {});
    return { sender, close: () => io.deregister() };
  });
}

async function cancelWhenFull(target, copying) {
  const rejected = assert.rejects(copying, (reason) => reason === 'stop');
  await target.full;
  await turn();
  target.abort();
  await rejected;
}

for (const [name, copy] of Object.entries({
  sendAll: (from, to, wait = undefined) => to.sendAll(from, wait),
  relay: (from, to, wait = undefined) => relay(from, rx.identity, to, wait),
})) {
  test(`a cancelled ${name} between byte streams loses nothing, wherever it stops`, async (context) => {
    const bytes = pattern(100_000);
    // Small chunks are gathered into one write, and a large one goes alone.
    const chunks = [0, 10, 30, 20_030, 20_040, 60_000].map((at, i, all) => bytes.subarray(at, all[i + 1]));
    for (const room of [0, 5, 10, 29, 30, 31, 20_030, 20_035, 59_999, 99_999]) {
      const source = context.use(streamOf(...chunks));
      const target = stalledStream(context, room);
      await cancelWhenFull(target, copy(source, target.sender, target.wait));
      assert.ok(Buffer.concat([...target.sent, await source.readToEnd()]).equals(bytes), `at ${room}`);
    }
  });

  test(`${name} loses no byte to a write that fails, or from a view`, async (context) => {
    const source = context.use(streamOf('hello', ' world'));
    const view = source.take(9);
    const target = stalledStream(context, 3, Object.assign(new Error('full'), { code: 'ENOSPC' }));
    await assert.rejects(copy(view, target.sender), { code: 'ENOSPC' });
    assert.equal(String(await view.readToEnd()), 'lo wor');
    assert.equal(String(await source.readToEnd()), 'ld');
  });

  test(`a cancelled ${name} of messages to a byte stream gives back no part of a torn one`, async (context) => {
    const ofFrames = (texts) => context.use(streamOf(texts.map((text) => `\0\0\0\x02${text}`).join('')));
    const sources = [
      (texts) => ofFrames(texts).framed(lengthPrefixed()),
      (texts) => ofFrames(texts).take(100).framed(lengthPrefixed()),
      (texts) => {
        const source = ownSource(context);
        source.put(...texts.map((text) => Buffer.from(text)));
        source.end();
        return source.receiver;
      },
    ];
    for (const open of sources) {
      for (const rest of [['cc', 'dd'], []]) {
        const source = open(['aa', 'bb', ...rest]);
        const target = stalledStream(context, 3);
        await cancelWhenFull(target, copy(source, target.sender, target.wait));
        assert.deepEqual((await collect(source)).map(String), rest);
      }
    }
  });

  test(`lines that ${name} gave back do not come again once their bytes have been read`, async (context) => {
    const stream = context.use(streamOf('a\nb\nc\n'));
    const framed = stream.framed(lines());
    const target = stalledSender(context, 1);
    await cancelWhenFull(target, copy(framed, target.sender, target.wait));
    assert.equal(String(await stream.readToEnd()), 'b\nc\n');
    assert.deepEqual(await collect(framed), []);
  });

  test(`a cancelled ${name} of a select gives each receiver its values back, in order`, async (context) => {
    const [a, b] = ['1\n2\n3\n', '4\n5\n6\n'].map((text) => context.use(streamOf(text)).framed(lines()));
    const target = stalledSender(context, 1);
    await cancelWhenFull(target, copy(select({ a, b }), target.sender, target.wait));
    const rest = [...(await collect(a)), ...(await collect(b))];
    assert.equal([target.sent[0].value, ...rest].join(''), '123456');
  });

  test(`${name} between sockets loses nothing on a timeout`, async (context) => {
    const [producer, source] = socketPair(context);
    const [target, consumer] = socketPair(context);
    const bytes = pattern(TOO_MUCH);
    const produced = producer.end(bytes);
    await assert.rejects(copy(source, target, { timeout: 30 }), { code: 'ETIMEDOUT' });
    target.close();
    const parts = await Promise.all([consumer.readToEnd(), source.readToEnd()]);
    assert.ok(Buffer.concat(parts).equals(bytes));
    await produced;
  });

  test(`a cancelled ${name} of lines loses only a line that was torn, to any kind of read`, async (context) => {
    const values = numbered(600);
    const readers = [
      (framed) => collect(framed),
      (framed) => collect(framed.stream.framed(lines())),
      async (framed) =>
        String(await framed.stream.readToEnd())
          .split('\n')
          .slice(0, -1),
      async (framed) => [await framed.stream.framed(lines()).receive(), ...(await collect(framed))],
    ];
    for (const [room, next] of [
      [0, 0],
      [8, 2],
      [9, 3],
      [1700, 302],
    ]) {
      for (const read of readers) {
        const source = context.use(streamOfLines(values)).framed(lines());
        const target = stalledStream(context, room);
        await cancelWhenFull(target, copy(source, target.sender.framed(lines()), target.wait));
        assert.deepEqual(await read(source), values.slice(next));
      }
    }
  });

  test(`${name} gives back no part of a chunk that was torn inside a frame`, async (context) => {
    const source = context.use(streamOf('first', 'second'));
    const target = stalledStream(context, 3);
    await cancelWhenFull(target, copy(source, target.sender.framed(lengthPrefixed()), target.wait));
    assert.equal(String(await source.readToEnd()), 'second');
  });

  test(`a cancelled ${name} loses no message of a channel or a datagram socket`, async (context) => {
    for (const batched of [false, true]) {
      const [sender, receiver] = channel().map(context.use);
      const socket = context.use(await UdpSocket.bind({ port: 0 }));
      await sender.sendAll(range(20));
      for (const i of range(20)) await socket.send({ data: `${i}`, address: socket.localAddress });
      for (const [source, numberOf] of [
        [receiver, Number],
        [socket, ({ data }) => Number(data)],
      ]) {
        const target = stalledSender(context, 7, { batched });
        await cancelWhenFull(target, copy(source, target.sender, target.wait));
        while (target.sent.length < 20) target.sent.push(await source.receive());
        assert.deepEqual(target.sent.map(numberOf), range(20));
      }
    }
  });

  test(`what ${name} gives back wakes a reader that waits`, async (context) => {
    const [reader, writer] = pipe().map(context.use);
    const source = reader.framed(lines());
    const target = stalledSender(context, 0);
    await writer.write('only\n');
    const copying = copy(source, target.sender, target.wait);
    await target.full;
    const waiting = source.receive();
    await cancelWhenFull(target, copying);
    assert.equal(await waiting, 'only');
  });

  test(`${name} repeats and loses nothing if a send cancels it, or the sender closes`, async (context) => {
    const values = numbered(20);
    for (const batched of [false, true]) {
      for (const [room, onSend] of [
        [Infinity, ({ sent, abort }) => sent.length >= 6 && abort()],
        [6, ({ sent, abort }) => sent.length >= 6 && abort()],
        [6, () => {}],
      ]) {
        const source = context.use(streamOfLines(values)).framed(lines());
        const target = stalledSender(context, room, { batched, onSend });
        void target.full.then(() => turn()).then(target.close);
        await assert.rejects(copy(source, target.sender, target.wait));
        assert.deepEqual([...target.sent, ...(await collect(source))], values);
      }
    }
  });

  test(`${name} has given back all the rest when it rejects, if a send that had waited cancels it`, async (context) => {
    const values = numbered(9);
    const source = context.use(streamOfLines(values)).framed(lines());
    const io = context.use(new PollEvented(readySource({}).registration));
    let room = 0;
    const target = stall(({ sent, abort }, refuse) => ({
      sender: io.sender((_, value) =>
        sent.length < room ? void (sent.push(value) === 1 && abort()) : refuse(),
      ),
    }));
    const slowToReject = senderOf((batch, wait) => target.sender.sendAll(batch, wait).finally(turn));
    const firstAfter = copy(source, slowToReject, target.wait).catch(() => source.tryReceive());
    await target.full;
    room = 3;
    io.markReady(Ready.WRITABLE);
    const rest = [await firstAfter, ...(await collect(source))];
    assert.deepEqual([...target.sent, ...rest], values);
    if (name === 'sendAll') assert.equal(target.sent.length, 1);
  });

  test(`${name} gives back the value that met a sender's end, but not one that the sender refused`, async (context) => {
    const values = numbered(4);
    for (const [code, next] of Object.entries({ EPIPE: 1, EMSGSIZE: 2 })) {
      const op = (_, value) => {
        if (value === values[1]) throw Object.assign(new Error('failed'), { code });
      };
      for (const options of [{}, { batch: (_, batch, start) => op(_, batch[start]) ?? 1 }]) {
        const source = context.use(streamOfLines(values)).framed(lines());
        const io = context.use(new PollEvented(readySource({}).registration));
        await assert.rejects(copy(source, io.sender(op, options)), { code });
        assert.deepEqual(await collect(source), values.slice(next));
      }
    }
  });

  test(`${name} consumes a value that is refused, and leaves those after it`, async (context) => {
    const source = context.use(streamOf('"a"\n2\n"c"\n')).framed(jsonLines());
    const target = stalledStream(context, Infinity);
    await assert.rejects(copy(source, target.sender.framed(lines())), { name: 'TypeError' });
    assert.equal(String(Buffer.concat(target.sent)), 'a\n');
    assert.deepEqual(await collect(source), ['c']);
  });

  test(`a bad line that ${name} had reached still comes in its place, with its number`, async (context) => {
    const source = context.use(streamOf('1\n2\n{\n4\n')).framed(jsonLines());
    const target = stalledStream(context, 2);
    await cancelWhenFull(target, copy(source, target.sender.framed(jsonLines()), target.wait));
    assert.equal(await source.receive(), 2);
    await assert.rejects(source.receive(), { code: 'ERR_INVALID_JSON', line: 3 });
    assert.equal(await source.receive(), 4);
  });
}

test('a read straight after the abort gets the first value that was not sent', async (context) => {
  const source = context.use(streamOfLines(numbered(9))).framed(lines());
  const target = stalledStream(context, 4);
  const rejected = assert.rejects(target.sender.framed(lines()).sendAll(source.values(), target.wait));
  await target.full;
  target.abort();
  assert.equal(source.tryReceive(), 'é1');
  await rejected;
});

test("sendAll takes every value through a receiver's own iterator", async (context) => {
  const framed = context.use(streamOfLines(numbered(3))).framed(lines());
  const seen = [];
  const logging = {
    '@@observable': () => framed['@@observable'](),
    async *[Symbol.asyncIterator]() {
      for await (const line of framed) yield seen[seen.push(line) - 1];
    },
  };
  await stalledSender(context, 9).sender.sendAll(logging);
  assert.deepEqual(seen, numbered(3));
});

test('a cancelled relay gives back the input after the last output that was begun', async (context) => {
  for (const [operator, sent, next] of [
    [rx.map((n) => -n), [-1, -2], 3],
    [rx.filter((n) => n % 10 === 0), [10, 20], 21],
    [rx.pipe(rx.bufferCount(3), rx.map(String)), ['1,2,3', '4,5,6'], 7],
    [rx.mergeMap((n) => [n, n, n]), [1, 1], 2],
  ]) {
    const source = context.use(streamOfLines(range(1000).slice(1))).framed(jsonLines());
    const target = stalledSender(context, 2);
    await cancelWhenFull(target, relay(source, operator, target.sender, target.wait));
    assert.deepEqual(target.sent, sent);
    assert.deepEqual(await collect(source), range(1000).slice(next));
  }
});

test("a sender of the user's may pass a relay's batch to several others, and outlive one of them", async (context) => {
  const values = numbered(600);
  const broken = stalledStream(context, 5, Object.assign(new Error('gone'), { code: 'EPIPE' }));
  const targets = [false, true].map((batched) => stalledSender(context, Infinity, { batched }));
  const tee = {
    async sendAll(batch, wait) {
      await Promise.allSettled([broken, ...targets].map(({ sender }) => sender.sendAll(batch, wait)));
    },
  };
  await relay(context.use(streamOfLines(values)).framed(lines()), rx.identity, tee);
  for (const { sent } of targets) assert.deepEqual(sent, values);
});

test('a relay that its operator cancels gives back the value in hand', async (context) => {
  const source = context.use(streamOfLines(numbered(3))).framed(lines());
  const target = stalledSender(context, 9);
  await assert.rejects(relay(source, rx.tap(target.abort), target.sender, target.wait));
  assert.deepEqual(await collect(source), numbered(3));
});

/** A sender of the user's that has only the `sendAll` that a relay needs. */
const senderOf = (sendAll) => ({ sendAll });

for (const [name, forwarderTo] of Object.entries({
  'at once': (inner) => senderOf((batch, wait) => inner.sendAll(batch, wait)),
  'after looking at the batch': (inner) =>
    senderOf((batch, wait) => assert.ok(structuredClone([...batch])[0]) ?? inner.sendAll(batch, wait)),
  'after an await, with a wait of its own': (inner) =>
    senderOf(async (batch, { signal }) => inner.sendAll(await batch, { signal, timeout: 60_000 })),
  'through a Proxy': (inner) =>
    new Proxy(inner, {
      get(target, key, proxy) {
        const found = Reflect.get(target, key, proxy);
        return typeof found === 'function' ? found.bind(target) : found;
      },
    }),
})) {
  test(`a relay gives back through a sender that forwards ${name}`, async (context) => {
    const values = numbered(600);
    const stream = stalledStream(context, 1696);
    const sink = stalledSender(context, 301, { batched: true });
    for (const [target, sender] of [
      [stream, stream.sender.split()[1].framed(lines())],
      [sink, sink.sender],
    ]) {
      const source = context.use(streamOfLines(values)).framed(lines());
      await cancelWhenFull(target, relay(source, rx.identity, forwarderTo(sender), target.wait));
      assert.deepEqual(await collect(source), values.slice(301));
    }
  });
}

test('a batch that is forwarded only after the relay was cancelled goes back then', async (context) => {
  const values = numbered(600);
  const source = context.use(streamOfLines(values)).framed(lines());
  const inner = stalledSender(context, Infinity);
  let forward = () => {};
  const target = stall((_, refuse) => ({
    sendAll: (batch, wait) =>
      new Promise((resolve) => {
        forward = () => resolve(inner.sender.sendAll(batch, wait));
        refuse();
      }),
  }));
  await cancelWhenFull(target, relay(source, rx.identity, target, target.wait));
  forward();
  await turn();
  assert.deepEqual([inner.sent, await collect(source)], [[], values]);
});

test('nothing of a batch comes back if a sender may still send it', async (context) => {
  const values = numbered(300);
  const never = new Promise(() => {});
  for (const sendAll of [
    (_inner, batch) => batch.splice(0) && never,
    (inner, batch) => inner.sendAll(batch),
    (inner, batch, wait) => batch.shift() && inner.sendAll(batch, wait),
    (inner, batch, wait) => Promise.all([inner.sendAll(batch, wait), inner.sendAll(batch, wait)]),
  ]) {
    const source = context.use(streamOfLines(values)).framed(lines());
    const inner = stalledSender(context, 0);
    const target = stall(({ sent }, refuse) => ({
      sendAll: (batch, wait) => refuse(sent.push(...batch)) && sendAll(inner.sender, batch, wait),
    }));
    await cancelWhenFull(target, relay(source, rx.identity, target, target.wait));
    assert.deepEqual([...target.sent, ...(await collect(source))], values);
  }
});

test('nothing is sent twice if a sender reorders a batch before it forwards it', async (context) => {
  const values = numbered(300);
  const source = context.use(streamOfLines(values)).framed(lines());
  const target = stalledSender(context, 5);
  const newestFirst = senderOf((batch, wait) => target.sender.sendAll(batch.reverse(), wait));
  await cancelWhenFull(target, relay(source, rx.identity, newestFirst, target.wait));
  assert.deepEqual(await collect(source), values.slice(values.indexOf(target.sent[0]) + 1));
});

test('sendAll gives back its line, though another reader has decoded the next meanwhile', async (context) => {
  const [writer, reader] = socketPair(context);
  const framed = reader.framed(lines());
  const target = stalledSender(context, 0);
  const copying = target.sender.sendAll(framed, target.wait);
  const second = framed.receive();
  await writer.end('a\nb\nc\n');
  await cancelWhenFull(target, copying);
  assert.deepEqual([await second, await collect(framed)], ['b', ['a', 'c']]);
});

test.run();
