import { setImmediate } from '../clock.js';
import { closedError, errnoOf, systemError } from '../errors.js';
import { Fd } from '../fd/fd.js';
import { identify } from '../file-identity.js';
import { selector } from '../native.js';
import { type Entry, LEVEL, type Terms } from '../pollable/entry.js';
import type { Batch } from '../pollable/event-batch.js';
import { LinkedQueue } from '../pollable/linked-queue.js';
import type { Clock, Origin } from '../pollable/pollable.js';
import { Ready, reportable } from '../ready.js';
import { originOf, type Source } from '../source/source.js';
import { trace, tracing } from '../trace.js';
import { EpollSelector } from './selector/epoll.js';
import { LibuvSelector } from './selector/libuv.js';
import { Probe } from './selector/probe.js';
import type { Selector, SelectorHost } from './selector/selector.js';

const EPERM = errnoOf('EPERM');
const probe = new Probe();

/** What a registry tells its owner. */
export interface RegistryOwner<Token> {
  /**
   * Whether the owner calls `drained` itself and collects only when notified, as the reactor does. If
   * not, the portable selector has to infer the one and scan for the other.
   */
  readonly diligent: boolean;
  /** There may be events to collect. Called from the event loop, and only while listening. */
  onEvents(): void;
  /** An entry has ended because its source was closed. */
  onClosed(entry: Entry<Token>): void;
}

