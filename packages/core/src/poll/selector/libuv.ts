// One uv_poll_t per source, for systems without epoll.
//
// - libuv is level-triggered. An edge is made by disarming a flag once it is reported, and arming it
//   again when the source is known to be drained.
// - libuv folds errors and hang-ups into its other flags, so a watcher only nominates its source: it
//   queues it to be asked with poll(2) what is ready. poll(2) also serves `pollSync`, which blocks Node's loop.
// - libuv passes on an error or a hang-up only while it watches for something else. When nothing else is
//   armed it is given a decoy, a flag that is seldom set. A decoy that is set would spin, and is dropped.
// - Urgent data, and a hang-up by itself, cost a thread to watch (see macos/watchers.ts). They are watched
//   only once something has waited for those very flags (`attend`). Until then they come with the next event.
// - Windows has no such thread, and a busy socket would start and stop it for each event. So a socket whose
//   errors are watched is probed on a timer while libuv is not watching it for reading.
// - libuv takes each descriptor number once per loop. Unless the descriptor was opened here and nothing
//   else watches it, a duplicate is watched instead.

import { INT32_MAX } from '../../errors/arguments.js';
import { errnoOf } from '../../errors/errors.js';
import { ForeignDescriptor } from '../../fd/foreign-descriptor.js';
import {
  ERROR,
  HUP,
  PRIORITY,
  READ_CLOSED,
  READABLE,
  type Ready,
  reportable,
  WRITABLE,
} from '../../operation/ready.js';
import { isRegularFile, isSameFile } from '../../platform/file-identity.js';
import { native } from '../../platform/native.js';
import { EDGE, type Entry, ONESHOT } from '../../pollable/entry.js';
import type { EventBatch } from '../../pollable/event-batch.js';
import { clearInterval, clearTimeout, setInterval, setTimeout } from '../../runtime/clock.js';
import { type Linked, LinkedQueue } from '../../runtime/linked-queue.js';
import { Probe } from './probe.js';
import type { Selector, SelectorOwner } from './selector.js';

const EPERM = errnoOf('EPERM');
const EBADF = errnoOf('EBADF');
const WATCHABLE = READABLE | WRITABLE | READ_CLOSED | PRIORITY;
const LONGEST_RETRY_MS = 64;
const ERROR_PROBE_MS = 100;

/** An entry and its watcher. It is in the queue `#nominated` from when the watcher fires until it is probed. */
interface WatchedEntry<Token> extends Linked<WatchedEntry<Token>> {
  entry: Entry<Token>;
  readonly fd: number;
  readonly watcher: number;
  /** The flags whose appearance is an event. */
  armed: Ready;
  /** What the watcher was last told to watch. */
  watching: Ready;
  /** The flags that can still serve as a decoy. */
  decoys: Ready;
  /** Whether anything has waited for a flag that libuv is not given. */
  attended: boolean;
  /** Arms `WRITABLE` after a send was refused. */
  retry: NodeJS.Timeout | undefined;
  /** Its place in the list of all watches. */
  index: number;
}

/** The flags to give poll(2): those that are armed, with the decoys if only an error or a hang-up is armed. */
function wanted<Token>({ armed, decoys }: WatchedEntry<Token>): Ready {
  return armed === 0 || armed & WATCHABLE ? armed : armed | decoys;
}

/**
 * The flags to give the entry's watcher. Unless the entry is attended, they are only those that libuv itself watches.
 */
function flagsToWatch<Token>(watch: WatchedEntry<Token>): Ready {
  if (watch.attended) return wanted(watch) & WATCHABLE;
  return watch.armed & (watch.armed & READABLE ? READABLE | READ_CLOSED | WRITABLE : WRITABLE);
}

export class LibuvSelector<Token> implements Selector<Token> {
  readonly #owner: SelectorOwner<Token>;
  readonly #exhaustive: boolean;
  readonly #byFd = new Map<number, WatchedEntry<Token>>();
  readonly #all: WatchedEntry<Token>[] = [];
  /** Those whose watcher has fired, and is stopped until they are probed. */
  readonly #nominated = new LinkedQueue<WatchedEntry<Token>>();
  readonly #candidates = new Probe<WatchedEntry<Token>>();
  readonly #found = new Probe<WatchedEntry<Token>>();
  readonly #watchedForErrors = new Set<WatchedEntry<Token>>();
  #errorProbes: NodeJS.Timeout | undefined;
  #keepAlive: NodeJS.Timeout | undefined;

