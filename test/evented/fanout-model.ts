// Seeded scripts of sends, subscriptions, stalls and departures, on a Fanout whose clients are real sockets. The model
// lists the frames that each client is due, and at the end every byte that the client got is compared with those.
// TEST_SEED and TEST_RUNS choose other scripts, and more.
import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { Socket } from '@edgewise/core';
import { ByteStream, delimited, Fanout, jsonLines, lines } from '@edgewise/evented';
import fc from 'fast-check';
import { slowdown } from '../harness/suite.ts';
import { plainSender, range } from './join-fixtures.ts';

const TOPICS = ['', 'a', 'ab', 'abc', 'abd', 'b', 'ba', 'é', 'éa', 'è', 'Ã©'];
// The last is the first byte of 'é' and of 'è'.
const PREFIXES = [...TOPICS, 'abcd', 'c', Buffer.from('ab'), Buffer.from('é'), Uint8Array.of(0xc3)];
const OVERFLOWS = ['wait', 'wait', 'conflate', 'conflate', 'drop-oldest', 'drop-newest', 'remove'];
const CAPACITIES = [1, 6, 6, 40, 40, 1024];

/** The ways to make a sender of a stream, each with the frame that it must write for a value. */
const FORMATS = [
  [(stream) => stream.framed(lines()), (value) => `${value}\n`],
  [(stream) => stream.framed(lines()), (value) => `${value}\n`],
  [(stream) => stream.framed(lines({ newline: '\r\n' })), (value) => `${value}\r\n`],
  [(stream) => stream.framed(jsonLines()), (value) => `"${value}"\n`],
  [(stream) => stream.framed(delimited(';')), (value) => `${value};`],
  [(stream) => stream, (value) => value],
  [(stream) => stream.framed({ encoder: () => (value) => `<${value}>` }), (value) => `<${value}>`],
  [(stream) => plainSender(stream.framed(lines())), (value) => `${value}\n`],
];

const ACTIONS = {
  trySend: 6,
  send: 2,
  sendAll: 2,
  add: 3,
  addTwin: 2,
  subscribe: 4,
  subscribeMany: 1,
  unsubscribe: 3,
  stall: 3,
  resume: 2,
  count: 2,
  leave: 1,
};

const scripts = fc.array(
  fc.record({
    action: fc.constantFrom(...Object.entries(ACTIONS).flatMap(([name, weight]) => Array(weight).fill(name))),
    picks: fc.array(fc.noBias(fc.nat(9999)), { minLength: 6, maxLength: 6 }),
    pause: fc.constantFrom('none', 'none', 'microtask', 'turn'),
  }),
  { minLength: 30, maxLength: 90, size: 'max' },
);

const pick = (choices, number) => choices[number % choices.length];
const hex = (topic) => Buffer.from(topic).toString('hex');
const topicOf = (value) => value.slice(0, value.indexOf(' '));

class Client {
  /** The values that were sent while it was subscribed. It may have been removed before the last few of them. */
  due = [];
  surelyDue = 0;
  chunks = [];
  /** Set if it was closed at either end, so that a part of what was sent may not have been read. */
  cut = false;
  #reading = undefined;

  constructor(fanout, picks, format) {
    const sockets = Socket.pair();
    sockets[0].sendBufferSize = 4096;
    [this.near, this.far] = sockets.map((socket) => new ByteStream(socket));
    const [toSender, frameOf] = pick(FORMATS, format);
    const topics = pick([undefined, [], ...range(3).map((n) => picks.slice(3, 4 + n))], picks[0])?.map(
      (number) => pick(PREFIXES, number),
    );
    this.picks = picks;
    this.frameOf = frameOf;
    this.prefixes = new Set((topics ?? ['']).map(hex));
    this.overflow = pick(OVERFLOWS, picks[1]);
    this.capacity = pick(CAPACITIES, picks[2]);
    this.when = picks[0] % 7 === 0 ? (value) => value.length % 3 > 0 : undefined;
    const { when, overflow, capacity } = this;
    this.outlet = fanout.add(toSender(this.near), { topics, when, overflow, capacity });
    this.resume();
  }

  wants(value) {
    const topic = hex(topicOf(value));
    return [...this.prefixes].some((prefix) => topic.startsWith(prefix)) && (this.when?.(value) ?? true);
  }

