import assert from 'node:assert/strict';
import { Writable } from 'node:stream';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import {
  ByteStream,
  delimited,
  END,
  Fanout,
  jsonLines,
  lengthPrefixed,
  lines,
  pipe,
  reactor,
  statsOf,
} from '@edgewise/evented';
import { relay } from '@edgewise/evented/rxjs';
import { identity } from 'rxjs';
import { senderContract } from '../contract/sender.ts';
import { runScript } from '../harness/process.ts';
import { slowdown, suite } from '../harness/suite.ts';
import { tcpPair, unlessOpenssl } from './connection-fixtures.ts';
import { fanoutOf, until } from './fanout-fixtures.ts';
import { countsOf, ownSink, ownSource, plainSender, range } from './join-fixtures.ts';
import { collect, readySource, socketPair, streamOf, TOO_MUCH } from './stream-fixtures.ts';
import { tlsPair } from './tls-fixtures.ts';

const test = suite('Fanout');

for (const [kind, wrap] of Object.entries({ 'a pipe': (sender) => sender, 'a plain object': plainSender })) {
  senderContract(test, `to ${kind}`, ({ use }) => {
    const [reader, writer] = pipe().map(use);
    const sender = new Fanout();
    sender.add(wrap(writer), { capacity: 4, when: (value) => value.at(0) >= 0 });
    return {
      sender,
      valueFor: (id) => Buffer.of(id),
      take: () => reader.receive(),
      invalid: 7,
      clog: () => Array(10).fill(Buffer.alloc(TOO_MUCH / 16)),
      limitQueue() {
        sender.queueLimit = 2;
      },
      scribble: (value) => value.fill(255),
    };
  });
}

test('routes each value, and asks when once for it', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const asked = [];
  const all = add();
  const even = add(0, { when: (value) => asked.push(value) && value % 2 === 0, capacity: 2 });
  const sending = fanout.sendAll(range(10));
  await until(() => all.got.length >= 4);
  await turn();
  assert.deepEqual(all.got, [0, 1, 2, 3]);
  even.allow();
  await Promise.all([sending, fanout.flush()]);
  assert.deepEqual([all.got, even.got, asked], [range(10), [0, 2, 4, 6, 8], range(10)]);
  assert.deepEqual(countsOf(even.outlet), { sent: 5, dropped: 0, queued: 0 });
});

test('gathers sends that are awaited one by one into few writes', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const sink = add();
  for (const value of range(5000)) await fanout.send(value);
  await fanout.flush();
  assert.deepEqual(sink.got, range(5000));
  assert.ok(sink.writes < 500, `${sink.writes} writes`);
});

test('a producer that keeps using up its time does not cause a write in each turn', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const sink = add();
  function* slowly(count) {
    for (const value of range(count)) {
      for (const end = performance.now() + 0.05; performance.now() < end; );
      yield value;
    }
  }
  // Quick work before this can have left up to 512 operations to run before the clock is next read.
  await fanoutOf(context).fanout.sendAll(slowly(600));
  let turns = 0;
  const sending = fanout.sendAll(slowly(500));
  for (; sink.got.length < 500 && turns < 1000; turns++) await turn();
  await sending;
  assert.deepEqual(sink.got, range(500));
  assert.ok(sink.writes > 0 && sink.writes < turns / 2, `${sink.writes} writes in ${turns} turns`);
});

test('a burst is counted at once, by just the outlets that were there for each value', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const burst = (first) => {
    for (const value of range(10, first)) assert.ok(fanout.trySend(value));
  };
  const [early, leaving] = [add(), add()];
  burst(0);
  const late = add();
  burst(10);
  leaving.outlet.remove();
  assert.deepEqual(countsOf(leaving.outlet), { sent: 0, dropped: 20, queued: 0 });
  burst(20);
  assert.deepEqual([early.outlet.queued, late.outlet.queued], [30, 20]);
  burst(30);
  await until(() => early.got.length === 40 && late.got.length === 30);
  assert.deepEqual([early.got, leaving.got, late.got], [range(40), [], range(30, 10)]);
});

