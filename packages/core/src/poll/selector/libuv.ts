// One uv_poll_t per source, for systems without epoll.
//
// - libuv is level-triggered. An edge is made by disarming a flag once it is reported, and arming it
//   again when the source is known to be drained.
// - libuv folds errors and hang-ups into its other flags, so a watcher only nominates its source, and
//   poll(2) says what is ready. That also serves `pollSync`, when Node's loop is not running.
// - libuv takes each descriptor number once per loop, and aborts if one is closed while it is watched.
//   Unless an Fd owns the descriptor and nothing else watches it, a duplicate is watched instead.
import { clearInterval, setInterval } from 'node:timers';
import { INT32_MAX } from '../../arguments.js';
import { errnoOf } from '../../errors.js';
import { identify, isRegularFile } from '../../fd/identity.js';
import { native } from '../../native.js';
import type { Batch } from '../batch.js';
import { EDGE, type Entry, ONESHOT } from '../entry.js';
import { ERROR, HUP, PRIORITY, READABLE, type Ready, reportable } from '../ready.js';
import { Probe } from './probe.js';
import type { Selector, SelectorHost } from './selector.js';

const EPERM = errnoOf('EPERM');
const EBADF = errnoOf('EBADF');

interface Watch<Token> {
  entry: Entry<Token>;
  readonly fd: number;
  readonly watcher: number;
  /** The flags whose appearance is an event. */
  armed: Ready;
  /** What the watcher was last told to watch. */
  watching: Ready;
}

export class LibuvSelector<Token> implements Selector<Token> {
  readonly #host: SelectorHost<Token>;
  readonly #exhaustive: boolean;
  readonly #byFd = new Map<number, Watch<Token>>();
  /** Those whose watcher has fired, and is stopped until they are probed. */
  readonly #nominated = new Set<Watch<Token>>();
  readonly #candidates = new Probe<Watch<Token>>();
  readonly #found = new Probe<Watch<Token>>();
  #keepAlive: NodeJS.Timeout | undefined;

  /** @param exhaustive Whether `select` probes every source, or only those that libuv has nominated. */
  constructor(host: SelectorHost<Token>, exhaustive: boolean) {
    this.#host = host;
    this.#exhaustive = exhaustive;
  }

  add(entry: Entry<Token>): number {
    const { origin } = entry;
    if (isRegularFile(origin.fd)) return EPERM;
    const fd = origin.owned && origin.entries.length === 0 ? origin.fd : native.dup(origin.fd);
    if (fd < 0) return fd;
    const watcher = native.watcherOpen(fd, () => this.#nominate(watch));
    if (watcher < 0) {
      if (fd !== origin.fd) native.close(fd);
      return watcher;
    }
    const watch: Watch<Token> = { entry, fd, watcher, armed: entry.mask, watching: 0 };
    this.#byFd.set(origin.fd, watch);
    this.#update(watch);
    return 0;
  }

  modify(entry: Entry<Token>): number {
    if (!entry.origin.owned && !this.holds(entry)) return EBADF;
    const watch = this.#watchOf(entry);
    watch.entry = entry;
    watch.armed = entry.mask;
    this.#update(watch);
    return 0;
  }

  remove(entry: Entry<Token>): void {
    const watch = this.#watchOf(entry);
    this.#byFd.delete(entry.origin.fd);
    this.#nominated.delete(watch);
    native.watcherClose(watch.watcher);
    if (watch.fd !== entry.origin.fd) native.close(watch.fd);
  }

  holds(entry: Entry<Token>): boolean {
    return identify(entry.origin.fd) === identify(this.#watchOf(entry).fd);
  }

  drained(entry: Entry<Token>, directions: Ready): void {
    if (entry.mode !== EDGE) return;
    const watch = this.#watchOf(entry);
    watch.armed |= reportable(directions & READABLE ? directions | PRIORITY : directions) & entry.mask;
    this.#update(watch);
  }

  select(batch: Batch<Token>, timeout: number): void {
    if (this.#exhaustive) this.#rearmDrainedReaders();
    const candidates = this.#candidates.reset();
    // Those that the last batch had no room for are nominated, and so come first.
    for (const watch of this.#nominated) {
      if (watch.armed !== 0) candidates.add(watch, watch.armed);
      else this.#nominated.delete(watch);
    }
    if (this.#exhaustive) {
      for (const watch of this.#byFd.values()) {
        if (watch.armed !== 0 && !this.#nominated.has(watch)) candidates.add(watch, watch.armed);
      }
    }
    candidates.run(timeout);

    // As with epoll, an event carries all that is ready, not just what is new.
    const found = this.#found.reset();
    for (let i = 0; i < candidates.length; i++) {
      const watch = candidates.item(i);
      if ((candidates.ready(i) & watch.armed) === 0) this.#resume(watch);
      else if (found.length < batch.room) found.add(watch, watch.entry.mask);
      else this.#nominate(watch);
    }
    found.run(0);
    for (let i = 0; i < found.length; i++) this.#report(batch, found.item(i), found.ready(i));
  }

  listen(): void {
    if (this.#nominated.size > 0) this.#host.schedule();
  }

  // Watchers come and go, and a source may have none, so a timer that is never due holds the loop open.
  keepAlive(alive: boolean): void {
    this.#keepAlive ??= setInterval(() => {}, INT32_MAX);
    if (alive) this.#keepAlive.ref();
    else this.#keepAlive.unref();
  }

  close(): void {
    clearInterval(this.#keepAlive);
  }

  #watchOf(entry: Entry<Token>): Watch<Token> {
    return this.#byFd.get(entry.origin.fd) as Watch<Token>;
  }

  #nominate(watch: Watch<Token>): void {
    this.#nominated.add(watch);
    this.#update(watch);
    this.#host.schedule();
  }

  #update(watch: Watch<Token>): void {
    const wanted = this.#nominated.has(watch) ? 0 : watch.armed;
    // libuv stops a watcher by itself on an error, but then it has been nominated, which resets this.
    if (wanted !== watch.watching) native.watcherWatch(watch.watcher, wanted);
    watch.watching = wanted;
  }

  #resume(watch: Watch<Token>): void {
    this.#nominated.delete(watch);
    this.#update(watch);
  }

  #report(batch: Batch<Token>, watch: Watch<Token>, ready: Ready): void {
    const { entry } = watch;
    if (entry.mode === ONESHOT && ready !== 0) watch.armed = 0;
    // An untracked source stays armed: an event too many is harmless, and one too few is a hang. The
    // kernel reports an error or a hang-up whatever was asked, so after one nothing can stay armed.
    if (entry.mode === EDGE && entry.tracked) watch.armed &= ready & (ERROR | HUP) ? 0 : ~ready;
    this.#resume(watch);
    batch.add(entry, ready);
  }

  // A read that took exactly all there was looks like one that left some, until the source is asked.
  #rearmDrainedReaders(): void {
    const readers = this.#candidates.reset();
    for (const watch of this.#byFd.values()) {
      if (watch.entry.mask & ~watch.armed & READABLE) readers.add(watch, READABLE);
    }
    readers.run(0);
    for (let i = 0; i < readers.length; i++) {
      if (readers.ready(i) === 0) this.drained(readers.item(i).entry, READABLE);
    }
  }
}
