import assert from 'node:assert/strict';
import { getEventListeners, once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { Ready, Registration } from '@edgewise/core';
import {
  ByteStream,
  channel,
  END,
  Fanout,
  jsonLines,
  lines,
  PollEvented,
  pipe,
  WOULD_BLOCK,
} from '@edgewise/evented';
import { iterate, observe, observeMap, relay } from '@edgewise/evented/rxjs';
import * as rx from 'rxjs';
import { runScript } from '../harness/process.ts';
import { range } from '../harness/range.ts';
import { suite } from '../harness/suite.ts';
import { plainReceiver, plainSender } from './join-fixtures.ts';
import { collect, readySource, socketPair, streamOf } from './stream-fixtures.ts';

const test = suite('RxJS');

const all = (observable) => rx.lastValueFrom(observable.pipe(rx.toArray()));

function alwaysReady({ defer }) {
  const registration = new Registration();
  registration.setReadiness(Ready.READABLE | Ready.WRITABLE);
  const io = new PollEvented(registration);
  defer(() => io.deregister());
  return io;
}

/** A receiver of 0, 1, 2 and so on. `taken` counts what has been read. */
function counter(context, length = Infinity, valueFor = (n) => n) {
  const io = alwaysReady(context);
  const source = {
    taken: 0,
    receiver: io.receiver(() => (source.taken < length ? valueFor(source.taken++) : END)),
    close: () => io.deregister(),
  };
  return source;
}

/** A sender that takes `room` values. `full` resolves when it refuses one. */
function sink(context, room = Infinity) {
  const io = alwaysReady(context);
  const sent = [];
  let refuse: () => void;
  return {
    sent,
    full: new Promise((resolve) => (refuse = resolve)),
    sender: io.sender((_, value) => (sent.length < room ? void sent.push(value) : (refuse() ?? WOULD_BLOCK))),
    makeRoom() {
      room = Infinity;
      io.markReady(Ready.WRITABLE);
    },
    close: () => io.deregister(),
  };
}

async function turns() {
  for (const _ of range(5)) await turn();
}

test('observe is cold, and take leaves the rest of a batch', async (context) => {
  const source = counter(context, 256);
  const values = observe(source.receiver);
  await turns();
  assert.equal(source.taken, 0);
  assert.deepEqual(await all(values.pipe(rx.take(3))), [0, 1, 2]);
  assert.deepEqual(await all(values), range(256).slice(3));
  assert.throws(() => observe([1]), { name: 'TypeError', message: /receiver/ });
});

test('observe emits the frames before a bad one, and retry goes on after it', async ({ use }) => {
  const values = () => observe(use(streamOf('1\n{\n2\n')).framed(jsonLines()));
  assert.deepEqual(await all(values().pipe(rx.catchError(({ line }) => [`line ${line}`]))), [1, 'line 2']);
  assert.deepEqual(await all(values().pipe(rx.retry())), [1, 2]);
});

test('observeMap reads only while a slot is free', async (context) => {
  const source = counter(context, 5);
  const jobs = range(5).map(() => new rx.Subject());
  const results = all(observeMap(source.receiver, (_, index) => jobs[index], { concurrency: 2 }));
  const takenReaches = async (count) => {
    while (source.taken < count) await turn();
    await turns();
    assert.equal(source.taken, count);
  };
  await takenReaches(2);
  jobs[1].next('b');
  jobs[1].complete();
  await takenReaches(3);
  jobs[0].next('a');
  for (const job of jobs) job.complete();
  assert.deepEqual(await results, ['b', 'a']);
  assert.equal(source.taken, 5);
});

test('observeMap keeps the order with one slot, and leaves what it had not projected', async (context) => {
  for (const project of [(n) => [n], async (n) => n]) {
    const source = counter(context);
    assert.deepEqual(await all(observeMap(source.receiver, project).pipe(rx.take(500))), range(500));
    await turns();
    assert.equal(await source.receiver.receive(), 500);
  }
});

test('observeMap stops reading when a job fails', async (context) => {
  const source = counter(context);
  const jobs = observeMap(source.receiver, async (n) => assert.ok(n < 2, 'job failed'));
  await assert.rejects(all(jobs), { message: 'job failed' });
  await turns();
  assert.equal(source.taken, 3);
  assert.throws(() => observeMap(source.receiver, rx.of, { concurrency: 0 }), { message: /concurrency/ });
});

test('observeMap finishes its jobs when the receiver closes', async (context) => {
  const source = counter(context);
  const job = async (n) => {
    source.close();
    return turn(n);
  };
  assert.deepEqual(await all(observeMap(source.receiver, job)), [0]);
});

test('relay stops reading while the sender is full, and loses nothing', async (context) => {
  const source = counter(context, 10_000);
  const target = sink(context, 10);
  const { signal } = new AbortController();
  const relayed = relay(source.receiver, rx.identity, target.sender, { signal });
  await target.full;
  await turns();
  assert.ok(source.taken <= 10 + 256 + 1, `${source.taken} were read`);
  target.makeRoom();
  await relayed;
  assert.deepEqual(target.sent, range(10_000));
  assert.equal(getEventListeners(signal, 'abort').length, 0);
});

test('relay holds few values if they are large', async (context) => {
  const chunk = Buffer.alloc(256 * 1024);
  const cycle = { list: [] };
  cycle.list.push(cycle);
  for (const value of [
    chunk,
    ['topic', chunk],
    { a: [{ b: String(chunk) }] },
    new Map([[1, chunk]]),
    cycle,
  ]) {
    const source = counter(context, Infinity, () => value);
    const target = sink(context, 0);
    const relayed = relay(source.receiver, rx.identity, target.sender);
    await target.full;
    await turns();
    assert.equal(source.taken, 1);
    target.close();
    await assert.rejects(relayed, { code: 'EBADF' });
  }
});

test('relay holds few values if their frames, or what the operator makes of them, are large', async (context) => {
  const blob = 'x'.repeat(100_000);
  for (const [line, project] of [
    [`{"blob":"${blob}"}\n`, () => 1],
    ['1\n', () => ({ blob })],
  ]) {
    let taken = 0;
    const source = context.use(streamOf(line.repeat(10))).framed(jsonLines());
    const target = sink(context, 0);
    const relayed = relay(
      source,
      rx.map(() => ++taken && project()),
      target.sender,
    );
    await target.full;
    await turns();
    assert.ok(taken <= 4, `${taken} were read`);
    target.close();
    await assert.rejects(relayed, { code: 'EBADF' });
  }
});

test('relay consumes nothing past take, and resolves only once all is sent', async (context) => {
  const source = counter(context);
  const target = sink(context, 1);
  const relayed = relay(source.receiver, rx.take(3), target.sender).then(() => [...target.sent]);
  await target.full;
  await turns();
  target.makeRoom();
  assert.deepEqual(await relayed, [0, 1, 2]);
  assert.equal(await source.receiver.receive(), 3);
});

test('relay sends what an operator emits before, after and later than its input', async (context) => {
  const target = sink(context);
  const operator = rx.pipe(rx.delay(1), rx.startWith('first'), rx.endWith('last'));
  await relay(counter(context, 2).receiver, operator, target.sender);
  assert.deepEqual(target.sent, ['first', 0, 1, 'last']);
});

test('relay writes many lines with each system call', async (context) => {
  let writes = 0;
  let output = '';
  const write = (data, offset, length) => {
    writes++;
    output += data.toString('utf8', offset, offset + length);
    return length;
  };
  const target = context.use(new ByteStream(readySource({ write })));
  await relay(counter(context, 5000).receiver, rx.map(String), target.framed(lines()));
  assert.equal(output, `${range(5000).join('\n')}\n`);
  assert.ok(writes < 250, `${writes} writes`);
});

test('relay answers each line at once, on the stream that it reads', async (context) => {
  const [client, server] = socketPair(context).map((stream) => stream.framed(lines()));
  const relayed = relay(
    server,
    rx.map((line) => line.toUpperCase()),
    server,
  );
  for (const line of ['a', 'b']) {
    await client.send(line);
    assert.equal(await client.receive(), line.toUpperCase());
  }
  server.close();
  await relayed;
});

test('relay sends what came before an error, and then rejects', async (context) => {
  const target = sink(context);
  const receiver = context.use(streamOf('1\n2\n{\n3\n')).framed(jsonLines());
  await assert.rejects(relay(receiver, rx.identity, target.sender), { code: 'ERR_INVALID_JSON' });
  assert.deepEqual(target.sent, [1, 2]);
  assert.equal(await receiver.receive(), 3);
});

test('relay rejects when a send fails, and stops reading', async (context) => {
  const [reader, writer] = pipe().map(context.use);
  const source = counter(context, Infinity, String);
  reader.close();
  await assert.rejects(relay(source.receiver, rx.identity, writer), { code: 'EPIPE' });
  const { taken } = source;
  await turns();
  assert.equal(source.taken, taken);
});

test('an idle relay ends on an abort, a timeout or the sender closing, and consumes nothing', async (context) => {
  const [reader, writer] = pipe().map(context.use);
  const target = sink(context);
  const start = (wait = undefined) => relay(reader, rx.identity, target.sender, wait);
  const controller = new AbortController();
  const aborted = start({ signal: controller.signal });
  controller.abort('why');
  await assert.rejects(aborted, (reason) => reason === 'why');
  await assert.rejects(start({ signal: controller.signal }), (reason) => reason === 'why');
  await assert.rejects(start({ timeout: 1 }), { code: 'ETIMEDOUT' });
  await Promise.all([assert.rejects(start(), { code: 'EBADF' }), turn().then(target.close)]);
  await writer.write('kept');
  await assert.rejects(start(), { code: 'EBADF' });
  assert.equal(String(await reader.read()), 'kept');
});

test('an idle relay hears each kind of sender close', async (context) => {
  const source = pipe().map(context.use)[0];
  const stream = () => socketPair(context)[0];
  const half = stream().split()[1];
  const senders = [
    stream(),
    stream().framed(lines()),
    stream().split()[1],
    new Fanout(),
    channel().map(context.use)[0],
  ];
  for (const [sender, handle] of [...senders.map((each) => [each, each]), [half.framed(lines()), half]]) {
    const relayed = relay(source, rx.identity, sender);
    await turn();
    handle.close();
    await assert.rejects(relayed, { code: 'EBADF' });
  }
});

test('an aborted relay withdraws what it had not sent', async (context) => {
  const target = sink(context, 1);
  const controller = new AbortController();
  const relayed = relay(counter(context).receiver, rx.identity, target.sender, { signal: controller.signal });
  await target.full;
  controller.abort();
  await assert.rejects(relayed, { name: 'AbortError' });
  target.makeRoom();
  await target.sender.send('next');
  assert.deepEqual(target.sent, [0, 'next']);
});

test('a flood through relay or observeMap does not starve a timer', async (context) => {
  const { receiver } = counter(context);
  const sender = alwaysReady(context).sender(() => {});
  await assert.rejects(relay(receiver, rx.identity, sender, { timeout: 5 }), { code: 'ETIMEDOUT' });
  await all(observeMap(receiver, async () => {}).pipe(rx.takeUntil(rx.timer(5))));
});

test('relay flushes a sender that queues, and can be cancelled meanwhile', async (context) => {
  const events = [];
  const controller = new AbortController();
  const sender = {
    async sendAll(values) {
      for await (const value of values) events.push(value);
    },
    async flush({ signal }) {
      events.push('flush');
      await Promise.all([once(signal, 'abort'), controller.abort('why')]);
    },
  };
  const relayed = relay(counter(context, 2).receiver, rx.identity, sender, { signal: controller.signal });
  await assert.rejects(relayed, (reason) => reason === 'why');
  assert.deepEqual(events, [0, 1, 'flush']);
});

test('relay takes any object that is a Receiver or a Sender', async (context) => {
  const { receiver } = counter(context, 600);
  const sent = [];
  const sender = {
    async sendAll(values) {
      for await (const value of values) sent.push(value);
    },
  };
  await relay({ '@@observable': () => receiver['@@observable']() }, rx.identity, sender);
  assert.deepEqual(sent, range(600));
  await assert.rejects(relay(receiver, rx.identity, {}), { name: 'TypeError', message: /sender/ });
  await assert.rejects(
    relay(receiver, () => 7, sender),
    { name: 'TypeError', message: /operator/ },
  );
});

test("relay gives a user's sender plain arrays that it may keep, and makes no call but those and a flush", async (context) => {
  const calls = [];
  let last = Promise.resolve();
  const inTurn = (call) => {
    last = last.then(() => turn()).then(() => void calls.push(call));
    return last;
  };
  const sender = { sendAll: (values) => inTurn(values), flush: () => inTurn('flush') };
  await relay(counter(context, 600).receiver, rx.identity, sender);
  assert.equal(calls.pop(), 'flush');
  assert.ok(calls.every((values) => Array.isArray(values) && values.length > 0));
  assert.deepEqual(structuredClone(calls).flat(), range(600));
});

test('iterate applies its overflow policy', async () => {
  const run = (overflow) => collect(iterate(rx.range(0, 6), { capacity: 2, overflow }));
  assert.deepEqual(await run('drop-oldest'), [4, 5]);
  assert.deepEqual(await run('drop-newest'), [0, 1]);
  const seen = [];
  const endless = async () => {
    for await (const value of iterate(rx.range(0, Infinity), { capacity: 2 })) seen.push(value);
  };
  await assert.rejects(endless, { code: 'ENOBUFS' });
  assert.deepEqual(seen, [0, 1]);
  assert.throws(() => run('block'), { message: /overflow/ });
});

test('iterate gives waiting values before an error, and each loop subscribes anew', async () => {
  const values = iterate(
    rx.concat(
      rx.of(1, 2),
      rx.throwError(() => 'bad'),
    ),
  );
  for (const _ of range(2)) {
    const iterator = values[Symbol.asyncIterator]();
    assert.deepEqual([(await iterator.next()).value, (await iterator.next()).value], [1, 2]);
    await assert.rejects(iterator.next(), (error) => error === 'bad');
    assert.equal((await iterator.next()).done, true);
  }
});

test('iterate unsubscribes at once on return, an abort or a timeout', async () => {
  const subject = new rx.Subject();
  const iterator = iterate(subject)[Symbol.asyncIterator]();
  const steps = [iterator.next(), iterator.next()];
  subject.next('a');
  iterator.return();
  assert.equal(subject.observed, false);
  assert.deepEqual(
    (await Promise.all(steps)).map(({ value, done }) => done || value),
    ['a', true],
  );

  const controller = new AbortController();
  const aborted = collect(iterate(subject, { signal: controller.signal }));
  controller.abort();
  await assert.rejects(aborted, { name: 'AbortError' });
  await assert.rejects(collect(iterate(subject, { signal: controller.signal })), { name: 'AbortError' });
  await assert.rejects(collect(iterate(subject, { timeout: 1 })), { code: 'ETIMEDOUT' });
  assert.equal(subject.observed, false);
});

test('the main entry does not load rxjs, and a finished relay lets the process exit', async (context) => {
  const script = `
    import { createRequire } from 'node:module';
    import { lines, pipe, stdout } from '@edgewise/evented';
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes('rxjs'));
    await stdout().write(loaded() + ' ');
    const [{ relay }, { take }] = [await import('@edgewise/evented/rxjs'), await import('rxjs')];
    globalThis.ends = pipe();
    await ends[1].write(loaded() + '\\n');
    await relay(ends[0].framed(lines()), take(1), stdout().framed(lines()), { timeout: 60_000 });
  `;
  assert.equal(await runScript(context, script), 'false true');
});

test('relay keeps only a bounded part of the input that its operator filters out', async (context) => {
  const source = counter(context, 100, (n) => `${n}`.padEnd(10_000));
  const { sender, full } = sink(context, 0);
  const controller = new AbortController();
  const relayed = relay(source.receiver, rx.skip(99), sender, controller);
  await full;
  controller.abort();
  await assert.rejects(relayed, { name: 'AbortError' });
  const rest = (await collect(source.receiver)).map(Number);
  assert.ok(rest.length > 0 && rest.length < 30, `${rest.length} values were kept`);
  assert.deepEqual(rest, range(100).slice(-rest.length));
});

test('relay reads nothing while what its operator began with waits', async (context) => {
  const source = counter(context, 2);
  const { sender, sent, full, makeRoom } = sink(context, 0);
  const header = Array(300).fill('header');
  const relayed = relay(source.receiver, rx.startWith(...header), sender);
  await full;
  assert.equal(source.taken, 0);
  makeRoom();
  await relayed;
  assert.deepEqual(sent, [...header, 0, 1]);
});

test('relay rejects if the last flush fails', async (context) => {
  const sender = {
    ...plainSender(sink(context).sender),
    flush: () => Promise.reject(new Error('not stored')),
  };
  await assert.rejects(relay(counter(context, 1).receiver, rx.identity, sender), /not stored/);
});

test("relay passes on a value whose getter throws, from a receiver of the user's", async (context) => {
  const value = Object.defineProperty({}, 'secret', { enumerable: true, get: assert.fail });
  const { sender, sent } = sink(context);
  await relay(plainReceiver(counter(context, 2, () => value).receiver), rx.identity, sender);
  assert.ok(sent.length === 2 && sent.every((each) => each === value));
});

test("iterate's iterator can be looped over after its first value", async () => {
  const iterator = iterate(rx.of(1, 2, 3))[Symbol.asyncIterator]();
  await iterator.next();
  assert.deepEqual(await collect(iterator), [2, 3]);
});

test.run();
