import { Ready } from '@edgewise/core';
import { clearInterval, setInterval, systemError, timeoutError } from '@edgewise/core/internal';
import { renew } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';

/** How often within `disposeTimeout` progress is looked for. Giving up is late by one such step at most. */
const CHECKS = 8;

/** The lane that a handle's sends wait in, or several as one. */
export type Writes = Pick<Lane, 'group' | 'name' | 'idle' | 'progress' | 'serve' | 'close'>;

interface Flushable {
  readonly closed: boolean;
  flush(): Promise<void>;
  close(): void;
}

/**
 * What `await using` does to a sender: it flushes, gives up on a peer that has stalled, and closes.
 *
 * @param writes The lane that the handle's sends wait in. Its group has the `disposeTimeout`.
 * @param look Makes the lane ready if a send is worth trying. By default one is always tried, because the
 * kernel reports room only when much of a socket's buffer is free, which takes a slow peer very long.
 */
export async function flushAndClose(
  handle: Flushable,
  writes: Writes,
  look: () => void = () => assumeRoom(writes),
): Promise<void> {
  let stall: Error | undefined;
  const giveUp = () => {
    stall = stallError(writes.group);
    writes.close(stall);
  };
  const timer = writes.idle ? undefined : watchForStall(writes.group, () => retrySends(writes, look), giveUp);
  try {
    await handle.flush();
  } catch (error) {
    // The sends themselves report that they were given up, or closed.
    if (stall ? error !== stall : !handle.closed) throw error;
  } finally {
    clearInterval(timer);
    handle.close();
  }
}

/** Closes a handle that its user is still working with, once that has waited in vain for its `disposeTimeout`. */
export function closeOnceStalled(handle: Flushable, reads: Lane, writes: Lane): void {
  const { group } = writes;
  let idleChecks = 0;
  const progress = () => {
    if (handle.closed) clearInterval(timer);
    if (reads.idle && writes.idle) idleChecks++;
    return idleChecks + reads.notice + retrySends(writes, () => assumeRoom(writes));
  };
  const timer = watchForStall(group, progress, () => {
    writes.close(stallError(group));
    handle.close();
  });
}

function assumeRoom(writes: Writes): void {
  writes.group.writes.ready |= Ready.WRITABLE;
}

function retrySends(writes: Writes, look: () => void): number {
  look();
  renew(1);
  writes.serve();
  return writes.progress;
}

/** Calls `onStall` when `progress` has given the same number for the whole of the timeout. */
function watchForStall(
  { disposeTimeout }: Lane['group'],
  progress: () => number,
  onStall: () => void,
): NodeJS.Timeout | undefined {
  if (disposeTimeout === Infinity) return undefined;
  let seen: number | undefined;
  let fruitless = 0;
  const check = () => {
    const latest = progress();
    fruitless = latest === seen ? fruitless + 1 : 0;
    seen = latest;
    if (fruitless === CHECKS) onStall();
  };
  // The pending operations decide whether the process stays alive.
  return setInterval(check, Math.ceil(disposeTimeout / CHECKS)).unref();
}

function stallError({ disposeTimeout }: Lane['group']): Error {
  const reason = `the handle was closed because the peer took nothing for ${disposeTimeout} ms (disposeTimeout)`;
  const cause = timeoutError('write', disposeTimeout);
  return Object.assign(systemError('EBADF', 'write', undefined, reason), { cause });
}
