// Seeded scripts of receives, cancellations, stalls and closes, on sources ─► select ─► Fanout ─► sinks.
// TEST_SEED and TEST_RUNS choose other scripts, and more.
import assert from 'node:assert/strict';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { END, Fanout, lines, reactor, select, WOULD_BLOCK } from '@edgewise/evented';
import fc from 'fast-check';
import { slowdown, suite } from '../harness/suite.ts';
import { ownSink, ownSource, plainReceiver, plainSender, range } from './join-fixtures.ts';
import { collect, socketPair } from './stream-fixtures.ts';

const test = suite('select and Fanout');

const POLICIES = ['wait', 'wait', 'drop-oldest', 'drop-newest', 'remove'];
const READS = ['receive', 'tryReceive', 'batch', 'subscribe', 'throwaway', 'direct'];
const CONTROLS = ['cancel', 'cancel', 'allow', 'allow', 'flush', 'end', 'close', 'remove'];

const scripts = fc.array(
  fc.record({
    action: fc.constantFrom(...Array(8).fill('put'), ...READS, ...READS, ...CONTROLS),
    pick: fc.nat(59),
    count: fc.integer({ min: 1, max: 6 }),
    timeout: fc.constantFrom(undefined, undefined, undefined, 0, 1),
    pause: fc.constantFrom('none', 'none', 'microtask', 'microtask', 'turn', 'turn', 'turn', 'timer'),
  }),
  { maxLength: 80, size: 'max' },
);
const PAUSES = { microtask: async () => {}, turn, timer: () => sleep(1) };

function sourcesOf(context) {
  const [near, far] = socketPair(context);
  const socket = {
    receiver: near.framed(lines()),
    put: (...values) => void far.write(values.map((value) => `${value}\n`).join('')),
    end: () => void far.end(),
  };
  const [own, plain] = [ownSource(context), ownSource(context)];
  return [socket, own, { ...plain, receiver: plainReceiver(plain.receiver) }];
}

class Run {
  /** Every value that was put, that some read has given, and that the Fanout has accepted. */
  put = [];
  read = [];
  accepted = [];
  pending = [];
  controllers = [];
  ended = new Set();

  constructor(context) {
    this.sources = sourcesOf(context);
    this.receivers = Object.fromEntries(this.sources.map(({ receiver }, i) => [i, receiver]));
    this.selected = select(this.receivers);
    this.fanout = context.use(new Fanout());
    this.sinks = POLICIES.map((overflow, i) => {
      const sink = ownSink(context, 2);
      const due = [];
      const when = (value) => (i === 0 || !value.startsWith(`${i % 3}`)) && due.push(value) > 0;
      const sender = i % 2 ? plainSender(sink.sender) : sink.sender;
      const outlet = this.fanout.add(sender, { when, overflow, capacity: 2 + i });
      const entry = Object.assign(sink, { due, overflow, outlet, removed: false, plain: i % 2 === 1 });
      outlet.done.then(() => (entry.removed = true));
      return entry;
    });
  }

  wait(timeout) {
    const controller = new AbortController();
    this.controllers.push(controller);
    return { signal: controller.signal, timeout };
  }

  track(promise) {
    const expected = (error) =>
      assert.ok(error.name === 'AbortError' || /^(ETIMEDOUT|ERR_END_OF_STREAM)$/.test(error.code), error);
    this.pending.push(promise.catch(expected));
  }

  forward(value, wait = undefined) {
    this.read.push(value);
    this.track(this.fanout.send(value, wait).then(() => this.accepted.push(value)));
  }

  play({ action, pick, count, timeout }) {
    const { selected } = this;
    const [source, sink] = [this.sources[pick % 3], this.sinks[pick % 5]];
    const forward = ({ value }) => this.forward(value, pick % 4 === 0 ? this.wait(timeout) : undefined);
    const actions = {
      put: () => {
        if (this.ended.has(source)) return;
        const values = range(count, this.put.length).map((serial) => `${pick % 3}:${serial}`);
        this.put.push(...values);
        source.put(...values);
      },
      end: () => count === 1 && this.end(source),
      receive: () => this.track(selected.receive(this.wait(timeout)).then(forward)),
      throwaway: () => this.track(select(this.receivers).receive(this.wait(timeout)).then(forward)),
      direct: () =>
        this.track(source.receiver.receive(this.wait(timeout)).then((value) => forward({ value }))),
      batch: () =>
        this.track(
          selected
            .batches(this.wait(timeout))
            .next()
            .then(({ value }) => value?.forEach(forward)),
        ),
      tryReceive() {
        const result = selected.tryReceive();
        if (result !== WOULD_BLOCK && result !== END) forward(result);
      },
      subscribe: () => {
        const next = (result) => [forward(result), --count === 0 && subscription.unsubscribe()];
        const subscription = selected['@@observable']().subscribe({ next });
        this.controllers.push({ abort: subscription.unsubscribe });
      },
      cancel: () => this.controllers.splice(pick % this.controllers.length, 1)[0]?.abort(),
      allow: () => sink.allow(count),
      flush: () => this.track(this.fanout.flush(this.wait(timeout))),
      close: () => count === 1 && sink.close(),
      remove: () => count === 1 && sink.outlet.remove(),
    };
    actions[action]();
  }

  end(source) {
    if (!this.ended.has(source)) source.end();
    this.ended.add(source);
  }

  // What is left is read without the select, which so has nowhere to hide a value.
  async finish() {
    for (const sink of this.sinks) sink.allow();
    while (this.controllers.length + this.pending.length > 0) {
      for (const controller of this.controllers.splice(0)) controller.abort();
      await Promise.all([turn(), this.pending.shift()]);
    }
    for (const source of this.sources) this.end(source);
    for (const { receiver } of this.sources) for (const value of await collect(receiver)) this.forward(value);
    await Promise.all([...this.pending, this.fanout.flush()]);
    do await turn();
    while (this.sinks.some(({ outlet }) => outlet.queued > 0) || reactor.stats().waiting.length > 0);
  }

  check() {
    assert.deepEqual(this.read.toSorted(), this.put.toSorted());
    const accepted = new Set(this.accepted);
    for (const { due: asked, got, outlet, overflow, removed, plain } of this.sinks) {
      const due = asked.filter((value) => accepted.has(value));
      assert.equal(outlet.sent + outlet.dropped, due.length);
      assert.deepEqual(
        got,
        overflow === 'wait' && !removed ? due : due.filter((value) => got.includes(value)),
      );
      // Part of a batch may have arrived before its sender closed, which a plain object does not tell.
      assert.ok(removed && plain ? outlet.sent <= got.length : outlet.sent === got.length);
    }
  }
}

async function play(script) {
  const handles = [];
  const run = new Run({ use: (handle) => handles.push(handle) && handle });
  try {
    for (const step of script) {
      run.play(step);
      if (step.pause !== 'none') await PAUSES[step.pause]();
    }
    await run.finish();
    run.check();
  } finally {
    for (const handle of handles) handle.close();
  }
}

const numRuns = Number(process.env.TEST_RUNS ?? 60);
const settings = { numRuns, seed: Number(process.env.TEST_SEED ?? 1), timeout: 10_000 * slowdown };

test(
  'account for every value',
  () =>
    fc.assert(fc.asyncProperty(scripts, play), {
      ...settings,
      endOnFailure: true,
      includeErrorInReport: true,
    }),
  { timeout: 20_000 + 100 * numRuns },
);

test.run();
