// A private epoll descriptor, itself watched by Node's loop: it is readable while it holds events.
//
// - epoll keys on the pair of descriptor number and open file. Closing a descriptor that has a duplicate
//   leaves it registered and no longer removable, so each event carries a serial to be recognised by.
//   The only way to be rid of such a registration is to move to a new epoll descriptor.
// - The kernel keeps its ready list in order and puts a level-triggered item back at the end, so asking
//   for fewer events than are ready neither loses nor starves any.
// - EPOLL_CTL_MOD polls the file again, and so reports it if it is ready, whatever the mode.
import { checked, errnoOf } from '../../errors/errors.js';
import { READABLE } from '../../operation/ready.js';
import { native } from '../../platform/native.js';
import type { Entry } from '../../pollable/entry.js';
import type { EventBatch } from '../../pollable/event-batch.js';
import type { Selector, SelectorOwner } from './selector.js';

const EEXIST = errnoOf('EEXIST');
const FIELDS = 3;

interface Instance {
  readonly epoll: number;
  readonly watcher: number;
}

function closeInstance({ epoll, watcher }: Instance): void {
  native.watcherClose(watcher);
  native.close(epoll);
}

function addTo<Token>({ epoll }: Instance, { pollable, mask, mode, serial }: Entry<Token>): number {
  return native.epollAdd(epoll, pollable.fd, mask, mode, serial);
}

export class EpollSelector<Token> implements Selector<Token> {
  readonly #owner: SelectorOwner<Token>;
  #instance: Instance;
  #watching = false;
  #alive = false;
  #events = new Int32Array(0);

  constructor(owner: SelectorOwner<Token>) {
    this.#owner = owner;
    this.#instance = this.#open();
  }

  add(entry: Entry<Token>): number {
    return addTo(this.#instance, entry);
  }

  modify({ pollable, mask, mode, serial }: Entry<Token>): number {
    return native.epollModify(this.#instance.epoll, pollable.fd, mask, mode, serial);
  }

  renew(entry: Entry<Token>): number {
    const result = native.epollRemove(this.#instance.epoll, entry.pollable.fd);
    return result < 0 ? result : this.add(entry);
  }

  remove(entry: Entry<Token>): void {
    native.epollRemove(this.#instance.epoll, entry.pollable.fd);
  }

  // epoll has no call that asks whether it holds a file. Adding it again tells, by failing with EEXIST.
  holds(entry: Entry<Token>): boolean {
    const result = this.add(entry);
    if (result === 0) this.remove(entry);
    return result === EEXIST;
  }

  drained(): void {}

  attend(): void {}

  watchErrors(): void {}

  watched(entry: Entry<Token>): { readonly fd: number } {
    return entry.pollable;
  }

  select(batch: EventBatch<Token>, timeout: number): void {
    if (this.#events.length < batch.capacity * FIELDS) this.#events = new Int32Array(batch.capacity * FIELDS);
    const events = this.#events;
    const count = checked(native.epollWait(this.#instance.epoll, events, batch.room, timeout), 'epoll_wait');
    let sawStale = false;
    for (let at = 0; at < count * FIELDS; at += FIELDS) {
      const entry = this.#owner.entryAt(events[at]);
      if (entry?.serial === events[at + 1]) batch.add(entry, events[at + 2]);
      else sawStale = true;
    }
    if (sawStale) this.#replaceInstance();
  }

  listen(): void {
    if (!this.#watching) this.#watch(true);
  }

  keepAlive(alive: boolean): void {
    this.#alive = alive;
    native.watcherKeepAlive(this.#instance.watcher, alive);
  }

  close(): void {
    closeInstance(this.#instance);
  }

  #open(): Instance {
    const epoll = checked(native.epollCreate(), 'epoll_create1');
    const watcher = native.watcherOpen(epoll, () => {
      // Stopping the watcher costs a system call, so it is left running until it fires while nothing listens.
      if (this.#owner.listening) this.#owner.notify();
      else this.#watch(false);
    });
    if (watcher < 0) native.close(epoll);
    return { epoll, watcher: checked(watcher, 'uv_poll_init') };
  }

  // Moves the live entries to a new epoll descriptor, which reports once more whatever is ready. If the system has no
  // room for that, the old descriptor stays, and its next stale event leads to another try.
  #replaceInstance(): void {
    let fresh: Instance;
    try {
      fresh = this.#open();
    } catch {
      return;
    }
    const held = [...this.#owner.entries()].filter((entry) => entry.selected && this.holds(entry));
    if (!held.every((entry) => addTo(fresh, entry) === 0)) {
      closeInstance(fresh);
      return;
    }
    closeInstance(this.#instance);
    this.#instance = fresh;
    this.#watch(this.#watching);
    this.keepAlive(this.#alive);
  }

  #watch(on: boolean): void {
    this.#watching = on;
    native.watcherWatch(this.#instance.watcher, on ? READABLE : 0);
  }
}
