// On macOS libuv watches through kqueue, and there
//
// - up to libuv 1.52, an interest in urgent data is registered as an invalid filter, which calls back at once,
// - the end of input is seen only along with an interest in reading,
// - /dev/tty, /dev/null and, from Node 22 on, named FIFOs are refused with EINVAL,
// - and the end of a named FIFO gives no event.
//
// The addon's own thread watches in those cases, and libuv in all others.
import { errnoOf } from '../../errors/errors.js';
import { PRIORITY, READ_CLOSED, READABLE, type Ready } from '../../operation/ready.js';
import type { Native } from '../native-interface.js';

const EBADF = errnoOf('EBADF');
const EINVAL = errnoOf('EINVAL');
/** The addon's `fileKind` of a named FIFO, and the flag that its `probe` and its thread need for one. */
const NAMED_FIFO = { kind: 2, flag: 256 };

interface WatcherPair {
  readonly fd: number;
  readonly callback: () => void;
  /** The ids of the two watchers, or a negative number for none. */
  readonly inLoop: number;
  inThread: number;
}

function escapesLibuv(interest: Ready): boolean {
  return (interest & PRIORITY) !== 0 || (interest & (READABLE | READ_CLOSED)) === READ_CLOSED;
}

/** The watchers that the `libuv` selector uses, and a `probe` that knows which of them are on a named FIFO. */
export function pairWatchers(
  addon: Native,
): Pick<Native, 'probe' | 'watcherOpen' | 'watcherWatch' | 'watcherClose'> {
  const pairs = new Map<number, WatcherPair>();
  const fifos = new Set<number>();
  const mark = (fd: number, interest: Ready) =>
    interest !== 0 && fifos.has(fd) ? interest | NAMED_FIFO.flag : interest;

  return {
    probe(targets, count, timeout) {
      for (let at = 0; fifos.size > 0 && at < 2 * count; at += 2) {
        targets[at + 1] = mark(targets[at], targets[at + 1]);
      }
      return addon.probe(targets, count, timeout);
    },

    watcherOpen(fd, callback) {
      const fifo = addon.fileKind(fd) === NAMED_FIFO.kind;
      const inLoop = fifo ? EINVAL : addon.watcherOpen(fd, callback);
      const id = inLoop === EINVAL ? addon.threadWatcherOpen(fd, callback) : inLoop;
      if (id < 0) return id;
      if (fifo) fifos.add(fd);
      pairs.set(id, { fd, callback, inLoop, inThread: id === inLoop ? EBADF : id });
      return id;
    },

    watcherWatch(id, interest) {
      const pair = pairs.get(id);
      if (pair === undefined) return EBADF;
      const wantsThread = pair.inLoop < 0 || escapesLibuv(interest);
      if (wantsThread && pair.inThread < 0) pair.inThread = addon.threadWatcherOpen(pair.fd, pair.callback);
      // If no thread can be had, libuv still sees to reads and writes.
      const byThread = wantsThread && pair.inThread >= 0;
      if (pair.inThread >= 0) addon.watcherWatch(pair.inThread, byThread ? mark(pair.fd, interest) : 0);
      return pair.inLoop < 0 ? 0 : addon.watcherWatch(pair.inLoop, byThread ? 0 : interest);
    },

    watcherClose(id) {
      const pair = pairs.get(id);
      if (pair === undefined) return 0;
      pairs.delete(id);
      fifos.delete(pair.fd);
      addon.watcherClose(pair.inLoop);
      return addon.watcherClose(pair.inThread);
    },
  };
}
