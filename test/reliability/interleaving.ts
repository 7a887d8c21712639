// A model of one direction of a connection, and random scripts to play on it. Each call takes a ticket.
// Since calls are served in order, the results in ticket order must be exactly the writes that were accepted.
import assert from 'node:assert/strict';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { END, reactor, WOULD_BLOCK } from '@edgewise/evented';
import fc from 'fast-check';
import { pattern } from '../evented/stream-fixtures.ts';
import { slowdown } from '../harness/suite.ts';

const LARGE = 100_000;
const CONTENT = pattern(LARGE + 256);
const CANCELLED = new Error('cancelled');

// Other errors are faults. These follow from a timeout, a close or a write that was cut off.
const EXPECTED = ['ETIMEDOUT', 'EBADF', 'EAGAIN', 'EPIPE', 'ECONNRESET'];
const ENDINGS = ['ERR_END_OF_STREAM', 'ERR_FRAME_TRUNCATED'];

const WRITES = ['send', 'send', 'send', 'trySend', 'sendAll', 'flush'];
const READS = ['receive', 'receive', 'tryReceive', 'values', 'batches', 'subscribe'];
const BYTE_ACTIONS = ['writev', 'readInto', 'readExact'];
const CONTROLS = ['cancel', 'cancel', 'cancel'];

function scripts(bytes) {
  const step = fc.record({
    action: fc.constantFrom(...WRITES, ...READS, ...CONTROLS, ...(bytes ? BYTE_ACTIONS : [])),
    back: fc.boolean(),
    size: fc.constantFrom(1, 2, 60, 60, 5000, 20_000, LARGE),
    count: fc.integer({ min: 1, max: 4 }),
    timeout: fc.constantFrom(undefined, undefined, undefined, 0, 2),
    pause: fc.constantFrom('none', 'none', 'none', 'microtask', 'microtask', 'turn', 'turn', 'timer'),
  });
  return fc.record({
    steps: fc.array(step, { maxLength: 40, size: 'max' }),
    ending: fc.constantFrom('drain', 'drain', 'close the sender', 'close the receiver'),
  });
}

class Flow {
  /** Each write in call order: its values, and whether they were accepted. */
  writes = [];
  /** What each read got, by ticket. */
  results = [];
  cancels = [];
  writing = [];
  reading = [];
  faults = [];
  ids = 0;
  onArrival = () => {};

  constructor(sender, receiver, kind) {
    Object.assign(this, { sender, receiver, kind });
  }

  /** Values are told apart by their first byte. */
  values(count, size) {
    return Array.from({ length: count }, () => CONTENT.subarray(++this.ids, this.ids + size));
  }

  waitFor({ timeout }) {
    const controller = new AbortController();
    this.cancels.push(() => controller.abort(CANCELLED));
    return { signal: controller.signal, timeout };
  }

  tolerate = (error) => {
    if (error !== CANCELLED && ![...EXPECTED, ...ENDINGS].includes(error.code)) this.faults.push(error);
  };

  write(values, start) {
    const write = { values, accepted: false };
    this.writes.push(write);
    const accept = (taken) => {
      write.accepted = taken !== false;
      write.queued = taken === true && this.kind.ends;
      if (taken === false) write.values = [];
    };
    // Copies, which are overwritten as soon as the rules allow.
    const copies = values.map((value) => Buffer.from(value));
    const scribble = () => {
      for (const copy of copies) copy.fill(0);
    };
    this.writing.push((async () => start(copies))().then(accept, this.tolerate).then(scribble));
  }

  ticket() {
    const got = [];
    this.results.push(got);
    return (...values) => {
      got.push(...values.map(this.kind.bytesOf ?? ((value) => value)));
      this.onArrival();
    };
  }

  read(run) {
    const done = run().catch(this.tolerate);
    this.reading.push(done);
    return done;
  }

  async loop(iterator, count, batched) {
    this.cancels.push(() => iterator.return());
    for (let left = count; left > 0; left--) {
      const note = this.ticket();
      const { value, done } = await iterator.next();
      if (done) return;
      note(...(batched ? value : [value]));
    }
    await iterator.return();
  }

  subscribe(count) {
    return new Promise((resolve, reject) => {
      let note = this.ticket();
      let left = count;
      const stop = () => resolve(subscription.unsubscribe());
      const next = (value) => {
        note(value);
        note = this.ticket();
        if (--left === 0) stop();
      };
      const subscription = this.receiver['@@observable']().subscribe({
        next,
        error: reject,
        complete: resolve,
      });
      this.cancels.push(stop);
    });
  }

