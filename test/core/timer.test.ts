import assert from 'node:assert/strict';
import { Events, Poll, Ready, Timer } from '@edgewise/core';
import { suite } from '../harness/suite.ts';
import { sourceContract } from './contract.ts';
import { stopClock, takeAll } from './timer-fixtures.ts';

const test = suite('Timer');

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
