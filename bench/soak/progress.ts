import { reactor } from '@edgewise/evented';

/** Counters that both threads add to. */
export type Progress = BigInt64Array;

export const RECEIVED = 0;
export const CONNECTIONS = 1;
export const CANCELLED = 2;

const STALL_SECONDS = 10;

export function createProgress(): Progress {
  return new BigInt64Array(new SharedArrayBuffer(3 * BigInt64Array.BYTES_PER_ELEMENT));
}

/**
 * Rejects once nothing has moved for a while, or the time is up. Its timer touches no socket, so it cannot
 * make up for a lost wake-up.
 */
export function watchdog(progress: Progress, seconds: number): Promise<never> {
  const began = performance.now();
  let last = -1n;
  let still = 0;
  return new Promise((_, reject) => {
    setInterval(() => {
      const moved = Atomics.load(progress, RECEIVED) + Atomics.load(progress, CONNECTIONS);
      still = moved === last ? still + 1 : 0;
      last = moved;
      if (still === STALL_SECONDS) {
        reject(
          new Error(`Nothing moved for ${still} s. Waiting: ${JSON.stringify(reactor.stats().waiting)}`),
        );
      } else if (performance.now() - began > 1000 * seconds) {
        reject(new Error(`Not finished within ${seconds} s; raise --seconds, or lower the counts`));
      }
    }, 1000).unref();
  });
}