  /** @param exhaustive Whether `select` probes every source, or only those that libuv has nominated. */
  constructor(owner: SelectorOwner<Token>, exhaustive: boolean) {
    this.#owner = owner;
    this.#exhaustive = exhaustive;
  }

  add(entry: Entry<Token>): number {
    const { pollable } = entry;
    if (isRegularFile(pollable.fd)) return EPERM;
    const alone = pollable.owned && !(pollable instanceof ForeignDescriptor) && pollable.entries.length === 0;
    const fd = alone ? pollable.fd : native.dup(pollable.fd);
    if (fd < 0) return fd;
    const watcher = native.watcherOpen(fd, () => this.#nominate(watch));
    if (watcher < 0) {
      if (fd !== pollable.fd) native.close(fd);
      return watcher;
    }
    const watch: WatchedEntry<Token> = {
      entry,
      fd,
      watcher,
      armed: entry.mask,
      watching: 0,
      decoys: READ_CLOSED | PRIORITY,
      attended: this.#exhaustive,
      retry: undefined,
      index: this.#all.length,
      queued: false,
      previous: undefined,
      next: undefined,
    };
    this.#all.push(watch);
    this.#byFd.set(pollable.fd, watch);
    this.#update(watch);
    return 0;
  }

  modify(entry: Entry<Token>): number {
    if (!entry.pollable.owned && !this.holds(entry)) return EBADF;
    const watch = this.#watchOf(entry);
    watch.entry = entry;
    watch.armed = entry.mask;
    this.#update(watch);
    return 0;
  }

  // libuv takes a descriptor out of the kernel's set whenever its watcher is stopped.
  renew(entry: Entry<Token>): number {
    const watch = this.#watchOf(entry);
    native.watcherWatch(watch.watcher, 0);
    watch.watching = 0;
    return this.modify(entry);
  }

  remove(entry: Entry<Token>): void {
    const watch = this.#watchOf(entry);
    this.#byFd.delete(entry.pollable.fd);
    const last = this.#all.pop() as WatchedEntry<Token>;
    if (last !== watch) this.#all[watch.index] = last;
    last.index = watch.index;
    this.#nominated.delete(watch);
    if (this.#watchedForErrors.delete(watch) && this.#watchedForErrors.size === 0)
      clearInterval(this.#errorProbes);
    clearTimeout(watch.retry);
    native.watcherClose(watch.watcher);
    if (watch.fd !== entry.pollable.fd) native.close(watch.fd);
  }

  holds(entry: Entry<Token>): boolean {
    return isSameFile(entry.pollable.fd, this.#watchOf(entry).fd);
  }

  drained(entry: Entry<Token>, directions: Ready): void {
    if (entry.mode !== EDGE) return;
    const watch = this.#watchOf(entry);
    const { refusals } = entry.pollable;
    if (refusals > 0 && directions === WRITABLE) {
      // The source stays writable, so arming that now would spin.
      const retry = () => {
        watch.retry = undefined;
        if (watch.entry.mode === EDGE) this.#arm(watch, WRITABLE);
      };
      watch.retry ??= setTimeout(retry, Math.min(2 ** (refusals - 1), LONGEST_RETRY_MS)).unref();
    } else this.#arm(watch, directions & READABLE ? directions | PRIORITY : directions);
  }

  attend(entry: Entry<Token>, interest: Ready): void {
    if (interest === WRITABLE || (interest & (READABLE | PRIORITY)) === READABLE) return;
    const watch = this.#watchOf(entry);
    watch.attended = true;
    this.#update(watch);
  }

  watchErrors(entry: Entry<Token>): void {
    const nominateUnwatched = () => {
      for (const watch of this.#watchedForErrors)
        if (watch.armed !== 0 && (watch.watching & READABLE) === 0) this.#nominate(watch);
    };
    if (this.#watchedForErrors.size === 0)
      this.#errorProbes = setInterval(nominateUnwatched, ERROR_PROBE_MS).unref();
    this.#watchedForErrors.add(this.#watchOf(entry));
  }

  watched(entry: Entry<Token>): { readonly fd: number } {
    return this.#watchOf(entry);
  }

  select(batch: EventBatch<Token>, timeout: number): void {
    if (this.#exhaustive) this.#rearm();
    const candidates = this.#candidates.reset();
    // Sources that the last batch had no room for are still nominated, and so come first in this one.
    for (let watch = this.#nominated.first, next = watch; watch !== undefined; watch = next) {
      next = watch.next;
      if (watch.armed !== 0) candidates.add(watch, wanted(watch));
      else this.#nominated.delete(watch);
    }
    for (let i = 0; this.#exhaustive && i < this.#all.length; i++) {
      const watch = this.#all[i];
      if (watch.armed !== 0 && !watch.queued) candidates.add(watch, wanted(watch));
    }
    candidates.run(timeout);

    // As with epoll, an event carries all that is ready, not just what is new.
    const found = this.#found.reset();
    for (let i = 0; i < candidates.length; i++) {
      const watch = candidates.item(i);
      const ready = candidates.ready(i);
      if ((ready & HUP) === 0) watch.decoys &= ~(ready & ~watch.armed);
      if ((ready & watch.armed) === 0) this.#resume(watch);
      else if (found.length < batch.room) found.add(watch, watch.entry.mask);
      else this.#nominate(watch);
    }
    found.run(0);
    for (let i = 0; i < found.length; i++) this.#report(batch, found.item(i), found.ready(i));
  }

  listen(): void {
    if (this.#exhaustive) this.#rearm();
    if (this.#nominated.size > 0) this.#owner.schedule();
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

  #watchOf(entry: Entry<Token>): WatchedEntry<Token> {
    return this.#byFd.get(entry.pollable.fd) as WatchedEntry<Token>;
  }

  #arm(watch: WatchedEntry<Token>, interest: Ready): void {
    watch.armed |= reportable(interest) & watch.entry.mask;
    this.#update(watch);
  }

  #nominate(watch: WatchedEntry<Token>): void {
    this.#nominated.add(watch);
    this.#update(watch);
    this.#owner.schedule();
  }

  #update(watch: WatchedEntry<Token>): void {
    const flags = watch.queued ? 0 : flagsToWatch(watch);
    // libuv stops a watcher by itself on an error. The source is then nominated, which sets `watching` to 0 as well.
    if (flags !== watch.watching) native.watcherWatch(watch.watcher, flags);
    watch.watching = flags;
  }

  #resume(watch: WatchedEntry<Token>): void {
    this.#nominated.delete(watch);
    this.#update(watch);
  }

  #report(batch: EventBatch<Token>, watch: WatchedEntry<Token>, ready: Ready): void {
    const { entry } = watch;
    if (entry.mode === ONESHOT && ready !== 0) watch.armed = 0;
    // A source whose draining this selector does not hear of stays armed, because a spare event is harmless and a
    // missing one is a hang. The kernel reports an error or a hang-up whatever was asked for, so after either of
    // those nothing stays armed.
    if (entry.mode === EDGE && entry.tracked) watch.armed &= ready & (ERROR | HUP) ? 0 : ~ready;
    this.#resume(watch);
    batch.add(entry, ready);
  }

  // Arms the flags that are no longer set. A read that happens to take the last byte gives no would-block, so only
  // asking the kernel shows that the source has been drained.
  #rearm(): void {
    const disarmed = this.#candidates.reset();
    for (let i = 0; i < this.#all.length; i++) {
      const watch = this.#all[i];
      const { mode, mask } = watch.entry;
      if (mode === EDGE && watch.armed !== mask) disarmed.add(watch, mask);
    }
    disarmed.run(0);
    for (let i = 0; i < disarmed.length; i++) {
      if (disarmed.ready(i) & (ERROR | HUP)) continue;
      const watch = disarmed.item(i);
      watch.armed |= watch.entry.mask & ~disarmed.ready(i);
      this.#update(watch);
    }
  }
}