for (const [overflow, got] of Object.entries({
  'drop-oldest': [0, 1, 18, 19],
  'drop-newest': [0, 1, 2, 3],
})) {
  test(`${overflow} holds back nobody, and counts its drops`, async (context) => {
    const { fanout, add } = fanoutOf(context);
    const [stalled, healthy] = [add(0, { overflow, capacity: 4 }), add()];
    for (const value of range(20)) assert.ok(fanout.trySend(value));
    await fanout.flush();
    assert.deepEqual(healthy.got, range(20));
    assert.deepEqual(countsOf(stalled.outlet), { sent: 0, dropped: 16, queued: 4 });
    stalled.allow();
    await until(() => stalled.outlet.queued === 0);
    assert.deepEqual([stalled.got, stalled.outlet.sent], [got, 4]);
  });
}

test('a capacity of 1 keeps the newest value', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const sink = add(0, { overflow: 'drop-oldest', capacity: 1 });
  await fanout.sendAll(range(10));
  sink.allow();
  await until(() => sink.outlet.queued === 0);
  assert.deepEqual([sink.got, sink.outlet.dropped], [[0, 9], 8]);
});

test('a burst drops nothing for a sender that keeps up', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const sinks = ['drop-oldest', 'drop-newest', 'remove'].flatMap((overflow) => [
    add(Infinity, { overflow, capacity: 4 }),
    add(Infinity, { overflow, capacity: 4 }, plainSender),
  ]);
  await fanout.sendAll(range(3000));
  await fanout.flush();
  for (const { got } of sinks) assert.deepEqual(got, range(3000));
});

test('remove takes out an outlet that falls behind', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const { outlet } = add(0, { overflow: 'remove', capacity: 4 });
  await fanout.sendAll(range(10));
  assert.equal((await outlet.done).code, 'ENOBUFS');
  assert.deepEqual(countsOf(outlet), { sent: 0, dropped: 5, queued: 0 });
});

test('a send that is cancelled while it is held back reaches no outlet', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const [healthy, stalled] = [add(), add(0, { capacity: 1, when: (value) => value !== 'aside' })];
  await fanout.send('first');
  await assert.rejects(fanout.send('late', { timeout: 1 }), { code: 'ETIMEDOUT' });
  assert.equal(fanout.trySend('refused'), false);
  await fanout.send('aside');
  stalled.allow();
  await fanout.flush();
  assert.deepEqual([healthy.got, stalled.got], [['first', 'aside'], ['first']]);
});

test('removing a full outlet lets the rest go on, and tears no frame', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const [near, far] = socketPair(context);
  const outlet = fanout.add(near.framed(lines({ maxLength: TOO_MUCH })), { capacity: 2 });
  const healthy = add();
  const sending = fanout.sendAll(['x'.repeat(TOO_MUCH), 'queued', 'held']);
  await turn();
  outlet.remove();
  assert.equal(await outlet.done, undefined);
  await Promise.all([sending, fanout.flush()]);
  assert.equal(healthy.got.length, 3);
  const [arrived] = await Promise.all([far.readToEnd(), near.end()]);
  assert.equal(arrived.length, TOO_MUCH + 1);
  assert.deepEqual(countsOf(outlet), { sent: 1, dropped: 2, queued: 0 });
});

test('an outlet whose peer leaves is removed with the cause, and the others go on', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const [near, far] = socketPair(context);
  const [outlet, healthy] = [fanout.add(near), add()];
  far.close();
  await fanout.sendAll(['a', 'b']);
  await fanout.flush();
  assert.equal((await outlet.done).code, 'EPIPE');
  assert.deepEqual([countsOf(outlet), healthy.got], [{ sent: 0, dropped: 2, queued: 0 }, ['a', 'b']]);
  assert.equal(near.closed, false);
});

