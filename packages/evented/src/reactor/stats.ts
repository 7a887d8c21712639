// What a program can ask about its handles and its reactor. All of it is worked out when it is asked for, from a
// few numbers that the lanes keep.
import type { IpAddress, Ready, UnixAddress } from '@edgewise/core';
import { STATS, typeError, WRITER } from '@edgewise/core/internal';
import type { Lane } from './lane.js';
import type { HandleStats } from './lane-group.js';
import { registeredEntries } from './reactor.js';
import { Readiness } from './readiness.js';
import { timestamp } from './waiter.js';

/** A handle either answers for itself, or only sends and has the counts of its writer's lanes. */
interface Counted {
  [STATS]?(): HandleStats;
  readonly [WRITER]?: { readonly lane: Lane };
}

/**
 * Counts the traffic of a stream, socket, listener, channel or other handle. The views of a stream, such as
 * `framed` and `split` give, have the counts of the whole stream. It still answers after `close()`.
 *
 * @example
 * const { unit, received, sent, queued } = statsOf(stream);
 */
export function statsOf(handle: object): HandleStats {
  const counted = handle as Counted | null | undefined;
  const stats = counted?.[STATS]?.() ?? counted?.[WRITER]?.lane.group.stats();
  if (stats !== undefined) return stats;
  throw typeError('handle', 'a stream, socket, receiver or sender of Edgewise', handle);
}

/** One source that something is waiting for. */
export interface WaitingSource {
  /** Its descriptor, if it has one. */
  readonly fd: number | undefined;
  /** The other end, if the source is a connected socket. */
  readonly peerAddress?: IpAddress | UnixAddress;
  /** How many reads are pending, counting iterators and subscriptions. */
  readonly reads: number;
  readonly writes: number;
  /** How many wait only for readiness. */
  readonly polls: number;
  /** The ms since the operation that has waited longest began, or last got further. */
  readonly waited: number;
  /** The readiness reported since the last would-block. */
  readonly ready: Ready;
  /** Whether it keeps the process alive. */
  readonly ref: boolean;
}

export interface ReactorStats {
  /** How many sources are registered. */
  readonly sources: number;
  readonly waiting: WaitingSource[];
}

/** A view into this thread's reactor. */
export const reactor = Object.freeze({
  /** Lists what is being waited for, which is what keeps the process alive. */
  stats(): ReactorStats {
    const entries = registeredEntries();
    const waiting = entries.flatMap(({ token }) => (token instanceof Readiness && describe(token)) || []);
    return { sources: entries.length, waiting };
  },
});

// A call that lasts, such as `relay` or `sendAll` of an async iterable, keeps a waiter beside the source's writes
// only to hear of a close. That waiter has nothing to send, and how long it has been there says nothing of the peer.
function onlyWatches(lane: Lane): boolean {
  return lane.name === 'write' && lane !== lane.group.writes && lane.weight === 0;
}

/** Undefined if nothing waits for the source. */
function describe(source: Readiness): WaitingSource | undefined {
  const counts = { read: 0, write: 0, poll: 0 };
  const time = timestamp();
  let since = time;
  for (const lane of source.lanes()) {
    counts[lane.name] += [...lane.waiters()].length;
    // The later waiters of a lane wait only for the first, so they get further whenever it does.
    if (!onlyWatches(lane)) since = Math.min(since, lane.first?.since ?? time);
  }
  if (counts.read + counts.write + counts.poll === 0) return undefined;
  const { fd, peer } = source.entry.pollable;
  return {
    fd: fd < 0 ? undefined : fd,
    ...(peer && { peerAddress: peer }),
    reads: counts.read,
    writes: counts.write,
    polls: counts.poll,
    waited: time - since,
    ready: source.ready,
    ref: source.refed,
  };
}
