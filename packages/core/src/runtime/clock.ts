// The real clock and the real ways to run something later. Fake timers replace the globals, and sinon's also
// the exports of `node:timers`. I/O that depended on those would stop, so all of Edgewise takes them from here.
import { performance } from 'node:perf_hooks';
import * as timers from 'node:timers';

type Faked = { readonly clock?: Readonly<Record<string, unknown>> };

// Jest, Vitest and sinon all use @sinonjs/fake-timers. If that was installed before this module loaded, each
// fake has the clock, which keeps what it replaced under the same name with an underscore.
const fakes = [
  globalThis.setTimeout,
  globalThis.setInterval,
  globalThis.setImmediate,
  Date,
  process.nextTick,
];
const fakeClock = (fakes as Faked[]).find((each) => each?.clock)?.clock;

function real<T>(name: string, current: T): T {
  return (current as Faked).clock ? ((fakeClock?.[`_${name}`] as T | undefined) ?? current) : current;
}

export const setTimeout: typeof timers.setTimeout = real('setTimeout', timers.setTimeout);
export const clearTimeout: typeof timers.clearTimeout = real('clearTimeout', timers.clearTimeout);
export const setInterval: typeof timers.setInterval = real('setInterval', timers.setInterval);
export const clearInterval: typeof timers.clearInterval = real('clearInterval', timers.clearInterval);
export const setImmediate: typeof timers.setImmediate = real('setImmediate', timers.setImmediate);
export const nextTick = real('nextTick', process.nextTick);

/** Milliseconds on a monotonic clock. A fake `now` is put on the object, and leaves its prototype alone. */
export const now: () => number = (Object.getPrototypeOf(performance).now ?? performance.now).bind(
  performance,
);

/** The clock of `Timer`, which a test can move by stubbing `performance.now`. Fake timers replace the whole object. */
export function timerNow(): number {
  return globalThis.performance === performance ? performance.now() : now();
}

/** Runs `callback` as a microtask. An exception from it is uncaught, as with the global of this name. */
export function queueMicrotask(callback: () => void): void {
  Promise.resolve().then(callback).catch(throwLater);
}

/** Reports an exception from a user's callback as uncaught, after the work in hand is done. */
export function throwLater(error: unknown): void {
  nextTick(() => {
    throw error;
  });
}