test('an idle outlet waits for nothing, and is removed as soon as its sender closes', async (context) => {
  const { fanout } = fanoutOf(context);
  const [near, far] = socketPair(context);
  const [, half] = far.split();
  const inner = new Fanout();
  const outlets = [near, near.framed(lines()), half, inner].map((sender) => fanout.add(sender));
  await turn();
  assert.deepEqual(reactor.stats().waiting, []);
  for (const handle of [near, half, inner]) handle.close();
  for (const { done } of outlets) assert.equal((await done).code, 'EBADF');
  assert.equal((await fanout.add(near).done).code, 'EBADF');
});

test("a sender of the user's that throws, or rejects with no Error, is removed", async (context) => {
  const { fanout } = fanoutOf(context);
  const failure = new Error('broken');
  const throwing = () => {
    throw failure;
  };
  const [first, second] = [throwing, () => Promise.reject(7)].map((sendAll) =>
    fanout.add({ ...plainSender(ownSink(context).sender), sendAll }),
  );
  await fanout.send(1);
  assert.deepEqual([await first.done, (await second.done).cause], [failure, 7]);
});

test('a when that throws fails the send, and costs the other outlets nothing', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const [picky, other] = [add(Infinity, { when: (value) => value.wanted }), add()];
  await assert.rejects(fanout.send(null), TypeError);
  await fanout.send({ wanted: true });
  await fanout.flush();
  assert.deepEqual([picky.got, other.got], [[{ wanted: true }], [null, { wanted: true }]]);
});

test('lets an object be changed once it is sent', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const [near, far] = socketPair(context);
  fanout.add(near.framed(jsonLines()), { when: (value) => 'list' in value });
  const sink = add();
  const state = { list: [{ count: 0 }] };
  for (; state.list[0].count < 2; state.list[0].count++) await fanout.send(state);
  const [floats, circular] = [Float64Array.of(1), {}];
  circular.self = circular.again = circular;
  await fanout.sendAll([floats, circular]);
  floats[0] = 2;
  await fanout.flush();
  await near.end();
  assert.deepEqual(await collect(far.framed(jsonLines())), [
    { list: [{ count: 0 }] },
    { list: [{ count: 1 }] },
  ]);
  assert.deepEqual(sink.got.slice(2), [Float64Array.of(1), circular]);
});

test('copies plain objects that have no prototype, or that of another realm', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const sink = add();
  const rows = [Object.create(null), runInNewContext('({})')];
  for (const row of rows) for (row.n = 0; row.n < 2; row.n++) await fanout.send(row);
  await fanout.flush();
  assert.equal(JSON.stringify(sink.got), '[{"n":0},{"n":1},{"n":0},{"n":1}]');
  assert.equal(Object.getPrototypeOf(sink.got[0]), null);
});

test("copies an ArrayBuffer of another realm, such as a test runner's", async (context) => {
  const { fanout, add } = fanoutOf(context);
  const sink = add();
  const bytes = runInNewContext('Uint8Array.of(1)');
  await fanout.send(bytes.buffer);
  bytes[0] = 2;
  await fanout.flush();
  assert.deepEqual([...new Uint8Array(sink.got[0])], [1]);
});

test('streams that share an encoding each get just what their own codec would send', async (context) => {
  const { fanout } = fanoutOf(context);
  const codecs = [
    () => lines(),
    () => lines({ newline: '\r\n' }),
    () => lines({ encoding: 'utf-16le' }),
    () => jsonLines(),
    () => lengthPrefixed(),
    () => lengthPrefixed({ bytes: 2 }),
    () => delimited('\0'),
    () => delimited(';'),
    undefined,
  ];
  const values = range(200).map((i) => `é${i}`);
  const whens = [undefined, undefined, () => true, (value) => !value.endsWith('7')];
  const streams = whens.flatMap((when) =>
    codecs.map((codec) => {
      const [near, far] = socketPair(context);
      fanout.add(codec ? near.framed(codec()) : near, { when, capacity: 20 });
      const frames = values.filter(when ?? Boolean).map(codec?.().encoder() ?? String);
      return { near, far, expected: Buffer.concat(frames.map((frame) => Buffer.from(frame))) };
    }),
  );
  await fanout.sendAll(values);
  await fanout.flush();
  for (const { near, far, expected } of streams) {
    assert.deepEqual((await Promise.all([far.readToEnd(), near.end()]))[0], expected);
  }
});

