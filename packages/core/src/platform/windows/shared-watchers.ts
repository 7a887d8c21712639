// On Windows, starting a libuv watcher cancels the pending request of any other watcher on the same socket, under
// whatever number. That watcher then starts again and cancels the first, so the two spin. All of a thread's watchers
// of one socket therefore share one real watcher.

import { errnoOf } from '../../errors/errors.js';
import { READABLE, type Ready, WRITABLE } from '../../operation/ready.js';
import { clearInterval, setInterval } from '../../runtime/clock.js';
import type { Native } from '../native-interface.js';

const EBADF = errnoOf('EBADF');
/** libuv hears of a reset only while it watches for reading. A socket that waits only to write is probed this often. */
const RESET_CHECK_MS = 250;

interface GroupMember {
  readonly fd: number;
  readonly callback: () => void;
  readonly group: Group;
  interest: Ready;
}

/** The watchers of one socket. The real watcher uses the descriptor of the first member. */
class Group {
  readonly members: GroupMember[] = [];
  readonly #addon: Native;
  #watcher = EBADF;
  #resetCheck: NodeJS.Timeout | undefined;

  constructor(
    addon: Native,
    readonly origin: number,
  ) {
    this.#addon = addon;
  }

  open(fd: number): number {
    this.#watcher = this.#addon.watcherOpen(fd, this.#notify);
    return this.#watcher;
  }

  update(): number {
    const interest = this.members.reduce((all, member) => all | member.interest, 0);
    if ((interest & (READABLE | WRITABLE)) === WRITABLE) {
      this.#resetCheck ??= setInterval(this.#notify, RESET_CHECK_MS).unref();
    } else {
      clearInterval(this.#resetCheck);
      this.#resetCheck = undefined;
    }
    return this.#addon.watcherWatch(this.#watcher, interest);
  }

  remove(member: GroupMember): void {
    const index = this.members.indexOf(member);
    this.members.splice(index, 1);
    // The first member's descriptor is about to be closed, so the real watcher moves to that of the next.
    if (index === 0) {
      this.#addon.watcherClose(this.#watcher);
      if (this.members.length > 0) this.open(this.members[0].fd);
    }
    this.update();
  }

  // A callback only makes the selector probe its source, so a spare call is harmless.
  readonly #notify = () => {
    for (const member of this.members) if (member.interest !== 0) member.callback();
  };
}

/** The watchers that the `libuv` selector uses, and a `dup` that notes which numbers belong together. */
export function shareWatchers(
  addon: Native,
): Pick<Native, 'dup' | 'watcherOpen' | 'watcherWatch' | 'watcherClose'> {
  /** The number that each duplicate descends from. Numbers are reused, so `sameSocket` must confirm a match. */
  const origins = new Map<number, number>();
  const groups = new Map<number, Set<Group>>();
  const members = new Map<number, GroupMember>();
  let lastId = 0;

  return {
    dup(fd) {
      const copy = addon.dup(fd);
      if (copy >= 0) origins.set(copy, origins.get(fd) ?? fd);
      return copy;
    },

    watcherOpen(fd, callback) {
      const origin = origins.get(fd) ?? fd;
      const candidates = groups.get(origin) ?? new Set();
      let group = [...candidates].find((each) => addon.sameSocket(each.members[0].fd, fd) === 1);
      if (group === undefined) {
        group = new Group(addon, origin);
        const result = group.open(fd);
        if (result < 0) return result;
        groups.set(origin, candidates.add(group));
      }
      const member = { fd, callback, group, interest: 0 };
      group.members.push(member);
      members.set(++lastId, member);
      return lastId;
    },

    watcherWatch(id, interest) {
      const member = members.get(id);
      if (member === undefined) return EBADF;
      member.interest = interest;
      return member.group.update();
    },

    watcherClose(id) {
      const member = members.get(id);
      if (member === undefined) return 0;
      members.delete(id);
      const { group } = member;
      group.remove(member);
      const candidates = groups.get(group.origin);
      if (group.members.length === 0) candidates?.delete(group);
      if (candidates?.size === 0) groups.delete(group.origin);
      return 0;
    },
  };
}
