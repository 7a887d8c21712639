import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { Ready, pipe as rawPipe } from '@edgewise/core';
import {
  ByteStream,
  END,
  jsonLines,
  lengthPrefixed,
  lines,
  PollEvented,
  pipe,
  reactor,
  select,
  WOULD_BLOCK,
} from '@edgewise/evented';
import { observe, relay } from '@edgewise/evented/rxjs';
import { firstValueFrom, map, Subject, take, toArray } from 'rxjs';
import { receiverContract } from '../contract/receiver.ts';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { ownSink, ownSource, plainReceiver, range } from './join-fixtures.ts';
import { collect, readySource, streamOf } from './stream-fixtures.ts';

const test = suite('select');

const KINDS = {
  "Edgewise's receivers": (receiver) => receiver,
  'plain objects': plainReceiver,
  selects: (receiver) => select({ inner: receiver }),
};
const unwrap = (value) => (value.from === 'inner' ? value.value : value);
const label = ({ from, value }) => `${from}${unwrap(value)}`;

/** Two sources, and a function that makes a select of them. */
function pair(context, wrap = (receiver) => receiver) {
  const [a, b] = [ownSource(context), ownSource(context)];
  const receivers = { a: wrap(a.receiver), b: wrap(b.receiver) };
  return { a, b, both: () => select(receivers) };
}

for (const [kind, wrap] of Object.entries(KINDS)) {
  receiverContract(test, `over ${kind}`, (context) => {
    const { a, b, both } = pair(context, wrap);
    return {
      receiver: both(),
      put: (ids) => b.put(...ids),
      idsOf: ({ value }) => [unwrap(value)],
      end: () => [a.end(), b.end()],
      close: () => [a.close(), b.close()],
    };
  });

  test(`over ${kind}, takes nothing from the one that loses`, async (context) => {
    const { a, b, both } = pair(context, wrap);
    for (const round of range(4)) {
      const read = both().receive();
      await turn();
      a.put(round);
      b.put(round);
      const { from } = await read;
      await turn();
      const left = [a, b].map(({ receiver }) => receiver.tryReceive());
      assert.deepEqual(left, from === 'a' ? [WOULD_BLOCK, round] : [round, WOULD_BLOCK]);
    }
    assert.deepEqual(reactor.stats().waiting, []);
  });

  test(`over ${kind}, gives ready receivers turns, however it is read`, async (context) => {
    const ways = [
      async (both) => (await collect(both())).map(label),
      async (both) => (await collect(both().batches())).flat().map(label),
      (both) => firstValueFrom(observe(both()).pipe(map(label), toArray())),
      async (both) => {
        const labels = [];
        while (labels.length < 6) labels.push(label(await both().receive()));
        return labels;
      },
    ];
    for (const read of ways) {
      const { a, b, both } = pair(context, wrap);
      a.put(1, 2, 3, 4, END);
      b.put(1, 2, END);
      await turn();
      assert.deepEqual(await read(both), ['a1', 'b1', 'a2', 'b2', 'a3', 'a4']);
    }
  });

  test(`over ${kind}, fails one read for a bad value, and goes on`, async (context) => {
    const { a, b, both } = pair(context, wrap);
    const selected = both();
    const failing = selected.receive();
    a.put(new Error('bad'), new Error('bad'), 1, END);
    await assert.rejects(failing, /bad/);
    await assert.rejects(selected.receive(), /bad/);
    b.close();
    assert.deepEqual((await collect(selected)).map(label), ['a1']);
    await assert.rejects(selected.receive(), { code: 'ERR_END_OF_STREAM' });
  });
}

test('drops a receiver that has failed for good, after one error', async (context) => {
  const failure = new Error('broken');
  const broken = context.use(
    new ByteStream(
      readySource({
        read() {
          throw failure;
        },
      }),
    ),
  );
  const truncated = context.use(streamOf([0, 0, 0, 9, 1])).framed(lengthPrefixed());
  const json = context.use(streamOf('1\n{\n{\n2\n')).framed(jsonLines());
  const selected = select({ broken, truncated, json });
  const outcomes = [];
  while (outcomes.length < 20 && outcomes.at(-1) !== 'ERR_END_OF_STREAM') {
    outcomes.push(
      await selected
        .receive()
        .then(label, (error) => (error instanceof SyntaxError ? 'bad JSON' : (error.code ?? error.message))),
    );
  }
  const expected = [
    'ERR_END_OF_STREAM',
    'ERR_FRAME_TRUNCATED',
    'bad JSON',
    'bad JSON',
    'broken',
    'json1',
    'json2',
  ];
  assert.deepEqual(outcomes.sort(), expected);
});

