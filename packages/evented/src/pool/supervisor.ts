import {
  Backoff,
  clearTimeout,
  closedError,
  now,
  setTimeout,
  systemError,
  throwLater,
} from '@edgewise/core/internal';
import { Dispatcher } from './dispatcher.js';
import type { Program } from './protocol.js';
import { Thread, type ThreadOwner } from './thread.js';
import { Watches } from './watches.js';

/** A worker that dies after this long is replaced at once, since it was not failing from the start. */
const STEADY_MS = 1000;
const FIRST_RETRY_MS = 50;
const LAST_RETRY_MS = 5000;
/** How long a worker has to give up its state once it is told to abandon its handlers. */
const GRACE_MS = 1000;

type ErrorHandler = (error: unknown, worker: number | undefined) => void;

/**
 * Starts, replaces and ends a pool's threads. It refers strongly to the `Pool` only while there is work,
 * so that an idle pool which the program has dropped is collected, and its threads are stopped.
 */
export class Supervisor implements ThreadOwner {
  readonly threads: Thread[] = [];
  readonly dispatcher = new Dispatcher(this.threads, () => this.onChange());
  readonly watches = new Watches(this.threads);
  /** Resolves once every worker is ready, and rejects with the failure of the first that is not. */
  readonly started: Promise<void>;
  /** Resolves to the final states, once every thread has exited. */
  readonly ended: Promise<unknown[]>;
  /** Whether the module exports `connection`. */
  serves = false;
  #phase: 'starting' | 'running' | 'ending' = 'starting';
  pool: WeakRef<object> | undefined;
  /** The pool, while it must not be collected. */
  held: object | undefined;
  refed = true;
  readonly #program: Program;
  readonly #onError: ErrorHandler;
  readonly #states: unknown[] = [];
  readonly #collecting: Promise<unknown>[] = [];
  /** For each index whose worker has been replaced, the delays before its further replacements. */
  readonly #retries = new Map<number, Backoff>();
  #onStarted!: { resolve(): void; reject(reason: unknown): void };
  #onEnded!: (states: unknown[]) => void;
  #grace: NodeJS.Timeout | undefined;
  #killed = false;

  constructor(program: Program, size: number, onError: ErrorHandler) {
    this.#program = program;
    this.#onError = onError;
    this.ended = new Promise((resolve) => {
      this.#onEnded = resolve;
    });
    this.started = new Promise((resolve, reject) => {
      this.#onStarted = { resolve, reject };
      for (let index = 0; index < size; index++) this.threads.push(new Thread(index, program, this));
    });
  }

  get closed(): boolean {
    return this.#phase === 'ending';
  }

  /** Stops taking work, and lets each worker end once its handlers have. */
  finish(): void {
    if (this.#phase === 'ending') return;
    this.#phase = 'ending';
    this.dispatcher.stop();
    for (const thread of this.threads) {
      if (thread.spawned) this.#collecting.push(this.#collectState(thread));
      else thread.kill();
    }
  }

  /** Cuts `finish` short. A worker that is too busy to answer is killed. */
  abandon(): void {
    for (const thread of this.threads) thread.abandon();
    this.#grace ??= setTimeout(() => {
      for (const thread of this.threads) {
        if (thread.exited || thread.index in this.#states) continue;
        const reason = `worker ${thread.index} did not answer, and was stopped without its state`;
        this.report(systemError('ETIMEDOUT', 'terminate', undefined, reason), thread.index);
      }
      this.kill();
    }, GRACE_MS);
  }

  kill(reason: unknown = closedError('start')): void {
    this.#onStarted.reject(reason);
    this.#phase = 'ending';
    this.#killed = true;
    this.dispatcher.stop();
    for (const thread of this.threads) thread.kill();
    this.onChange();
  }

  report(error: unknown, worker: number | undefined): void {
    try {
      this.#onError(error, worker);
    } catch (thrown) {
      throwLater(thrown);
    }
  }

  /** Brings all that depends on the threads' work up to date: who gets connections, liveness, and the end. */
  onChange(): void {
    const { threads, dispatcher } = this;
    dispatcher.distribute();
    if (this.#phase === 'starting' && threads.every((thread) => thread.ready)) {
      this.#phase = 'running';
      this.serves = threads[0].serves;
      this.#onStarted.resolve();
    }
    const working = dispatcher.backedUp || this.watches.size > 0 || threads.some((thread) => thread.busy);
    for (const thread of threads) thread.keepAlive(this.#phase !== 'running' || (working && this.refed));
    this.held = working || dispatcher.serving ? this.pool?.deref() : undefined;
    if (this.#phase !== 'ending' || !threads.every((thread) => thread.exited)) return;
    clearTimeout(this.#grace);
    this.watches.clear();
    // The last thread's state may have only just arrived, with the promise that stores it yet to run.
    void Promise.all(this.#collecting).then(() =>
      this.#onEnded(threads.map(({ index }) => this.#states[index])),
    );
  }

  onReport(thread: Thread, error: unknown): void {
    this.report(error, thread.index);
  }

  onUnwatched(watch: number): void {
    this.watches.forget(watch);
  }

  onExit(thread: Thread, error: Error): void {
    this.dispatcher.reclaim(thread);
    if (this.#phase === 'starting') this.kill(error.cause ?? error);
    else if (this.#phase === 'running') {
      this.#replace(thread);
      this.report(error, thread.index);
    }
    this.onChange();
  }

  // Workers that keep failing are replaced ever more slowly, rather than at the cost of a core.
  #replace({ index, readyAt = Infinity }: Thread): void {
    // The first replacement is immediate, and so is that of a worker which had run for a while.
    const retries = now() - readyAt < STEADY_MS ? this.#retries.get(index) : undefined;
    if (retries === undefined) this.#retries.set(index, new Backoff(FIRST_RETRY_MS, LAST_RETRY_MS));
    const delay = retries?.next() ?? 0;
    this.threads[index] = new Thread(index, this.#program, this, delay);
    this.watches.restore(index, (error) => this.#phase === 'running' && this.report(error, index));
  }

  #collectState(thread: Thread): Promise<unknown> {
    return thread.request({ kind: 'finish' }).then(
      (state) => {
        this.#states[thread.index] = state;
      },
      (error) => this.#killed || this.report(error, thread.index),
    );
  }
}
