import { clearInterval, Ready, systemError } from '@edgewise/core/internal';
import { renew } from '../reactor/budget.js';
import type { Lane } from '../reactor/lane.js';
import { watchForStall } from './stall.js';

/** The lane that a handle's sends wait in, or several as one. */
export type Writes = Pick<Lane, 'group' | 'idle' | 'progress' | 'serve' | 'close'>;

interface Flushable {
  readonly closed: boolean;
  flush(): Promise<void>;
  close(): void;
}

/** The writing side of a stream of bytes, whose peer can take bytes without any write getting further. */
interface StreamOutput {
  readonly lane: Lane;
  readonly peer: { progress(): number };
  markCutShort(): void;
}

/**
 * What `await using` does to a sender: it flushes, gives up on a peer that has stalled, and closes.
 *
 * @param writes The lane that the handle's sends wait in. Its group has the `disposeTimeout`.
 * @param checkRoom Makes the lane ready if a send is worth trying. By default one is always tried, because the
 * kernel reports room only when much of a socket's buffer is free, which takes a slow peer very long.
 */
export function flushAndClose(
  handle: Flushable,
  writes: Writes,
  checkRoom: () => void = () => assumeRoom(writes),
): Promise<void> {
  return flushUnlessStalled(handle, writes, () => retrySends(writes, checkRoom));
}

/** `flushAndClose` for a stream of bytes. A peer that is given up on gets a reset, since it has had only a part. */
export function flushAndCloseStream(handle: Flushable, output: StreamOutput): Promise<void> {
  return flushUnlessStalled(
    handle,
    output.lane,
    () => progressOf(output),
    () => output.markCutShort(),
  );
}

/** Closes a stream that its user is still working with, once that has waited in vain for its `disposeTimeout`. */
export function closeOnceStalled(stream: Flushable, reads: Lane, output: StreamOutput): void {
  const writes = output.lane;
  let idleChecks = 0;
  const progress = () => {
    if (stream.closed) clearInterval(timer);
    // A user who waits for something other than the stream has not been stalled by its peer.
    if (reads.idle && writes.idle) idleChecks++;
    return idleChecks + reads.lastReport + progressOf(output);
  };
  const timer = watchForStall(writes.group.disposeTimeout, progress, () => {
    if (!writes.idle) output.markCutShort();
    writes.close(stallError(writes.group));
    stream.close();
  });
}

async function flushUnlessStalled(
  handle: Flushable,
  writes: Writes,
  progress: () => number,
  onStall?: () => void,
): Promise<void> {
  let stall: Error | undefined;
  const giveUp = () => {
    stall = stallError(writes.group);
    onStall?.();
    writes.close(stall);
  };
  const timer = writes.idle ? undefined : watchForStall(writes.group.disposeTimeout, progress, giveUp);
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

// The kernel does not count the undelivered bytes of a pipe, or of any socket on Windows. Only a write finds room there.
function progressOf({ lane, peer }: StreamOutput): number {
  return retrySends(lane, () => assumeRoom(lane)) + peer.progress();
}

function assumeRoom(writes: Writes): void {
  writes.group.writes.ready |= Ready.WRITABLE;
}

function retrySends(writes: Writes, checkRoom: () => void): number {
  checkRoom();
  renew(1);
  writes.serve();
  return writes.progress;
}

function stallError({ disposeTimeout }: Lane['group']): Error {
  const reason = `the handle was closed because the peer took nothing for ${disposeTimeout} ms (disposeTimeout)`;
  const cause = systemError('ETIMEDOUT', 'write', undefined, `timed out after ${disposeTimeout} ms`);
  return Object.assign(systemError('EBADF', 'write', undefined, reason), { cause });
}