test('leaves an error that cut a batch short with its receiver', async (context) => {
  const { a, both } = pair(context);
  a.put(1, new Error('bad'), 2);
  assert.deepEqual((await both().batches().next()).value.map(label), ['a1']);
  await assert.rejects(a.receiver.receive(), /bad/);
});

test("keeps its place among a receiver's other readers", async (context) => {
  const { a, both } = pair(context);
  const reads = [both().receive().then(label)];
  // If the budget is spent, the select takes its place only when the event loop has turned.
  await turn();
  reads.push(a.receiver.receive(), both().receive().then(label));
  a.put(1, 2, 3);
  assert.deepEqual(await Promise.all(reads), ['a1', 2, 'a3']);
});

test('finds what another reader has left buffered', async ({ use }) => {
  const [reader, writer] = pipe().map(use);
  const text = reader.framed(lines());
  const selected = select({ text });
  assert.equal(selected.tryReceive(), WOULD_BLOCK);
  await writer.write('1\n2\n');
  assert.equal(text.tryReceive(), '1');
  assert.equal(label(await selected.receive()), 'text2');
  await writer.write('3\n');
  assert.equal(label(selected.tryReceive()), 'text3');
});

test('follows a chain, a window that closes, and bare readiness', async ({ use }) => {
  const [[first, toFirst], [second, toSecond], [third]] = range(3).map(() => pipe().map(use));
  const [raw, toRaw] = rawPipe().map(use);
  const [window, io] = [third.take(5), new PollEvented(raw)];
  const selected = select({ chain: first.chain(second), window, raw: io.readiness() });
  const after = async (act) => (await Promise.all([selected.receive(), turn().then(act)]))[0];
  assert.equal(label(await after(() => Promise.all([toFirst.end(), toSecond.write('x')]))), 'chainx');
  assert.equal((await after(() => toRaw.write(Buffer.of(1)))).from, 'raw');
  io.close();
  await toSecond.end();
  await assert.rejects(
    after(() => window.close()),
    { code: 'ERR_END_OF_STREAM' },
  );
});

test('does not touch quiet receivers for each value', async (context) => {
  const sources = range(1000).map(() => ownSource(context));
  const selected = select(Object.fromEntries(sources.map(({ receiver }, i) => [i, receiver])));
  for (const { io } of sources) io.markReady(Ready.READABLE);
  for (const value of range(200)) {
    const read = selected.receive();
    sources[value % 2].put(value);
    assert.deepEqual(await read, { from: `${value % 2}`, value });
    if (value % 10 === 0) await turn();
  }
  assert.deepEqual(new Set(sources.slice(2).map(({ reads }) => reads)), new Set([1]));
});

test('gives back to its receivers what a cancelled sendAll had read', async (context) => {
  const { a, b, both } = pair(context);
  const sink = ownSink(context, 1);
  a.put(1, 2);
  b.put(1, 2);
  await turn();
  await assert.rejects(sink.sender.sendAll(both(), { timeout: 5 }), { code: 'ETIMEDOUT' });
  assert.deepEqual(sink.got.map(label), ['a1']);
  assert.deepEqual([await a.receiver.receive(), await b.receiver.receive()], [2, 1]);
});

test('works under relay and take', async (context) => {
  const { a, b, both } = pair(context);
  const sink = ownSink(context);
  a.put(1, 2, 3);
  b.put(1);
  await relay(both(), (values) => values.pipe(map(label), take(3)), sink.sender);
  assert.deepEqual(sink.got, ['a1', 'b1', 'a2']);
  assert.equal(await a.receiver.receive(), 3);
});

