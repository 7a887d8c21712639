import { closedError, errnoOf, systemError } from '../errors/errors.js';
import { Fd } from '../fd/fd.js';
import { Ready, reportable } from '../operation/ready.js';
import { identify } from '../platform/file-identity.js';
import { selector } from '../platform/native.js';
import { type Entry, type EntryRegistry, LEVEL, type Terms } from '../pollable/entry.js';
import type { EventBatch } from '../pollable/event-batch.js';
import type { Clock, Pollable } from '../pollable/pollable.js';
import { setImmediate } from '../runtime/clock.js';
import { LinkedQueue } from '../runtime/linked-queue.js';
import { trace, tracing } from '../runtime/trace.js';
import { pollableOf, type Source } from '../source/source.js';
import { EpollSelector } from './selector/epoll.js';
import { LibuvSelector } from './selector/libuv.js';
import { Probe } from './selector/probe.js';
import type { Selector, SelectorOwner } from './selector/selector.js';

const EPERM = errnoOf('EPERM');
const probe = new Probe();
/** The registries of this thread that are open. */
const registries = new Set<Registry<unknown>>();

/** The entries under which this thread's selectors watch a descriptor. */
export function entriesOn(fd: number): Entry[] {
  return [...registries].flatMap((registry) => registry.entryAt(fd) ?? []).filter((entry) => entry.selected);
}

/** What a registry tells its owner. */
export interface RegistryOwner<Token> {
  /**
   * Whether the owner calls `drained` after each operation that would block, and collects events only when it is
   * notified. The reactor does. For any other owner, the `libuv` selector probes every source on each poll.
   */
  readonly reportsDraining: boolean;
  /** There may be events to collect. Called from the event loop, and only while listening. */
  onEvents(): void;
  /** An entry has ended because its source was closed. */
  onClosed(entry: Entry<Token>): void;
}

/** The registrations of one poll: descriptors in a selector, and all other sources in a queue. */
export class Registry<Token> implements EntryRegistry<Token>, SelectorOwner<Token> {
  readonly #owner: RegistryOwner<Token>;
  readonly #selector: Selector<Token>;
  readonly #byFd: (Entry<Token> | undefined)[] = [];
  readonly #withoutFd = new Map<Pollable, Entry<Token>>();
  /** The entries outside the selector that may be ready, oldest first. */
  readonly #queue = new LinkedQueue<Entry<Token>>();
  readonly #clocks = new Set<Clock>();
  #queueFirst = false;
  #serial = 0;
  #listening = false;
  #scheduled = false;
  #closed = false;

  constructor(owner: RegistryOwner<Token>) {
    this.#owner = owner;
    this.#selector =
      selector === 'epoll' ? new EpollSelector(this) : new LibuvSelector(this, !owner.reportsDraining);
    registries.add(this as Registry<unknown>);
  }

  get reportsDraining(): boolean {
    return this.#owner.reportsDraining;
  }

  get listening(): boolean {
    return this.#listening;
  }

