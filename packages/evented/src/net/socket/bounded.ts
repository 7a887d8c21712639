import type { Wait } from '@edgewise/core';
import {
  addAwaiters,
  armWait,
  enterWait,
  type Target,
  timeoutError,
  wholeTimeout,
} from '@edgewise/core/internal';
import { countWaiting } from '../../reactor/reactor.js';

/**
 * Applies a signal and a timeout to work that has no single source to wait on, such as a lookup and the connects that
 * follow it. This does not stop the work: the caller does that once the promise has settled.
 */
export async function bounded<T>(
  syscall: string,
  target: Target,
  wait: Wait,
  work: () => Promise<T>,
): Promise<T> {
  enterWait(wait);
  let disarm: (() => void) | undefined;
  countWaiting(1);
  try {
    return await new Promise<T>((resolve, reject) => {
      disarm = armWait(wait, reject, () => reject(timeoutError(syscall, wholeTimeout(wait), target)));
      work().then(resolve, reject);
    });
  } catch (error) {
    throw addAwaiters(error, wait.signal);
  } finally {
    disarm?.();
    countWaiting(-1);
  }
}
