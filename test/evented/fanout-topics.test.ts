import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { Fanout } from '@edgewise/evented';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { fanoutOf, until } from './fanout-fixtures.ts';
import { testModel } from './fanout-model.ts';
import { countsOf, ownSink, range } from './join-fixtures.ts';

const test = suite('Fanout with topics');

const byWord = { topicOf: (value) => value.split(' ')[0] };

testModel(test, 30, 1);

test('a subscription is a prefix, a value is sent once, and when is asked only about matches', async (context) => {
  const { fanout, add } = fanoutOf(context, byWord);
  const asked = [];
  const sinks = [
    add(),
    add(Infinity, { topics: [] }),
    add(Infinity, { topics: new Set(['a', 'ab', Buffer.from('a')]) }),
    add(Infinity, { topics: ['ab'], when: (value) => asked.push(value) > 1 }),
  ];
  await fanout.sendAll(['a 1', 'ab 2', 'abc 3', 'b 4']);
  sinks[1].outlet.subscribe('b');
  sinks[2].outlet.unsubscribe('a');
  sinks[0].outlet.unsubscribe('');
  await fanout.sendAll(['a 5', 'b 6']);
  await fanout.flush();
  assert.deepEqual(
    sinks.map(({ got }) => got.join()),
    ['a 1,ab 2,abc 3,b 4', 'b 6', 'a 1,ab 2,abc 3', 'abc 3'],
  );
  assert.deepEqual(asked, ['ab 2', 'abc 3']);
});

test('an outlet that changes its subscriptions still writes what it had, with no flush', async (context) => {
  const { fanout, add } = fanoutOf(context, byWord);
  const sink = add(Infinity, { topics: ['a'] });
  await fanout.send('a 1');
  sink.outlet.unsubscribe('a');
  await until(() => sink.got.length === 1);
});

test('a value that is held back follows the subscriptions, and is not lost to a change of them', async (context) => {
  const { fanout, add } = fanoutOf(context, byWord);
  const [full, other] = [add(0, { topics: ['a'], capacity: 1 }), add(Infinity, { topics: ['a'] })];
  const sending = fanout.sendAll(['a 1', 'a 2']);
  await turn();
  other.outlet.subscribe('b');
  await turn();
  full.outlet.unsubscribe('a');
  await sending;
  full.allow();
  await fanout.flush();
  assert.deepEqual([full.got, other.got], [['a 1'], ['a 1', 'a 2']]);
});

test('a when may change the subscriptions of an outlet that the value is due to', async (context) => {
  const { fanout, add } = fanoutOf(context, byWord);
  const other = add(Infinity, { topics: ['a'] });
  add(Infinity, { when: () => other.outlet.subscribe('b') });
  await Promise.all([fanout.send('a 1'), fanout.flush()]);
  assert.deepEqual(other.got, ['a 1']);
});

test('lists its outlets in the order of adding, in an array of their own', (context) => {
  const { fanout, add } = fanoutOf(context, byWord);
  const sinks = range(3).map((i) => add(Infinity, { topics: [`${i}`] }));
  sinks[0].outlet.subscribe('more');
  sinks[1].outlet.remove();
  sinks[1].outlet.subscribe('late');
  fanout.outlets.pop();
  assert.deepEqual(
    fanout.outlets.map((outlet) =>
      sinks.findIndex((sink) => sink.outlet === outlet && sink.sender === outlet.sender),
    ),
    [0, 2],
  );
});

test('conflate drops nothing within capacity, and past it keeps the newest of each topic', async (context) => {
  const scratch = Buffer.alloc(1);
  const { fanout, add } = fanoutOf(context, { topicOf: (value) => scratch.fill(value[0]) });
  const sink = add(0, { overflow: 'conflate', capacity: 4 });
  await fanout.sendAll(['a1', 'a2', 'a3', 'a4']);
  assert.deepEqual(countsOf(sink.outlet), { sent: 0, dropped: 0, queued: 4 });
  await fanout.sendAll(['a5', 'b6', 'c7', 'b8', 'a9']);
  assert.deepEqual(countsOf(sink.outlet), { sent: 0, dropped: 2, queued: 7 });
  sink.allow();
  await until(() => sink.outlet.queued === 0);
  assert.deepEqual(sink.got, ['a1', 'a2', 'a3', 'a4', 'c7', 'b8', 'a9']);
});

