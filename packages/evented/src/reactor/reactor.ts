// Each thread has one reactor. It collects events, hands each to its source, and decides whether the thread stays alive.
import { type Entry, EventBatch, Ready, Registry, trace, tracing } from '@edgewise/core/internal';
import { renew } from './budget.js';
import { beginTurn } from './scheduler.js';

/** What the reactor needs of each source that is registered with it. */
export interface Watched {
  /** Handles an event. */
  dispatch(ready: Ready): void;
  /** Hears that the source has been closed. */
  close(): void;
}

/** How many events are handed out before the code that awaited them may run (rows echo-100 and echo-5000). */
const GROUP = 32;

const batch = new EventBatch<Watched>(1024);
/** How many events of `batch` have been handed out. */
let dispatched = 0;
let instance: Registry<Watched> | undefined;
let waitingSources = 0;

/** The registry is made on first use, so that importing the package opens nothing. */
export function registry(): Registry<Watched> {
  if (instance === undefined) {
    instance = new Registry<Watched>({
      reportsDraining: true,
      onEvents,
      onClosed: (entry) => entry.token.close(),
    });
    instance.listening = true;
  }
  return instance;
}

/** The registered sources. Asking does not make the registry. */
export function registeredEntries(): Entry<Watched>[] {
  return [...(instance?.entries() ?? [])];
}

/** Counts the sources that are waited for and not unref'd. The thread stays alive while there is one. */
export function countWaiting(change: 1 | -1): void {
  // Making the registry can fail, which must leave the count as it was.
  if (waitingSources === (change > 0 ? 0 : 1)) registry().keepAlive(change > 0);
  waitingSources += change;
}

function onEvents(): void {
  beginTurn();
  // After an uncaught exception, Node can run this before the microtasks that finish the last batch. That batch then
  // goes first, and the new events are collected in a later turn of the event loop.
  if (dispatched === batch.length) {
    dispatched = 0;
    registry().collect(batch, 0);
  } else registry().schedule();
  dispatchGroup();
}

// Between two groups, the code that awaited the first group gets to run. That code then answers a socket while the
// socket's state is still in the processor's cache, and the peer need not wait until every other socket has been read.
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
  // The code that awaits the promises which were just resolved runs next, and gets a slice of its own.
  renew(1);
  if (dispatched < count) void Promise.resolve().then(dispatchGroup);
  else {
    batch.clear();
    dispatched = 0;
  }
}
