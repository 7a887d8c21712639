// A private epoll descriptor, itself watched by Node's loop: it is readable while it holds events.
//
// - epoll keys on the pair of descriptor number and open file. Closing a descriptor that has a duplicate
//   leaves it registered and no longer removable, so each event carries a serial to be recognised by.
// - The kernel keeps its ready list in order and puts a level-triggered item back at the end, so asking
//   for fewer events than are ready neither loses nor starves any.
// - EPOLL_CTL_MOD looks at the file again, which reports it if it is ready, whatever the mode.
import { checked, errnoOf } from '../../errors.js';
import { native } from '../../native.js';
import type { Batch } from '../batch.js';
import type { Entry } from '../entry.js';
import { READABLE } from '../ready.js';
import type { Selector, SelectorHost } from './selector.js';

const EEXIST = errnoOf('EEXIST');
const FIELDS = 3;

export class EpollSelector<Token> implements Selector<Token> {
  readonly #host: SelectorHost<Token>;
  readonly #epoll = checked(native.epollCreate(), 'epoll_create1');
  readonly #watcher: number;
  #watching = false;
  #events = new Int32Array(0);

  constructor(host: SelectorHost<Token>) {
    this.#host = host;
    this.#watcher = native.watcherOpen(this.#epoll, () => {
      // Stopping costs a system call, so it is put off until the watcher would spin.
      if (host.listening) host.notify();
      else this.#watch(false);
    });
    if (this.#watcher < 0) native.close(this.#epoll);
    checked(this.#watcher, 'uv_poll_init');
  }

  add({ origin, mask, mode, serial }: Entry<Token>): number {
    return native.epollAdd(this.#epoll, origin.fd, mask, mode, serial);
  }

  modify({ origin, mask, mode, serial }: Entry<Token>): number {
    return native.epollModify(this.#epoll, origin.fd, mask, mode, serial);
  }

  remove(entry: Entry<Token>): void {
    native.epollRemove(this.#epoll, entry.origin.fd);
  }

  // Adding is the one question that changes nothing for a file that is there.
  holds(entry: Entry<Token>): boolean {
    const result = this.add(entry);
    if (result === 0) this.remove(entry);
    return result === EEXIST;
  }

  drained(): void {}

  select(batch: Batch<Token>, timeout: number): void {
    if (this.#events.length < batch.capacity * FIELDS) this.#events = new Int32Array(batch.capacity * FIELDS);
    const events = this.#events;
    const count = checked(native.epollWait(this.#epoll, events, batch.room, timeout), 'epoll_wait');
    for (let at = 0; at < count * FIELDS; at += FIELDS) {
      const entry = this.#host.entryAt(events[at]);
      if (entry?.serial === events[at + 1]) batch.add(entry, events[at + 2]);
    }
  }

  listen(): void {
    if (!this.#watching) this.#watch(true);
  }

  keepAlive(alive: boolean): void {
    native.watcherKeepAlive(this.#watcher, alive);
  }

  close(): void {
    native.watcherClose(this.#watcher);
    native.close(this.#epoll);
  }

  #watch(on: boolean): void {
    this.#watching = on;
    native.watcherWatch(this.#watcher, on ? READABLE : 0);
  }
}
