import { setInterval } from '@edgewise/core/internal';

/**
 * How often within the timeout progress is checked. Giving up is late by one such step at most. A thread that is held
 * up, and so moves no bytes, loses only one step however long that lasts.
 */
const CHECKS = 8;

/**
 * Calls `onStall` when `progress` has given the same number for `timeout` ms. The caller clears the timer. The timer
 * does not keep the process alive, which is for the pending operations to decide.
 */
export function watchForStall(
  timeout: number,
  progress: () => number,
  onStall: () => void,
): NodeJS.Timeout | undefined {
  if (timeout === Infinity) return undefined;
  let seen: number | undefined;
  let fruitless = 0;
  const check = () => {
    const latest = progress();
    fruitless = latest === seen ? fruitless + 1 : 0;
    seen = latest;
    if (fruitless === CHECKS) onStall();
  };
  return setInterval(check, Math.ceil(timeout / CHECKS)).unref();
}