/** The registrations of one poll: descriptors in a selector, and all other sources in a queue. */
export class Registry<Token> implements SelectorHost<Token> {
  readonly #owner: RegistryOwner<Token>;
  readonly #selector: Selector<Token>;
  readonly #byFd: (Entry<Token> | undefined)[] = [];
  readonly #withoutFd = new Map<Origin, Entry<Token>>();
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
      selector === 'epoll' ? new EpollSelector(this) : new LibuvSelector(this, !owner.diligent);
  }

  get diligent(): boolean {
    return this.#owner.diligent;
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
    const origin = this.#originOf(source, syscall);
    const entry = this.#entryOf(origin);
    if (entry) return entry;
    if (origin.fd >= 0 && identify(origin.fd) === undefined) throw systemError('EBADF', syscall);
    throw systemError('ENOENT', syscall, undefined, 'the source is not registered');
  }

  /** Like `find`, but an entry whose descriptor was closed without notice is ended, and so not found. */
  findIntact(source: Source, syscall: string): Entry<Token> {
    const entry = this.find(source, syscall);
    if (!this.#isStale(entry)) return entry;
    this.end(entry);
    return this.find(source, syscall);
  }

  add(source: Source, terms: Terms<Token>): Entry<Token> {
    const origin = this.#originOf(source, 'register');
    const existing = this.#entryOf(origin);
    if (existing) {
      if (!this.#isStale(existing))
        throw systemError('EEXIST', 'register', undefined, 'the source is already registered');
      this.end(existing);
    }
    const tracked = this.diligent || source instanceof Fd || origin.acknowledge !== undefined;
    const entry = this.#createEntry(origin, terms, tracked);
    if (origin.fd >= 0) {
      const result = this.#selector.add(entry);
      // The kernel refuses to watch what never blocks: regular files, /dev/null and their like.
      if (result === EPERM) origin.markAlwaysReady();
      else if (result < 0) throw systemError(result, 'register');
      else entry.selected = true;
    }
    return this.#attach(entry);
  }

  /** Replaces an entry by one on new terms. */
  replace(old: Entry<Token>, terms: Terms<Token>): Entry<Token> {
    const entry = this.#createEntry(old.origin, terms, old.tracked);
    entry.selected = old.selected;
    const result = entry.selected ? this.#selector.modify(entry) : 0;
    if (result < 0) throw systemError(result, 'reregister');
    this.#detach(old);
    return this.#attach(entry);
  }

  remove(entry: Entry<Token>): void {
    if (!entry.live) return;
    if (tracing) trace('deregister %s', entry.origin);
    if (entry.selected) this.#selector.remove(entry);
    this.#detach(entry);
  }

  /** Removes the entry of a source that has been closed, and tells the owner. */
  end(entry: Entry<Token>): void {
    if (!entry.live) return;
    this.remove(entry);
    this.#owner.onClosed(entry);
  }

  /** Hears that an operation would have blocked, so that the next readiness must be reported. */
  drained(entry: Entry<Token>, directions: Ready): void {
    if (entry.selected) this.#selector.drained(entry, directions);
    else if (entry.origin.fd >= 0 && this.diligent) this.enqueue(entry);
  }

  /** A diligent owner says that something waits for these flags themselves, rather than to read or to write. */
  attend(entry: Entry<Token>, interest: Ready): void {
    if (entry.selected && entry.live) this.#selector.attend(entry, interest);
  }

  /** Reports the entry again if it is ready now, drained or not. */
  recheck(entry: Entry<Token>): void {
    if (!entry.selected) this.enqueue(entry);
    else if (this.#selector.modify(entry) < 0) this.end(entry);
  }

  /** What the entry is ready for at this moment. Its next event is unaffected. */
  probe(entry: Entry<Token>): Ready {
    const { origin, mask } = entry;
    origin.clock?.tick();
    if (!entry.selected || !entry.live) return origin.readiness & mask;
    return probe.reset().add(this.#selector.watched(entry), mask).run(0).ready(0) & mask;
  }

  /** Hears that the readiness of an entry outside the selector has been set. */
  enqueue(entry: Entry<Token>): void {
    if ((entry.origin.readiness & entry.mask) === 0 || entry.spent) return;
    this.#queue.add(entry);
    this.schedule();
  }

  /** Brings every timer up to date without Node's loop. Returns the milliseconds until one is next due. */
  tickClocks(): number {
    let soonest = Infinity;
    for (const clock of this.#clocks) soonest = Math.min(soonest, clock.tick());
    return soonest;
  }

  /** Refills a batch, blocking for up to `timeout` ms (-1 for no limit) if nothing is ready. */
  collect(batch: Batch<Token>, timeout: number): number {
    batch.clear();
    // The two kinds take turns to go first, so that neither can fill every batch.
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
    this.#listening = false;
    for (const entry of this.entries()) this.remove(entry);
    this.#selector.close();
  }

  // Reading a source can run a getter, which could close the registry.
  #originOf(source: Source, syscall: string): Origin {
    const origin = originOf(source, syscall);
    if (this.#closed) throw closedError(syscall);
    return origin;
  }

  #entryOf(origin: Origin): Entry<Token> | undefined {
    return origin.fd >= 0 ? this.#byFd[origin.fd] : this.#withoutFd.get(origin);
  }

  // A descriptor that no Fd owns can be closed without notice, and its number used again.
  #isStale(entry: Entry<Token>): boolean {
    const { origin } = entry;
    if (origin.owned || origin.fd < 0) return false;
    return entry.selected ? !this.#selector.holds(entry) : origin.identity !== identify(origin.fd);
  }

  #createEntry(origin: Origin, { token, interest, mode }: Terms<Token>, tracked: boolean): Entry<Token> {
    this.#serial = (this.#serial + 1) & 0x3fffffff;
    const mask = reportable(interest);
    return {
      registry: this,
      origin,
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
    const { origin } = entry;
    if (tracing) trace('register %s for %s', origin, Ready.format(entry.mask));
    if (origin.fd >= 0) this.#byFd[origin.fd] = entry;
    else this.#withoutFd.set(origin, entry);
    if (origin.clock) this.#clocks.add(origin.clock);
    origin.attach(entry);
    if (!entry.selected) this.enqueue(entry);
    return entry;
  }

  #detach(entry: Entry<Token>): void {
    const { origin } = entry;
    entry.live = false;
    if (origin.fd >= 0) this.#byFd[origin.fd] = undefined;
    else this.#withoutFd.delete(origin);
    if (origin.clock) this.#clocks.delete(origin.clock);
    this.#queue.delete(entry);
    origin.detach(entry);
  }

  #collectQueued(batch: Batch<Token>): void {
    // Counted, since a level-triggered entry goes back in at the end.
    for (let left = this.#queue.size; left > 0 && batch.room > 0; left--) {
      const entry = this.#queue.first;
      if (entry === undefined) return;
      this.#queue.delete(entry);
      const ready = entry.origin.readiness & entry.mask;
      if (ready === 0) continue;
      if (entry.mode === LEVEL) this.#queue.add(entry);
      batch.add(entry, ready);
    }
  }
}
