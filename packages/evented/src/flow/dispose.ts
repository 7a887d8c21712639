import { Ready } from '@edgewise/core';
import { clearInterval, setInterval, systemError } from '@edgewise/core/internal';
import { renew } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';

/** How often within `disposeTimeout` progress is looked for. Giving up is late by one such step at most. */
const CHECKS = 8;

/** The lane that a handle's sends wait in, or several as one. */
export type Writes = Pick<Lane, 'host' | 'name' | 'idle' | 'progress' | 'serve' | 'close'>;

interface Flushable {
  readonly closed: boolean;
  flush(): Promise<void>;
  close(): void;
}

/**
 * What `await using` does to a sender: it flushes, gives up on a peer that has stalled, and closes.
 *
 * @param writes The lane that the handle's sends wait in. Its host has the `disposeTimeout`.
 * @param look Makes the lane ready if a send is worth trying. By default one is always tried, because the
 * kernel reports room only when much of a socket's buffer is free, which takes a slow peer very long.
 */
export async function flushAndClose(
  handle: Flushable,
  writes: Writes,
  look: () => void = () => {
    writes.host.writes.ready |= Ready.WRITABLE;
  },
): Promise<void> {
  const timeout = writes.host.disposeTimeout;
  let stall: Error | undefined;
  const giveUp = () => {
    const reason = `the handle was closed because the peer took nothing for ${timeout} ms (disposeTimeout)`;
    stall = systemError('EBADF', writes.name, undefined, reason);
    writes.close(stall);
  };
  const timer =
    writes.idle || timeout === Infinity ? undefined : watchProgress(writes, timeout, look, giveUp);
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

function watchProgress(
  writes: Writes,
  timeout: number,
  look: () => void,
  onStall: () => void,
): NodeJS.Timeout {
  let seen = writes.progress;
  let fruitless = 0;
  const check = () => {
    look();
    renew(1);
    writes.serve();
    fruitless = writes.progress === seen ? fruitless + 1 : 0;
    seen = writes.progress;
    if (fruitless === CHECKS) onStall();
  };
  // The pending sends decide whether the process stays alive.
  return setInterval(check, Math.ceil(timeout / CHECKS)).unref();
}