test('encodes a value once for streams of one format, and anew each time that it is sent', async (context) => {
  const { fanout } = fanoutOf(context);
  const pairs = range(3).map(() => socketPair(context));
  const outlets = pairs.map(([near]) => fanout.add(near.framed(jsonLines())));
  let encodings = 0;
  const counter = new (class {
    toJSON = () => ++encodings;
  })();
  for (const values of [[0], [counter], [counter], ['last', undefined]]) {
    await Promise.all([fanout.sendAll(values), fanout.flush()]);
  }
  for (const [i, [near, far]] of pairs.entries()) {
    assert.match((await outlets[i].done).message, /JSON can represent/);
    await near.end();
    assert.deepEqual(await collect(far.framed(jsonLines())), [0, 1, 2, 'last']);
  }
});

test('a stream that joins late is held to the rules of its first frame', async (context) => {
  const { fanout } = fanoutOf(context);
  const add = () => fanout.add(socketPair(context)[0].framed(lines()));
  const early = add();
  await Promise.all([fanout.send('first'), fanout.flush()]);
  const late = add();
  await Promise.all([fanout.send('\ufeffmarked'), fanout.flush()]);
  assert.match((await late.done).message, /byte-order mark/);
  assert.equal(early.sent, 2);
});

test('a source whose writes finish later may keep the bytes that it has taken', async (context) => {
  const { fanout } = fanoutOf(context);
  const kept = [];
  const write = (data, offset, length) => kept.push(data.subarray(offset, offset + length)) && length;
  fanout.add(context.use(new ByteStream(readySource({ write, writing: () => false }))));
  for (const value of 'abcd') await Promise.all([fanout.send(value), fanout.flush()]);
  assert.equal(kept.slice(1).join(''), 'bcd');
});

test('flush and await using wait for the end of a chain of Fanouts', async (context) => {
  const { fanout: inner, add } = fanoutOf(context);
  const sink = add(0);
  const outer = new Fanout();
  const outlet = outer.add(inner);
  await outer.send(1);
  await assert.rejects(outer.flush({ timeout: 5 }), { code: 'ETIMEDOUT' });
  await Promise.all([outer[Symbol.asyncDispose](), turn().then(() => sink.allow())]);
  assert.deepEqual([sink.got, outer.closed, inner.closed, await outlet.done], [[1], true, false, undefined]);
});

test('await using gives up on an outlet that has stalled', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const { outlet } = add(0);
  fanout.disposeTimeout = 8;
  await fanout.send(1);
  await fanout[Symbol.asyncDispose]();
  assert.deepEqual(countsOf(outlet), { sent: 0, dropped: 1, queued: 0 });
});

test('a sendAll that is cancelled gives back the bytes of its line, though others have read on', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const stream = context.use(streamOf(range(100_000).join('\n')));
  const { outlet } = add(0, { capacity: 40_000 });
  const stop = new AbortController();
  const sending = fanout.sendAll(stream.framed(lines()), { signal: stop.signal });
  await until(() => outlet.queued === 40_000 && statsOf(fanout).queued === 1);
  const other = stream.framed(lines());
  for await (const batch of other.batches()) if (Number(batch[0]) > 80_000) break;
  stop.abort();
  await assert.rejects(sending, { name: 'AbortError' });
  assert.equal(String(await stream.readExact(6)), '40000\n');
});

