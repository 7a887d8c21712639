// One thread accepts, and gives the connections to the workers in rotation. Workers that each polled the listener would
// not share evenly: the kernel wakes the same idle one every time.
import { Handover, systemError } from '@edgewise/core/internal';
import type { Listener } from '../net/socket/listener.js';
import type { Connection, Thread } from './thread.js';

/** A worker with this many connections still to take is passed over. If all are, accepting pauses. */
const MAX_UNTAKEN = 64;

type AnyListener = Listener<unknown, unknown>;

export class Dispatcher {
  readonly #threads: readonly Thread[];
  readonly #onChange: () => void;
  readonly #listeners = new Set<AnyListener>();
  readonly #stop = new AbortController();
  /** The connections that have been accepted, and for which no worker has had room yet. */
  readonly #backlog: Connection[] = [];
  /** Each resumes the accepting on one listener, which waits for the backlog to empty. */
  readonly #paused: (() => void)[] = [];
  #next = 0;

  constructor(threads: readonly Thread[], onChange: () => void) {
    this.#threads = threads;
    this.#onChange = onChange;
  }

  get serving(): boolean {
    return this.#listeners.size > 0;
  }

  get backedUp(): boolean {
    return this.#backlog.length > 0;
  }

  /** Accepts until the listener closes or fails, or until `stop`. */
  serve(listener: AnyListener, onError: (error: unknown) => void): void {
    if (this.#listeners.has(listener)) {
      throw systemError('EEXIST', 'serve', undefined, 'the pool already serves this listener');
    }
    this.#listeners.add(listener);
    void this.#accept(listener)
      .catch((error) => this.#stop.signal.aborted || onError(error))
      .finally(() => {
        this.#listeners.delete(listener);
        this.#onChange();
      });
  }

  /**
   * Takes back the connections that a dead worker had not confirmed. If it had in fact taken one, the next worker
   * finds that handover claimed, and skips it.
   */
  reclaim(thread: Thread): void {
    this.#backlog.unshift(...thread.untaken.splice(0));
    if (this.#stop.signal.aborted) this.#dropBacklog();
  }

  /** Gives the backlog to the workers that have room. */
  distribute(limit = MAX_UNTAKEN): void {
    const threads = this.#threads;
    for (let passed = 0; this.backedUp; ) {
      if (passed++ === threads.length) return;
      const thread = threads[this.#next];
      this.#next = (this.#next + 1) % threads.length;
      if (!thread.ready || thread.untaken.length >= limit) continue;
      thread.give(this.#backlog.shift() as Connection);
      passed = 0;
    }
    for (const resume of this.#paused.splice(0)) resume();
  }

  /** Stops accepting, and leaves the listeners open. */
  stop(): void {
    this.#stop.abort();
    this.distribute(Infinity);
    this.#dropBacklog();
  }

  async #accept(listener: AnyListener): Promise<void> {
    const { signal } = this.#stop;
    for await (const socket of listener.sockets().values({ signal })) {
      const stream = { queueLimit: listener.streamOptions.queueLimit, unix: socket.family === 'Unix' };
      this.#backlog.push({ stream, handover: new Handover(socket) });
      if (signal.aborted) this.#dropBacklog();
      this.#onChange();
      if (this.backedUp) await new Promise<void>((resume) => this.#paused.push(resume));
    }
  }

  #dropBacklog(): void {
    for (const { handover } of this.#backlog.splice(0)) handover.close();
    this.distribute();
  }
}
