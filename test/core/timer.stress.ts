import assert from 'node:assert/strict';
import { Timer } from '@edgewise/core';
import { suite } from '../harness/suite.ts';
import { stopClock, takeAll } from './timer-fixtures.ts';

const test = suite('Timer');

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

test.run();