test('relay resolves once the outlets have all of it', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const [source, sink] = [ownSource(context), add()];
  source.put(...range(600), END);
  await relay(source.receiver, identity, fanout);
  assert.deepEqual(sink.got, range(600));
});

test('sends what is queued before the process exits, and lets unreachable senders go', async (context) => {
  const printed = await runScript(
    context,
    `import { setImmediate as turn } from 'node:timers/promises';
    import { Fanout, pipe, stdout } from '@edgewise/evented';
    const reader = ((ends) => (new Fanout().add(ends[1]), ends[0]))(pipe());
    const collecting = setInterval(gc, 5);
    await reader.readToEnd();
    clearInterval(collecting);
    const fanout = new Fanout();
    fanout.add(stdout());
    fanout.send('last words');`,
  );
  assert.equal(printed, 'last words');
});

test('refuses a bad outlet, and keeps the good one', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const { sender, got, outlet } = add();
  const other = ownSink(context).sender;
  assert.throws(() => fanout.add(sender), { name: 'TypeError', message: /already an outlet/ });
  assert.throws(() => fanout.add(fanout), { name: 'TypeError', message: /itself/ });
  assert.throws(() => fanout.add(process.stdout), { name: 'TypeError', message: /a Sender/ });
  assert.throws(() => fanout.add(other, { when: true }), { name: 'TypeError', message: /when/ });
  assert.throws(() => fanout.add(other, { overflow: 'drop' }), { name: 'RangeError', message: /overflow/ });
  assert.throws(() => fanout.add(other, { capacity: 0 }), { name: 'RangeError', message: /capacity/ });
  await Promise.all([fanout.send(1), fanout.flush()]);
  outlet.remove();
  fanout.add(sender);
  await Promise.all([fanout.send(2), fanout.flush()]);
  assert.deepEqual(got, [1, 2]);
  fanout.close();
  assert.throws(() => fanout.add(other), { code: 'EBADF' });
});

test('counts the part of a failed batch that had gone as sent', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const sink = add(5);
  // Two of one format share their bytes from the second batch on.
  const outlets = ['\n', '\n', '\r'].map((delimiter) => {
    let room = 13;
    const write = (_data, _offset, length) => {
      if (room === 0) throw new Error('full');
      const count = Math.min(room, length);
      room -= count;
      return count;
    };
    return fanout.add(context.use(new ByteStream(readySource({ write }))).framed(delimited(delimiter)));
  });
  const picky = fanout.add(socketPair(context)[0].framed(lines()));
  await Promise.all([fanout.send('ab'), fanout.flush()]);
  await fanout.sendAll(Array(9).fill('cd'));
  await Promise.all(outlets.map(({ done }) => done));
  sink.close();
  await sink.outlet.done;
  await Promise.all([fanout.sendAll(['e', 'f', 7, 'g']), picky.done]);
  for (const outlet of outlets) assert.deepEqual(countsOf(outlet), { sent: 4, dropped: 6, queued: 0 });
  assert.deepEqual(countsOf(sink.outlet), { sent: 5, dropped: 5, queued: 0 });
  assert.deepEqual(countsOf(picky), { sent: 12, dropped: 2, queued: 0 });
});

test('a burst drops nothing for a stream whose writes take a turn of the event loop', async (context) => {
  const { fanout } = fanoutOf(context);
  const writable = new Writable({ write: (_chunk, _encoding, done) => setImmediate(done) });
  const outlet = fanout.add(context.use(ByteStream.fromNode(writable)), { overflow: 'remove', capacity: 64 });
  await fanout.sendAll(Array(1000).fill('x'));
  for (let i = 0; i < 1000; i++) await fanout.send('x');
  await until(() => outlet.queued === 0);
  assert.deepEqual(countsOf(outlet), { sent: 2000, dropped: 0, queued: 0 });
});

