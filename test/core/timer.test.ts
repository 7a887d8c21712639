import assert from 'node:assert/strict';
import { Events, Poll, Ready, Timer, WOULD_BLOCK } from '@edgewise/core';
import { suite } from '../harness/suite.ts';
import { sourceContract } from './contract.ts';

const test = suite('Timer');

function takeAll(timer) {
  const values = [];
  for (let value = timer.tryReceive(); value !== WOULD_BLOCK; value = timer.tryReceive()) values.push(value);
  return values;
}

/** Stops `performance.now()` for the length of a test. The result's `now` moves it. */
function stopClock(defer) {
  const clock = { now: 0 };
  const { now } = performance;
  performance.now = () => clock.now;
  defer(() => Object.assign(performance, { now }));
  return clock;
}

sourceContract(test, (use) => {
  const source = use(new Timer());
  return { source, raise: () => source.set(0, 'due'), drain: () => takeAll(source) };
});

for (const method of ['poll', 'pollSync']) {
  test(`${method} wakes for each value, never early`, async ({ use }) => {
    const [poll, timer] = [new Poll(), new Timer()].map(use);
    poll.register(timer, 1, Ready.READABLE);
    timer.set(2 ** 40, 'never');
    const cancelled = timer.set(1, 'cancelled');
    const timeouts = [12, 3, 7.5].map((delay, index) => timer.set(delay, index));
    timer.cancel(cancelled);
    const taken = [];
    while (taken.length < 3) {
      await poll[method](new Events(1));
      for (const index of takeAll(timer)) {
        assert.ok(performance.now() >= timeouts[index].due);
        taken.push(timeouts[index]);
      }
    }
    assert.deepEqual(
      taken,
      timeouts.toSorted((a, b) => a.due - b.due),
    );
    assert.equal(timer.size, 1);
  });
}

test('values that are due together come in the order they were set', ({ use, defer }) => {
  const clock = stopClock(defer);
  const timer = use(new Timer());
  const values = [undefined, null, 0, 'a', 'b', 'c', 'd'];
  for (const value of values) timer.set(5, value);
  assert.deepEqual(takeAll(timer), []);
  clock.now = 5;
  assert.deepEqual(takeAll(timer), values);
});

test("cancel is true once, and never for another timer's timeout", ({ use }) => {
  const [timer, other] = [new Timer(), new Timer()].map(use);
  const [timeout, taken] = [timer.set(1000, 'a'), other.set(0, 'b')];
  assert.equal(timer.cancel(taken), false);
  assert.deepEqual([timer.cancel(timeout), timer.cancel(timeout)], [true, false]);
  assert.equal(other.tryReceive(), 'b');
  assert.equal(other.cancel(taken), false);
});

// Linear cost for each would take some 10¹¹ steps, and so meet the deadline of the test.
test('a million timeouts can be pending, and be set, cancelled and taken in order', ({ use, defer }) => {
  const clock = stopClock(defer);
  const timer = use(new Timer());
  const count = 1_000_000;
  const timeouts = new Array(count);
  // 7919 is prime, so this visits every delay once, out of order.
  for (let i = 0, delay = 0; i < count; i++, delay = (delay + 7919) % count) {
    timeouts[delay] = timer.set(delay + 1, delay);
  }
  assert.equal(timer.size, count);
  for (let delay = count - 1; delay > 0; delay--) if (delay % 20 !== 0) timer.cancel(timeouts[delay]);
  clock.now = count;
  const values = takeAll(timer);
  assert.equal(values.length, count / 20);
  assert.ok(values.every((value, index) => value === index * 20));
});

test('it refuses a bad delay, and drops its values on closing', () => {
  const timer = new Timer();
  for (const delay of [-1, Number.NaN, Infinity])
    assert.throws(() => timer.set(delay, 1), /RangeError: "delay"/);
  assert.throws(() => timer.set('1', 1), /TypeError: "delay"/);
  const timeout = timer.set(0, 1);
  timer.close();
  assert.deepEqual([timer.size, timer.cancel(timeout)], [0, false]);
  assert.throws(() => timer.set(0, 1), { code: 'EBADF' });
  assert.throws(() => timer.tryReceive(), { code: 'EBADF' });
});

test.run();
