import { isMainThread } from 'node:worker_threads';
import { checkChoice, checkInteger, checkObject, INT32_MAX } from '../errors/arguments.js';
import { closedError } from '../errors/errors.js';
import { checkInterest, type Ready } from '../operation/ready.js';
import { armWait, checkTimeout, enterWait, type Wait } from '../operation/wait.js';
import type { Terms } from '../pollable/entry.js';
import { now } from '../runtime/clock.js';
import type { Source } from '../source/source.js';
import { batchOf, type Events } from './events.js';
import { type PendingPoll, PollState } from './poll-state.js';

/**
 * When a source that is ready is reported: `edge` once each time it becomes so, `level` on every poll,
 * `oneshot` once until it is reregistered.
 */
export type PollMode = 'edge' | 'level' | 'oneshot';

export interface RegisterOptions {
  /** Defaults to `edge`. */
  readonly mode?: PollMode | undefined;
}

// In the order of their numbers in entry.ts.
const MODES: readonly PollMode[] = ['edge', 'level', 'oneshot'];

// A thread that is inside a system call cannot be terminated, and `process.exit()` waits for every worker.
const LONGEST_BLOCK = isMainThread ? INT32_MAX : 100;

export function checkTerms(token: number, interest: Ready, options: RegisterOptions): Terms<number> {
  const { mode = 'edge' } = checkObject('options', options);
  return {
    token: checkInteger('token', token, 0, Number.MAX_SAFE_INTEGER),
    interest: checkInterest(interest),
    mode: MODES.indexOf(checkChoice('mode', mode, MODES)),
  };
}

const unreachable = new FinalizationRegistry<PollState>((state) => state.close());

/**
 * Watches sources and reports which are ready, each under the token that it was registered with.
 *
 * A poll gives at most one event per source, with only the flags of its interest, `ERROR` and `HUP`.
 * An event is a hint: the operation can still return `WOULD_BLOCK`. In edge mode, go on until it does.
 */
export class Poll implements Disposable, AsyncDisposable {
  readonly #state = new PollState();

  constructor() {
    unreachable.register(this, this.#state);
  }

  get closed(): boolean {
    return this.#state.closed;
  }

  /**
   * Starts to watch a source, and reports it if it is ready already. The poll holds on to the source
   * until it is deregistered or closed. Throws `EEXIST` if it is registered, `EBADF` if it is not open.
   */
  register(source: Source, token: number, interest: Ready, options: RegisterOptions = {}): void {
    const { registry, sources } = this.#open('register');
    sources.set(registry.add(source, checkTerms(token, interest, options)), source);
  }

  /** Replaces a source's terms, voids its pending event, and reports it if it is ready. Throws `ENOENT` if unknown. */
  reregister(source: Source, token: number, interest: Ready, options: RegisterOptions = {}): void {
    const { registry, sources } = this.#open('reregister');
    const terms = checkTerms(token, interest, options);
    const entry = registry.findIntact(source, 'reregister');
    sources.set(registry.replace(entry, terms), source);
    sources.delete(entry);
  }

  /** Stops watching a source and voids its pending event. Throws `ENOENT` if it is not registered. */
  deregister(source: Source): void {
    const { registry, sources } = this.#open('deregister');
    const entry = registry.find(source, 'deregister');
    registry.remove(entry);
    sources.delete(entry);
  }

  /**
   * Waits for events, puts them in `events` and resolves to their count, or to 0 on a timeout. It always
   * lets the event loop turn. A cancelled call consumes no event.
   */
  poll(events: Events, wait?: Wait): Promise<number> {
    return new Promise((resolve, reject) => {
      const call: PendingPoll = { batch: batchOf(events), resolve, reject, expired: false };
      enterWait(wait);
      const state = this.#open('poll');
      call.batch.clear();
      state.pending.set(call, this);
      state.update();
      if (wait === undefined) return;
      call.disarm = armWait(
        wait,
        (reason) => state.finish(call).reject(reason),
        () => state.expire(call),
      );
      if (wait.timeout === 0) state.expire(call);
    });
  }

  /**
   * Like `poll`, but blocks the thread, for ever if there is no `timeout` (ms). A signal neither ends nor lengthens
   * the wait, and its JavaScript handler runs afterwards. In a worker the call wakes every 100 ms, so that the
   * worker can be terminated.
   */
  pollSync(events: Events, timeout: number = Infinity): number {
    const { registry } = this.#open('poll');
    const batch = batchOf(events);
    const deadline = now() + checkTimeout('timeout', timeout);
    for (let left = timeout; ; left = Math.max(0, deadline - now())) {
      const pause = Math.min(left, registry.tickClocks(), LONGEST_BLOCK);
      const count = registry.collect(batch, Math.ceil(pause));
      if (count > 0 || left === 0) return count;
    }
  }

  /** Lets a pending `poll` keep the process alive, which is the default. */
  ref(): this {
    return this.#setRefed(true);
  }

  /** Lets the process exit while a `poll` is pending. */
  unref(): this {
    return this.#setRefed(false);
  }

  hasRef(): boolean {
    return this.#state.refed;
  }

  /** Deregisters every source, leaving each open. Pending and later calls fail with `EBADF`. */
  close(): void {
    this.#state.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  #setRefed(refed: boolean): this {
    this.#state.refed = refed;
    this.#state.update();
    return this;
  }

  #open(syscall: string): PollState {
    if (this.#state.closed) throw closedError(syscall);
    return this.#state;
  }
}
