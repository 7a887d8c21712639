// One per thread: it collects events, hands each to its source, and decides whether the thread stays alive.
import { Ready } from '@edgewise/core';
import { EventBatch, Registry, trace, tracing } from '@edgewise/core/internal';
import { renew } from './budget.js';
import type { Readiness } from './readiness.js';
import { beginTurn } from './scheduler.js';

const GROUP = 8;

const batch = new EventBatch<Readiness>(1024);
/** How many of its events have been handed out. */
let dispatched = 0;
let instance: Registry<Readiness> | undefined;
let waitingSources = 0;

/** Made on first use, so that importing the package opens nothing. */
export function registry(): Registry<Readiness> {
  if (instance === undefined) {
    instance = new Registry<Readiness>({
      diligent: true,
      onEvents,
      onClosed: (entry) => entry.token.close(),
    });
    instance.listening = true;
  }
  return instance;
}

/** Counts the sources that are waited for and not unref'd. */
export function countWaiting(change: 1 | -1): void {
  // Making the registry can fail, which must leave the count as it was.
  if (waitingSources === (change > 0 ? 0 : 1)) registry().keepAlive(change > 0);
  waitingSources += change;
}

function onEvents(): void {
  beginTurn();
  // An uncaught exception can put off the microtasks of the last turn.
  if (dispatched === batch.length) {
    dispatched = 0;
    registry().collect(batch, 0);
  } else registry().schedule();
  dispatchGroup();
}

// Between two groups, the code that awaited the first gets to run. It so answers a socket while that is still
// in the processor's cache, and the peer need not wait until every other socket has been read.
function dispatchGroup(): void {
  const count = batch.length;
  for (const end = Math.min(dispatched + GROUP, count); dispatched < end; ) {
    const entry = batch.entries[dispatched];
    const ready = batch.ready[dispatched++];
    // Serving an earlier source may have closed this one.
    if (!entry?.live) continue;
    if (tracing) trace('wake %s: %s', entry.pollable, Ready.format(ready));
    renew(count);
    entry.token.dispatch(ready);
  }
  // For the continuations of what was just resolved.
  renew(1);
  if (dispatched < count) void Promise.resolve().then(dispatchGroup);
  else {
    batch.clear();
    dispatched = 0;
  }
}

/** One source that something is waiting for. */
export interface WaitingSource {
  /** Its descriptor, if it has one. */
  readonly fd: number | undefined;
  /** How many reads are pending, counting iterators and subscriptions. */
  readonly reads: number;
  readonly writes: number;
  /** How many wait only for readiness. */
  readonly polls: number;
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
    const entries = [...(instance?.entries() ?? [])];
    const waiting = entries.flatMap(({ pollable, token }) => {
      const counts = { read: 0, write: 0, poll: 0 };
      for (const lane of token.lanes()) counts[lane.name] += [...lane.waiters()].length;
      const { read: reads, write: writes, poll: polls } = counts;
      if (reads + writes + polls === 0) return [];
      return {
        fd: pollable.fd < 0 ? undefined : pollable.fd,
        reads,
        writes,
        polls,
        ready: token.ready,
        ref: token.refed,
      };
    });
    return { sources: entries.length, waiting };
  },
});
