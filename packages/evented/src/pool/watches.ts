import { Fd, type Ready } from '@edgewise/core';
import { codeOf, Handover, systemError } from '@edgewise/core/internal';
import type { Thread } from './thread.js';

/** Anything with a descriptor. */
export interface FdSource {
  readonly fd: number;
}

interface Watch {
  readonly id: number;
  readonly source: FdSource;
  readonly number: number;
  /** A duplicate, kept for a replacement worker. By the time one is needed, `number` may name another file. */
  readonly spare: Fd;
  readonly interest: Ready;
  readonly name: string;
  readonly index: number;
}

/**
 * The sources registered with a pool. Each stays on one worker, which polls a duplicate of its own, so
 * that no close in another thread can pull the descriptor from under a handler.
 */
export class Watches {
  readonly #threads: readonly Thread[];
  readonly #byId = new Map<number, Watch>();
  readonly #bySource = new Map<FdSource, Watch>();
  /** The latest watch on each descriptor number. It finds a source that the caller gives as a new `{ fd }` each time. */
  readonly #byNumber = new Map<number, Watch>();
  readonly #perThread: number[] = [];
  #lastId = 0;

  constructor(threads: readonly Thread[]) {
    this.#threads = threads;
  }

  get size(): number {
    return this.#byId.size;
  }

  async add(source: FdSource, interest: Ready, name: string): Promise<void> {
    if (this.#find(source))
      throw systemError('EEXIST', 'register', undefined, 'the source is already registered');
    const counts = this.#threads.map(({ index }) => this.#perThread[index] ?? 0);
    const index = counts.indexOf(Math.min(...counts));
    const number = source.fd;
    const watch = { id: ++this.#lastId, source, number, spare: duplicate(number), interest, name, index };
    this.#byId.set(watch.id, watch);
    this.#bySource.set(source, watch);
    this.#byNumber.set(number, watch);
    this.#perThread[index] = counts[index] + 1;
    await this.#install(watch);
  }

  async remove(source: FdSource): Promise<boolean> {
    const watch = this.#find(source);
    if (watch === undefined) return false;
    this.#byId.delete(watch.id);
    // Until the worker answers, `#find` still gives the watch, so a new registration cannot overlap the handler's
    // last call. The request fails only if the worker has died, which ends the watch as well.
    await this.#threads[watch.index].request({ kind: 'unwatch', watch: watch.id }).catch(() => {});
    this.#release(watch);
    return true;
  }

  /** Hears that a registration has ended in its worker. */
  forget(id: number): void {
    const watch = this.#byId.get(id);
    if (watch) this.#release(watch);
  }

  /** Gives a new worker the sources of the one that it replaces. */
  restore(index: number, onError: (error: unknown) => void): void {
    for (const watch of this.#byId.values()) if (watch.index === index) this.#install(watch).catch(onError);
  }

  clear(): void {
    for (const watch of this.#bySource.values()) this.#release(watch);
  }

  #find(source: FdSource): Watch | undefined {
    const byNumber = this.#byNumber.get(source.fd);
    return this.#bySource.get(source) ?? (byNumber?.source.fd === source.fd ? byNumber : undefined);
  }

  async #install(watch: Watch): Promise<void> {
    const { id, spare, interest, name, index } = watch;
    const thread = this.#threads[index];
    let handover: Handover | undefined;
    try {
      handover = new Handover(spare.dup());
      await thread.request({ kind: 'watch', watch: id, key: handover.key, interest, name });
    } catch (error) {
      // `restore` gives the watch to the worker that replaces the dead one.
      if (codeOf(error) === 'ERR_WORKER_DIED') return;
      this.#release(watch);
      throw error;
    } finally {
      handover?.close();
    }
  }

  #release(watch: Watch): void {
    if (watch.spare.closed) return;
    watch.spare.close();
    this.#byId.delete(watch.id);
    this.#bySource.delete(watch.source);
    if (this.#byNumber.get(watch.number) === watch) this.#byNumber.delete(watch.number);
    this.#perThread[watch.index]--;
  }
}

function duplicate(fd: number): Fd {
  const borrowed = Fd.borrow(fd);
  try {
    return borrowed.dup();
  } finally {
    borrowed.close();
  }
}