  resume() {
    if (this.#reading || this.far.closed) return;
    this.#reading = new AbortController();
    const { signal } = this.#reading;
    this.ended = (async () => {
      for await (const chunk of this.far.values({ signal })) this.chunks.push(chunk);
    })().catch((error) => assert.ok(signal.aborted || this.cut, error));
  }

  stall() {
    this.#reading?.abort();
    this.#reading = undefined;
  }

  checkCounts() {
    const { sent, dropped, queued } = this.outlet;
    const counted = sent + dropped + queued;
    assert.ok(
      counted >= this.surelyDue && counted <= this.due.length,
      `${counted} of ${this.due.length} are counted`,
    );
    const most = this.overflow === 'conflate' ? this.capacity + TOPICS.length : Math.max(this.capacity, 2);
    assert.ok(queued <= most, `${queued} are queued`);
  }

  /** The values that it got. It fails unless the bytes are the frames of values that were due, in their order. */
  got() {
    let rest = Buffer.concat(this.chunks);
    let torn = false;
    const got = this.due.filter((value) => {
      const frame = Buffer.from(this.frameOf(value));
      torn ||= frame.length > rest.length && frame.subarray(0, rest.length).equals(rest);
      if (!frame.equals(rest.subarray(0, frame.length))) return false;
      rest = rest.subarray(frame.length);
      return true;
    });
    assert.ok(
      rest.length === 0 || (this.cut && torn),
      `it got bytes that were not due: ${rest.subarray(0, 60)}`,
    );
    return got;
  }

  check(removed) {
    const { due, overflow, outlet } = this;
    const got = this.got();
    this.checkCounts();
    assert.equal(outlet.queued, 0);
    if (!this.cut) assert.equal(outlet.sent, got.length);
    if (overflow === 'wait' || overflow === 'remove') assert.deepEqual(got, due.slice(0, got.length));
    if (removed) return;
    if (overflow === 'wait' || overflow === 'remove' || due.length <= this.capacity)
      assert.deepEqual(got, due);
    if (overflow === 'drop-oldest') assert.equal(got.at(-1), due.at(-1));
    if (overflow === 'drop-newest')
      assert.deepEqual(got.slice(0, this.capacity), due.slice(0, this.capacity));
    const latest = (values) => new Map(values.map((value) => [topicOf(value), value]));
    if (overflow === 'conflate') assert.deepEqual(latest(got), latest(due));
  }
}

class Run {
  // The same topic comes as a string or as bytes.
  fanout = new Fanout({
    topicOf: (value) => (value.length % 2 ? topicOf(value) : Buffer.from(topicOf(value))),
  });
  clients = [];
  serial = 0;

  get present() {
    const { outlets } = this.fanout;
    return this.clients.filter(({ outlet }) => outlets.includes(outlet));
  }

  valuesOf(picks) {
    return range(1 + (picks[0] % 30)).map((i) => {
      const serial = this.serial++;
      const topic = pick(TOPICS, picks[1] + ((i * picks[2]) % (1 + (picks[3] % 11))));
      return `${topic} ${serial} ${'x'.repeat(pick([0, 7, 300], picks[4]) + (serial % 5))}.`;
    });
  }

  /** Notes that `values` have been sent. `before` are the clients that were present when that began. */
  sent(values, before) {
    for (const client of before) client.due.push(...values.filter((value) => client.wants(value)));
    for (const client of this.present) client.surelyDue = client.due.length;
  }

  async sendAwaited(values, send) {
    const before = this.present;
    for (const client of before) if (client.overflow === 'wait') client.resume();
    await send();
    this.sent(values, before);
  }

  play({ action, picks }) {
    const { fanout, clients } = this;
    const client = pick(clients, picks[5]);
    const prefix = pick(PREFIXES, picks[0]);
    const subscribe = (each) => {
      client.outlet.subscribe(each);
      client.prefixes.add(hex(each));
    };
    const actions = {
      trySend: () => {
        for (const value of this.valuesOf(picks)) {
          const before = this.present;
          if (fanout.trySend(value)) this.sent([value], before);
        }
      },
      send: async () => {
        for (const value of this.valuesOf(picks)) await this.sendAwaited([value], () => fanout.send(value));
      },
      sendAll: () => {
        const values = this.valuesOf(picks);
        return this.sendAwaited(values, () => fanout.sendAll(values));
      },
      add: () => clients.push(new Client(fanout, picks, picks[5])),
      // Outlets with the same options share their batches.
      addTwin: () => clients.push(new Client(fanout, client.picks, picks[0])),
      subscribe: () => subscribe(prefix),
      subscribeMany: () => [prefix, ...range(9).map((i) => `many${i}`)].forEach(subscribe),
      unsubscribe() {
        const held = PREFIXES.filter((each) => client.prefixes.has(hex(each)));
        const gone = pick([...held, prefix], picks[1]);
        client.outlet.unsubscribe(gone);
        client.prefixes.delete(hex(gone));
      },
      stall: () => client.stall(),
      resume: () => client.resume(),
      count: () => client.checkCounts(),
      leave() {
        const end = pick([undefined, client.near, client.far], picks[0]);
        client.cut ||= end !== undefined;
        if (end) end.close();
        else client.outlet.remove();
      },
    };
    return actions[clients.length < 3 ? 'add' : action]();
  }

  async finish() {
    const { fanout, clients } = this;
    for (const client of clients) client.resume();
    await fanout.flush();
    while (clients.some(({ outlet }) => outlet.queued > 0)) await turn();
    const { present } = this;
    assert.deepEqual(
      fanout.outlets.map(({ sender }) => clients.findIndex(({ outlet }) => outlet.sender === sender)),
      present.map((client) => clients.indexOf(client)),
    );
    await Promise.all(clients.map(({ near, ended, cut }) => cut || near.end().then(() => ended)));
    await turn();
    for (const client of clients) client.check(client.cut || !present.includes(client));
  }
}

async function play(script) {
  const run = new Run();
  try {
    for (const step of script) {
      const playing = run.play(step);
      if (playing instanceof Promise || step.pause === 'microtask') await playing;
      if (step.pause === 'turn') await turn();
    }
    await run.finish();
  } finally {
    run.fanout.close();
    for (const { near, far } of run.clients) for (const stream of [far, near]) stream.close();
  }
}

/** Adds the test that plays `runs` scripts. */
export function testModel(test, runs, seed) {
  const numRuns = Number(process.env.TEST_RUNS ?? runs);
  const settings = { numRuns, seed: Number(process.env.TEST_SEED ?? seed), timeout: 10_000 * slowdown };
  test(
    'each client gets exactly the bytes that it is due, through subscriptions, stalls and departures',
    () =>
      fc.assert(fc.asyncProperty(scripts, play), {
        ...settings,
        endOnFailure: true,
        includeErrorInReport: true,
      }),
    { timeout: 20_000 + 200 * numRuns },
  );
}