test('a slow client that conflates keeps getting a busy topic among many quiet ones', async (context) => {
  const { fanout, add } = fanoutOf(context, byWord);
  const sink = add(0, { overflow: 'conflate', capacity: 4 });
  for (const round of range(50)) {
    await fanout.sendAll(range(5).flatMap((i) => [`busy ${round}`, `quiet${round}.${i} 0`]));
    sink.allow(4);
    await turn();
  }
  assert.ok(sink.got.some((value) => /^busy [1-9]\d/.test(value)));
});

test('an outlet that conflates is removed once it is behind on more topics than queueLimit', async (context) => {
  const { fanout, add } = fanoutOf(context, byWord);
  fanout.queueLimit = 10;
  const { outlet } = add(0, { overflow: 'conflate', capacity: 4 });
  await fanout.sendAll([...range(4), ...range(60).map((i) => 3 + (i % 7))].map((i) => `${i} x`));
  await fanout.flush();
  assert.deepEqual(fanout.outlets, [outlet]);
  await fanout.send('10 x');
  assert.match((await outlet.done).message, /ENOBUFS.*queueLimit of 10 topics/);
  assert.deepEqual(countsOf(outlet), { sent: 0, dropped: 65, queued: 0 });
});

test('hundreds of outlets that are sent a value in each turn get them all, with no flush', async (context) => {
  const { fanout, add } = fanoutOf(context, byWord);
  const sinks = range(600).map((i) => add(Infinity, { topics: [`${i}.`] }));
  for (const round of range(4)) {
    for (const i of range(600)) fanout.trySend(`${i}. ${round}`);
    await turn();
  }
  while (sinks.at(-1).got.length < 4) await turn();
  for (const [i, { got }] of sinks.entries()) assert.equal(got.join(), `${i}. 0,${i}. 1,${i}. 2,${i}. 3`);
});

test('refuses bad topics, and any use of topics without topicOf', async (context) => {
  const { fanout, add } = fanoutOf(context, { topicOf: (value) => value.topic });
  const { outlet, got } = add(Infinity, { topics: ['a'] });
  const { sender } = ownSink(context);
  const plain = fanoutOf(context);
  const refused = (call, message) => assert.throws(call, { name: 'TypeError', message });
  refused(() => new Fanout({ topicOf: 'topic' }), /topicOf/);
  refused(() => new Fanout(null), /options/);
  for (const topics of ['a', Buffer.from('a'), null, {}, [7]])
    refused(() => fanout.add(sender, { topics }), /topics/);
  for (const method of ['subscribe', 'unsubscribe']) {
    refused(() => outlet[method](), /prefix/);
    refused(() => plain.add().outlet[method]('a'), /topicOf/);
  }
  refused(() => plain.fanout.add(sender, { topics: [] }), /topicOf/);
  refused(() => plain.fanout.add(sender, { overflow: 'conflate' }), /topicOf.*conflate/);
  await assert.rejects(fanout.send({ topic: 7 }), { name: 'TypeError', message: /result of topicOf/ });
  await Promise.all([fanout.send({ topic: 'a' }), fanout.flush()]);
  assert.deepEqual([got, fanout.outlets], [[{ topic: 'a' }], [outlet]]);
});

test('keeps nothing of the outlets and subscriptions that have gone', async (context) => {
  const grown = await runScript(
    context,
    `import { Fanout } from '@edgewise/evented';
    const fanout = new Fanout({ topicOf: (value) => value });
    const sender = () => ({ sendAll: async () => {}, trySend: () => true, flush: async () => {} });
    const staying = fanout.add(sender(), { topics: [], when: () => true });
    async function churn(first) {
      for (let i = first; i < first + 3000; i++) {
        const outlet = fanout.add(sender(), { topics: ['a' + i] });
        outlet.subscribe('a' + i + 'b');
        staying.subscribe('b' + i);
        fanout.trySend('a' + i);
        staying.unsubscribe('b' + i);
        outlet.remove();
      }
      await new Promise(setImmediate);
      gc();
      return process.memoryUsage().heapUsed;
    }
    const before = await churn(0);
    console.log((await churn(3000)) - before, fanout.outlets.length);`,
  );
  assert.ok(Number.parseInt(grown, 10) < 500_000, grown);
});

test.run();