test('a sender may send, count and remove while it is being written to', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const meddling = (inner) => ({
    ...plainSender(inner),
    sendAll(values) {
      if (values.includes('first')) assert.ok(fanout.trySend('echo'));
      assert.equal(meddler.outlet.dropped, 0);
      leaving.outlet.remove();
      return inner.sendAll(values);
    },
  });
  const [meddler, leaving, other] = [add(Infinity, {}, meddling), add(), add()];
  await fanout.send('first');
  await until(() => other.got.length === 2);
  assert.deepEqual([meddler.got, other.got], Array(2).fill(['first', 'echo']));
  assert.deepEqual(countsOf(leaving.outlet), { sent: 0, dropped: 2, queued: 0 });
});

test('a sender that sends while it is being written to holds back no send', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const echoing = (inner) => ({
    ...plainSender(inner),
    sendAll: (values) => (values[0] !== 'a' || fanout.trySend('echo')) && inner.sendAll(values),
  });
  const sink = add(Infinity, { overflow: 'drop-newest', capacity: 2 }, echoing);
  assert.ok(fanout.trySend('a') && fanout.trySend('b'));
  await until(() => sink.got.length === 3);
});

test('statsOf counts the values that it has taken and holds back, and a stream what it was written', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const [near] = socketPair(context);
  const stalled = add(0, { capacity: 2 });
  fanout.add(near.framed(lines()));
  const sending = fanout.sendAll(['a', 'b', 'c', 'd', 'e']);
  await turn();
  assert.deepEqual(statsOf(fanout), { unit: 'values', received: 0, sent: 2, queued: 3 });
  stalled.allow();
  await Promise.all([sending, fanout.flush()]);
  fanout.close();
  assert.deepEqual([statsOf(fanout).sent, statsOf(fanout).queued, statsOf(near).sent], [5, 0, 10]);
});

test('a reset removes an outlet that has nothing to send, has half-closed, or is full', async (context) => {
  const { fanout } = fanoutOf(context);
  const pairs = await Promise.all(range(3).map(() => tcpPair(context)));
  const outlets = pairs.map(([near], i) =>
    fanout.add(near, { when: () => i === 2, overflow: 'drop-newest' }),
  );
  await pairs[1][1].end();
  await pairs[1][0].readToEnd();
  while (outlets[2].dropped === 0) await fanout.sendAll(Array(100).fill('x'.repeat(10_000)));
  for (const [, far] of pairs) far.reset();
  for (const { done } of outlets) assert.match((await done).code, /^(ECONNRESET|EPIPE)$/);
  assert.deepEqual(fanout.outlets, []);
});

test(
  'a reset removes an idle outlet over TLS',
  async (context) => {
    const { fanout } = fanoutOf(context);
    const [near, far] = await tlsPair(context);
    const outlet = fanout.add(near.framed(lines()));
    await Promise.all([fanout.send('first'), fanout.flush()]);
    far.abort();
    assert.equal((await outlet.done).code, 'ECONNRESET');
  },
  { skip: unlessOpenssl },
);

/** Ways to remove an outlet. Those after which its client must see an ordinary end are `clean`. */
const REMOVALS = {
  'is removed with values queued': { lose: (fanout, outlet) => [fanout.trySend('lost'), outlet.remove()] },
  'has its Fanout closed': { lose: (fanout) => [fanout.trySend('lost'), fanout.close()] },
  'is given a bad value': { lose: (fanout) => fanout.send('two\nlines') },
  'falls too far behind': { lose: overflow },
  'falls too far behind with a codec of its own': { lose: overflow, codec: { encoder: () => String } },
  'falls too far behind, and is told so': { lose: overflow, farewell: 'too slow', clean: true },
  'is removed with nothing queued': { lose: (_, outlet) => outlet.remove(), clean: true },
};

async function overflow(fanout) {
  while (fanout.outlets.length > 0) await fanout.send('x'.repeat(50_000));
}