  play(step) {
    const { sender, receiver } = this;
    const { action, size, count } = step;
    const wait = () => this.waitFor(step);
    const once = (get) => this.read(async (note = this.ticket()) => note(...(await get())));
    const actions = {
      send: () => this.write(this.values(1, size), ([value]) => sender.send(value, wait())),
      trySend: () => this.write(this.values(1, size), ([value]) => sender.trySend(value)),
      sendAll: () => this.write(this.values(count, size), (values) => sender.sendAll(values, wait())),
      writev: () => this.write(this.values(count, size), (values) => sender.writev(values, wait())),
      flush: () => this.write([], () => sender.flush(wait())),
      receive: () => once(async () => [await receiver.receive(wait())]),
      tryReceive: () => once(() => [receiver.tryReceive()].filter((v) => v !== WOULD_BLOCK && v !== END)),
      readExact: () => once(async () => [await receiver.readExact(size, wait())]),
      readInto: (buffer = Buffer.alloc(size)) =>
        once(async () => [buffer.subarray(0, await receiver.readInto(buffer, wait()))]),
      values: () => this.read(() => this.loop(receiver.values(wait()), count, false)),
      batches: () => this.read(() => this.loop(receiver.batches(wait()), count, true)),
      subscribe: () => this.read(() => this.subscribe(count)),
      cancel: () => this.cancels.splice(-Math.min(count, this.cancels.length), 1)[0]?.(),
    };
    actions[action]();
  }

  /** Receives all that is on its way. */
  async drain(senderOpen) {
    const { sender, receiver, kind } = this;
    const draining = this.read(() => this.loop(receiver.values(), Infinity, false));
    if (senderOpen) this.write(this.values(1, 1), ([value]) => sender.send(value));
    await Promise.all(this.writing);
    if (kind.ends) {
      if (senderOpen) await sender.end().catch(this.tolerate);
      await Promise.all([draining, ...this.reading]);
      // A readExact that met the end has left its bytes.
      await this.read(() => this.loop(receiver.values(), Infinity, false));
      return;
    }
    const last = this.writes.findLast(({ accepted, values }) => accepted && values.length > 0)?.values.at(-1);
    await new Promise((resolve) => {
      this.onArrival = () => (!last || this.results.flat().some((got) => got[0] === last[0])) && resolve();
      this.onArrival();
    });
    for (const cancel of this.cancels) cancel();
  }

  async verify(ending) {
    const whole = ending !== 'close the receiver';
    await Promise.all([...this.writing, ...this.reading]);
    assert.deepEqual(this.faults, []);
    const got = this.results.flat();
    let rest = Buffer.concat(got);
    const lengths = [];
    for (const { values, queued, ...write } of this.writes) {
      // A stream's trySend queues what does not fit, and closing drops the queue.
      const accepted = write.accepted && !(queued && ending === 'close the sender');
      for (const value of values) {
        if (rest[0] !== value[0]) {
          assert.ok(!accepted || (!whole && rest.length === 0), `value ${value[0]} is lost or out of order`);
          break;
        }
        const part = rest.subarray(0, value.length);
        assert.ok(part.equals(value.subarray(0, part.length)), `value ${value[0]} is damaged`);
        assert.ok(part.length === value.length || !(accepted && whole), `value ${value[0]} is cut short`);
        // Only a call with several values, or one that was cut off, can fail after it has begun.
        const partial = values.length > 1 || part.length < value.length || !whole;
        assert.ok(write.accepted || partial, `value ${value[0]} arrived, though its send failed`);
        lengths.push(value.length);
        rest = rest.subarray(part.length);
      }
    }
    assert.equal(rest.length, 0, 'more arrived than was sent');
    if (this.kind.bytes) return;
    assert.deepEqual(
      got.map(({ length }) => length),
      lengths,
    );
  }
}

async function playScript(kind, { steps, ending }) {
  const handles = [];
  const use = (handle) => handles[handles.push(handle) - 1];
  try {
    const [sender, receiver] = await kind.open({ use });
    const flows = [new Flow(sender, receiver, kind)];
    // Closing with input unread would be a reset, which may lose what was accepted.
    if (kind.duplex && ending === 'drain') flows.push(new Flow(receiver, sender, kind));
    for (const step of steps) {
      flows.at(step.back ? -1 : 0).play(step);
      if (step.pause === 'microtask') await undefined;
      else if (step.pause === 'turn') await turn();
      else if (step.pause === 'timer') await sleep(1);
    }
    if (ending === 'close the sender') sender.close();
    if (ending === 'close the receiver') for (const each of [receiver, sender]) each.close();
    else await Promise.all(flows.map((flow) => flow.drain(ending === 'drain')));
    for (const flow of flows) await flow.verify(ending);
    assert.deepEqual(reactor.stats().waiting, []);
  } finally {
    for (const handle of handles) handle.close();
  }
}

/**
 * Plays seeded scripts on a kind of connection. TEST_SEED and TEST_RUNS choose others, and more.
 *
 * `kind.open(context)` gives a sender and its receiver. `duplex` says that each is also the other, `ends`
 * that the sender has `end()`, and `bytes` that values have no bounds. `bytesOf` unwraps what is received.
 */
export function interleave(test, title, kind, options = {}) {
  const numRuns = Number(process.env.TEST_RUNS ?? 40);
  const seed = Number(process.env.TEST_SEED ?? 1);
  const property = fc.asyncProperty(scripts(kind.bytes), (script) => playScript(kind, script));
  const settings = {
    seed,
    numRuns,
    timeout: 10_000 * slowdown,
    endOnFailure: true,
    includeErrorInReport: true,
  };
  test(`${title} delivers exactly what it accepted, in order`, () => fc.assert(property, settings), {
    timeout: 20_000 + 100 * numRuns,
    ...options,
  });
}
