import { WOULD_BLOCK } from '@edgewise/core';

export function takeAll(timer) {
  const values = [];
  for (let value = timer.tryReceive(); value !== WOULD_BLOCK; value = timer.tryReceive()) values.push(value);
  return values;
}

/** Stops `performance.now()` for the length of a test. The result's `now` moves it. */
export function stopClock(defer) {
  const clock = { now: 0 };
  const { now } = performance;
  performance.now = () => clock.now;
  defer(() => Object.assign(performance, { now }));
  return clock;
}