  set listening(on: boolean) {
    this.#listening = on;
    if (!on) return;
    this.#selector.listen();
    if (this.#queue.size > 0) this.schedule();
  }

  /** Whether listening keeps the process alive. */
  keepAlive(alive: boolean): void {
    this.#selector.keepAlive(alive);
  }

  entryAt(fd: number): Entry<Token> | undefined {
    return this.#byFd[fd];
  }

  *entries(): Iterable<Entry<Token>> {
    for (const entry of Object.values(this.#byFd)) if (entry) yield entry;
    yield* this.#withoutFd.values();
  }

  /** The entry of a source. Throws `ENOENT` if it has none, or `EBADF` if it is not even open. */
  find(source: Source, syscall: string): Entry<Token> {
    const pollable = this.#pollableOf(source, syscall);
    const entry = this.#entryOf(pollable);
    if (entry) return entry;
    if (pollable.fd >= 0 && identify(pollable.fd) === undefined) throw systemError('EBADF', syscall);
    throw systemError('ENOENT', syscall, undefined, 'the source is not registered');
  }

  /** Like `find`, but if the descriptor was closed while it was registered, this ends the entry and throws. */
  findIntact(source: Source, syscall: string): Entry<Token> {
    const entry = this.find(source, syscall);
    if (!this.#isStale(entry)) return entry;
    this.end(entry);
    return this.find(source, syscall);
  }

  add(source: Source, terms: Terms<Token>): Entry<Token> {
    const pollable = this.#pollableOf(source, 'register');
    const existing = this.#entryOf(pollable);
    if (existing) {
      if (!this.#isStale(existing))
        throw systemError('EEXIST', 'register', undefined, 'the source is already registered');
      this.end(existing);
    }
    const tracked = this.reportsDraining || source instanceof Fd || pollable.acknowledge !== undefined;
    const entry = this.#createEntry(pollable, terms, tracked);
    if (pollable.fd >= 0) {
      const result = this.#selector.add(entry);
      // The kernel refuses to watch what never blocks: regular files, /dev/null and their like.
      if (result === EPERM) pollable.markAlwaysReady();
      else if (result < 0) throw systemError(result, 'register');
      else entry.selected = true;
    }
    return this.#attach(entry);
  }

  /** Replaces an entry by one on new terms. */
  replace(old: Entry<Token>, terms: Terms<Token>): Entry<Token> {
    const entry = this.#createEntry(old.pollable, terms, old.tracked);
    entry.selected = old.selected;
    const result = entry.selected ? this.#selector.modify(entry) : 0;
    if (result < 0) throw systemError(result, 'reregister');
    this.#detach(old);
    return this.#attach(entry);
  }

  remove(entry: Entry<Token>): void {
    if (!entry.live) return;
    if (tracing) trace('deregister %s', entry.pollable);
    if (entry.selected) this.#selector.remove(entry);
    this.#detach(entry);
  }

  end(entry: Entry<Token>): void {
    if (!entry.live) return;
    this.remove(entry);
    this.#owner.onClosed(entry);
  }

  drained(entry: Entry<Token>, directions: Ready): void {
    if (entry.selected) this.#selector.drained(entry, directions);
    else if (entry.pollable.fd >= 0 && this.reportsDraining) this.enqueue(entry);
  }

  attend(entry: Entry<Token>, interest: Ready): void {
    if (entry.selected && entry.live) this.#selector.attend(entry, interest);
  }

  watchErrors(entry: Entry<Token>): void {
    if (entry.selected && entry.live) this.#selector.watchErrors(entry);
  }

  recheck(entry: Entry<Token>): void {
    if (!entry.selected) this.enqueue(entry);
    else if (this.#selector.modify(entry) < 0) this.end(entry);
  }

  renew(entry: Entry<Token>): void {
    if (entry.live && !entry.spent && this.#selector.renew(entry) < 0) this.end(entry);
  }

  probe(entry: Entry<Token>): Ready {
    const { pollable, mask } = entry;
    pollable.clock?.tick();
    if (!entry.selected || !entry.live) return pollable.readiness & mask;
    return probe.reset().add(this.#selector.watched(entry), mask).run(0).ready(0) & mask;
  }

  enqueue(entry: Entry<Token>): void {
    if ((entry.pollable.readiness & entry.mask) === 0 || entry.spent) return;
    this.#queue.add(entry);
    this.schedule();
  }

  /** Brings every `Timer` up to date without waiting for Node's own timers. Returns the ms until the next is due. */
  tickClocks(): number {
    let soonest = Infinity;
    for (const clock of this.#clocks) soonest = Math.min(soonest, clock.tick());
    return soonest;
  }

  /** Refills a batch, blocking for up to `timeout` ms (-1 for no limit) if nothing is ready. */
  collect(batch: EventBatch<Token>, timeout: number): number {
    batch.clear();
    // Queued sources and descriptors go first alternately, so that neither kind can fill every batch.
    this.#queueFirst = !this.#queueFirst;
    if (this.#queueFirst) this.#collectQueued(batch);
    if (batch.room > 0) this.#selector.select(batch, batch.length + this.#queue.size > 0 ? 0 : timeout);
    if (!this.#queueFirst) this.#collectQueued(batch);
    if (this.#queue.size > 0) this.schedule();
    return batch.length;
  }

  notify(): void {
    if (this.#listening) this.#owner.onEvents();
  }

  schedule(): void {
    if (this.#scheduled || !this.#listening) return;
    this.#scheduled = true;
    setImmediate(() => {
      this.#scheduled = false;
      this.notify();
    });
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    registries.delete(this as Registry<unknown>);
    this.#listening = false;
    for (const entry of this.entries()) this.remove(entry);
    this.#selector.close();
  }

  // Reading a source can run a getter, which could close the registry.
  #pollableOf(source: Source, syscall: string): Pollable {
    const pollable = pollableOf(source, syscall);
    if (this.#closed) throw closedError(syscall);
    return pollable;
  }

  #entryOf(pollable: Pollable): Entry<Token> | undefined {
    return pollable.fd >= 0 ? this.#byFd[pollable.fd] : this.#withoutFd.get(pollable);
  }

  // A descriptor that no Fd owns can be closed without this registry hearing of it, and its number used again.
  #isStale(entry: Entry<Token>): boolean {
    const { pollable } = entry;
    if (pollable.owned || pollable.fd < 0) return false;
    return entry.selected ? !this.#selector.holds(entry) : pollable.identity !== identify(pollable.fd);
  }

  #createEntry(pollable: Pollable, { token, interest, mode }: Terms<Token>, tracked: boolean): Entry<Token> {
    this.#serial = (this.#serial + 1) & 0x3fffffff;
    const mask = reportable(interest);
    return {
      registry: this,
      pollable,
      token,
      mask,
      mode,
      serial: this.#serial,
      tracked,
      selected: false,
      spent: false,
      live: true,
      queued: false,
      previous: undefined,
      next: undefined,
    };
  }

  #attach(entry: Entry<Token>): Entry<Token> {
    const { pollable } = entry;
    if (tracing) trace('register %s for %s', pollable, Ready.format(entry.mask));
    if (pollable.fd >= 0) this.#byFd[pollable.fd] = entry;
    else this.#withoutFd.set(pollable, entry);
    if (pollable.clock) this.#clocks.add(pollable.clock);
    pollable.attach(entry);
    if (!entry.selected) this.enqueue(entry);
    return entry;
  }

  #detach(entry: Entry<Token>): void {
    const { pollable } = entry;
    entry.live = false;
    if (pollable.fd >= 0) this.#byFd[pollable.fd] = undefined;
    else this.#withoutFd.delete(pollable);
    if (pollable.clock) this.#clocks.delete(pollable.clock);
    this.#queue.delete(entry);
    pollable.detach(entry);
  }

  #collectQueued(batch: EventBatch<Token>): void {
    // The loop is bounded by a count, because a level-triggered entry goes back to the end of the queue.
    for (let left = this.#queue.size; left > 0 && batch.room > 0; left--) {
      const entry = this.#queue.first as Entry<Token>;
      this.#queue.delete(entry);
      const ready = entry.pollable.readiness & entry.mask;
      if (ready === 0) continue;
      if (entry.mode === LEVEL) this.#queue.add(entry);
      batch.add(entry, ready);
    }
  }
}
