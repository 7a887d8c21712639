import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { reactor } from '@edgewise/evented';

/** What a thread holds. The descriptors and the resident memory are those of the whole process. */
export interface Footprint {
  readonly descriptors: number;
  readonly sources: number;
  /** Bytes of JavaScript objects, and of the buffers behind them. */
  readonly heap: number;
  readonly resident: number;
}

export async function footprint(): Promise<Footprint> {
  if (globalThis.gc === undefined) throw new Error('The soak needs node --expose-gc');
  // Finalizers run after a collection, and libzmq closes its descriptors on another thread.
  for (let round = 0; round < 4; round++) {
    globalThis.gc();
    await sleep(100);
  }
  const { heapUsed, external, rss } = process.memoryUsage();
  return {
    descriptors: readdirSync('/dev/fd').length,
    sources: reactor.stats().sources,
    heap: heapUsed + external,
    resident: rss,
  };
}
