import type { Wait } from '@edgewise/evented';
import { CANCELLED, type Progress } from './progress.ts';

const ABORTED = new Error('Aborted on purpose');

/** Seeded choices. The timing of threads still differs from run to run. */
export class Dice {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  below(bound: number): number {
    this.#state = (Math.imul(this.#state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * bound);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  /** Runs some work under a wait that ends very soon, by a timeout or an abort, and counts it if it did. */
  async cancelling(progress: Progress, work: (wait: Wait) => Promise<unknown>): Promise<void> {
    const controller = new AbortController();
    const timed = this.below(3) === 0;
    if (!timed) this.pick([queueMicrotask, setImmediate])(() => controller.abort(ABORTED));
    try {
      await work(timed ? { timeout: 0 } : { signal: controller.signal });
    } catch (error) {
      if (error !== ABORTED && !(timed && (error as { code?: string }).code === 'ETIMEDOUT')) throw error;
      Atomics.add(progress, CANCELLED, 1n);
    }
  }
}