for (const [name, { lose, farewell, clean, codec = lines() }] of Object.entries(REMOVALS)) {
  test(`the client of an outlet that ${name} sees ${clean ? 'an end' : 'a failure'}`, async (context) => {
    const { fanout } = fanoutOf(context);
    const [near, far] = await tcpPair(context);
    const client = near.framed(codec);
    const outlet = fanout.add(client, { overflow: 'remove', capacity: 4 });
    await Promise.all([fanout.send('first'), fanout.flush()]);
    await lose(fanout, outlet);
    await outlet.done;
    const closing = Promise.resolve(farewell && client.send(farewell)).then(() =>
      near[Symbol.asyncDispose](),
    );
    if (clean) assert.ok(String(await far.readToEnd()).endsWith(`${farewell ?? 'first'}\n`));
    else await assert.rejects(far.readToEnd(), { code: 'ECONNRESET' });
    await closing;
  });
}

test('streams get batches that mix text with bytes, or are too large to join, whole and in order', async (context) => {
  const { fanout } = fanoutOf(context);
  const [writer, reader] = socketPair(context);
  fanout.add(writer);
  const received = reader.readToEnd();
  const large = Buffer.alloc(3 << 20, 'large');
  const batches = [['first'], ['é', Buffer.from('bytes'), 'text'], [large, 'between', large]];
  for (const batch of batches) await Promise.all([fanout.sendAll(batch), fanout.flush()]);
  await writer.end();
  assert.ok((await received).equals(Buffer.concat(batches.flat().map((each) => Buffer.from(each)))));
});

test('copies a Uint8Array and a DataView', async (context) => {
  const { fanout, add } = fanoutOf(context);
  const sink = add();
  const bytes = Uint8Array.of(1, 2, 3);
  await fanout.sendAll([bytes, new DataView(bytes.buffer, 1, 1)]);
  bytes.fill(0);
  await fanout.flush();
  assert.deepEqual(sink.got, [Uint8Array.of(1, 2, 3), new DataView(Uint8Array.of(2).buffer)]);
});

test('takes a Proxy around a sender', async (context) => {
  const { fanout } = fanoutOf(context);
  const inner = fanoutOf(context);
  const sink = inner.add();
  const get = (target, key, proxy) => Reflect.get(target, key, proxy)?.bind?.(target);
  fanout.add(new Proxy(inner.fanout, { get }));
  await Promise.all([fanout.send(1), fanout.flush()]);
  assert.deepEqual(sink.got, [1]);
});

test('a sender that flushes the Fanout, or removes its outlet, inside trySend gets each value once', async (context) => {
  const { fanout } = fanoutOf(context);
  const got = [];
  const sender = {
    sendAll: async (values) => void got.push(...values),
    trySend(value) {
      void fanout.flush();
      got.push(value);
      outlet.remove();
      return true;
    },
    flush: async () => {},
  };
  const outlet = fanout.add(sender, { overflow: 'drop-newest', capacity: 2 });
  await turn();
  await Promise.all(range(4).map((value) => fanout.send(value)));
  await outlet.done;
  assert.deepEqual([got, countsOf(outlet)], [[0, 1], { sent: 2, dropped: 1, queued: 0 }]);
});

test("await using waits for a stream that is slow within one value, and not for a user's stalled sender", async (context) => {
  const { fanout, add } = fanoutOf(context);
  const [reader, writer] = pipe().map(context.use);
  const size = 10 * 65_536;
  const outlets = [fanout.add(writer), add(0, {}, plainSender).outlet];
  fanout.disposeTimeout = 60 * slowdown;
  await fanout.send(Buffer.alloc(size));
  const disposed = fanout[Symbol.asyncDispose]();
  for (let left = size; left > 0; left -= 65_536) {
    await sleep(15 * slowdown);
    assert.equal(fanout.closed, false);
    await reader.readExact(65_536);
  }
  await disposed;
  assert.deepEqual(
    outlets.map(({ sent }) => sent),
    [1, 0],
  );
});

test.run();