test('keeps the process alive only while it waits for a receiver that would', async (context) => {
  const printed = await runScript(
    context,
    `import { ChannelSender, channel, pipe, select, ticks } from '@edgewise/evented';
    const [quiet, writer] = pipe();
    const tick = ticks(20).unref();
    const selected = select({ quiet, tick });
    console.log((await selected.receive()).from);
    const [forgotten, messages] = channel();
    ChannelSender.from(forgotten.handle).close();
    for await (const _ of select({ messages }));
    console.log('stranded');
    tick.close();
    selected.receive().then(() => console.log('unexpected', writer, forgotten));
    const slow = ticks(60_000).unref();
    const own = {
      tryReceive: () => slow.tryReceive(),
      hasRef: () => false,
      '@@observable': () => ({ subscribe: (observer) => slow['@@observable']().subscribe(observer) }),
    };
    select({ own }).receive();
    setTimeout(() => quiet.unref(), 5);`,
  );
  assert.equal(printed, 'tick\nstranded');
});

test('leaves nothing behind when it is thrown away', async (context) => {
  const printed = await runScript(
    context,
    `import { setImmediate as turn } from 'node:timers/promises';
    import { pipe, reactor, select, ticks } from '@edgewise/evented';
    const [quiet, writer] = pipe();
    const before = reactor.stats().sources;
    const selects = [];
    async function once() {
      const selected = select({ quiet, tick: ticks(1) });
      selects.push(new WeakRef(selected));
      await selected.receive();
    }
    for (let i = 0; i < 20; i++) await once();
    for (let i = 0; i < 50 && reactor.stats().sources > before; i++) await turn().then(() => gc());
    const { sources, waiting } = reactor.stats();
    console.log(sources - before, waiting.length, selects.filter((each) => each.deref()).length, quiet.closed, writer.closed);`,
  );
  assert.equal(printed, '0 0 0 false false');
});

test('refuses what is not a set of receivers', (context) => {
  const { receiver } = ownSource(context);
  assert.throws(() => select({}), { name: 'RangeError', message: /at least one receiver/ });
  assert.throws(() => select(), { name: 'TypeError', message: /receivers/ });
  assert.throws(() => select(receiver), { name: 'TypeError', message: /names its receivers/ });
  for (const late of [undefined, Promise.resolve(), (async function* () {})()]) {
    assert.throws(() => select({ receiver, late }), { name: 'TypeError', message: /receivers\.late/ });
  }
});

test('a value that an observer of a select causes comes after that observer has returned', async () => {
  const subjects = [new Subject(), new Subject()];
  const [first, second] = subjects.map((subject) => ({
    ...plainReceiver(streamOf()),
    tryReceive: () => WOULD_BLOCK,
    '@@observable': () => subject,
  }));
  const log = [];
  const subscription = observe(select({ first, second })).subscribe(({ value }) => {
    if (value === 'cause') subjects[1].next('effect');
    log.push(value);
  });
  await turn();
  subjects[0].next('cause');
  await turn();
  subscription.unsubscribe();
  assert.deepEqual(log, ['cause', 'effect']);
});

test('tryReceive throws EBADF as soon as every receiver is closed', (context) => {
  const { a, b, both } = pair(context);
  const selected = both();
  for (const each of [a, b]) each.close();
  assert.throws(() => selected.tryReceive(), { code: 'EBADF' });
});

test("takes nothing from a user's receiver that loses in a select within a select", async (context) => {
  const { a, b, both } = pair(context, (receiver) => select({ inner: plainReceiver(receiver) }));
  const read = both().receive();
  await turn();
  a.put(1);
  b.put(2);
  assert.equal(label(await read), 'a1');
  await turn();
  assert.equal(b.receiver.tryReceive(), 2);
});

test("hears a user's receiver that emits or throws as it is subscribed to", async () => {
  const receiverOf = (subscribe) => ({
    tryReceive: () => WOULD_BLOCK,
    '@@observable': () => ({ subscribe }),
  });
  let subscribed = 0;
  const eager = receiverOf((observer) => {
    subscribed++;
    observer.next('at once');
    return { unsubscribe: () => subscribed-- };
  });
  const read = select({ eager }).receive();
  assert.equal(subscribed, 0);
  assert.deepEqual(await read, { from: 'eager', value: 'at once' });
  const broken = receiverOf(() => assert.fail('cannot subscribe'));
  await assert.rejects(select({ broken }).receive(), /cannot subscribe/);
});

test.run();
