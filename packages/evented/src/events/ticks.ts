import { Ready, Timer, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { INT32_MAX, now, rangeError, typeError } from '@edgewise/core/internal';
import { Handle } from '../flow/handle.js';
import { PollEvented } from '../poll-evented.js';
import type { Lane } from '../reactor/lane.js';

/** What `ticks` returns. */
export class Ticks extends Handle<number> {
  readonly #io: PollEvented<Timer<number>>;
  readonly #period: number;
  readonly #began = now();

  /** @internal */
  constructor(period: number) {
    super();
    this.#period = period;
    this.#io = new PollEvented(new Timer<number>(), { interest: Ready.READABLE });
    this.#io.source.set(period, 1);
  }

  /** @internal */
  get lane(): Lane {
    return this.#io.state.reads;
  }

  /** Stops the clock. Pending reads reject with `EBADF`; loops end normally. */
  close(): void {
    this.#io.deregister().close();
  }

  /** @internal */
  protected pull(): number | WouldBlock {
    // The timer is asked even if no event has come, since a busy thread gets no events while a tick falls due.
    const { source: timer } = this.#io;
    const due = timer.tryReceive();
    if (due === WOULD_BLOCK) return due;
    const elapsed = now() - this.#began;
    const tick = Math.max(due, Math.floor(elapsed / this.#period));
    timer.set(Math.max(0, (tick + 1) * this.#period - elapsed), tick + 1);
    return this.counted(tick);
  }
}

/**
 * A receiver of a tick every `ms` milliseconds, without drift. Each value is the number of periods since the
 * call: 1, 2, 3. Ticks that nobody reads in time merge into one, so the numbers then skip. Reads are safe to
 * cancel, and only a pending read keeps the process alive.
 */
export function ticks(ms: number): Ticks {
  if (typeof ms !== 'number') throw typeError('ms', 'a number', ms);
  if (!(ms >= 1 && ms <= INT32_MAX)) throw rangeError('ms', `from 1 to ${INT32_MAX}`, ms);
  return new Ticks(ms);
}
