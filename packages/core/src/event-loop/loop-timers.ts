import { WOULD_BLOCK } from '../operation/sentinel.js';
import { timerNow } from '../runtime/clock.js';
import { type Timeout, Timer } from '../source/timer.js';

interface Pending {
  readonly fire: () => void;
  readonly period: number | undefined;
  timeout: Timeout<number>;
}

/** A loop's timeouts and intervals, by id. */
export class LoopTimers {
  readonly source = new Timer<number>();
  readonly #pending = new Map<number, Pending>();

  get size(): number {
    return this.#pending.size;
  }

  add(id: number, delay: number, repeats: boolean, fire: () => void): void {
    this.#pending.set(id, { fire, period: repeats ? delay : undefined, timeout: this.source.set(delay, id) });
  }

  remove(id: number): boolean {
    const pending = this.#pending.get(id);
    if (pending) this.source.cancel(pending.timeout);
    return this.#pending.delete(id);
  }

  /**
   * Fires the timers that are due now. A timer that falls due meanwhile waits for the next call, so this always ends.
   */
  fireDue(): void {
    const due: number[] = [];
    for (let id = this.source.tryReceive(); id !== WOULD_BLOCK; id = this.source.tryReceive()) due.push(id);
    for (const id of due) {
      const pending = this.#pending.get(id);
      if (pending === undefined) continue;
      const { period, timeout } = pending;
      if (period === undefined) this.#pending.delete(id);
      else {
        // An interval keeps to its schedule, unless it is a whole period behind.
        const left = timeout.due + period - timerNow();
        pending.timeout = this.source.set(left > 0 ? left : period, id);
      }
      pending.fire();
    }
  }

  close(): void {
    this.#pending.clear();
    this.source.close();
  }
}
