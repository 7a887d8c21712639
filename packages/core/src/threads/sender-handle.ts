// A channel must not end while a handle is on its way to a worker, and Node does not say when a value is
// posted. But cloning runs getters, so a handle's `ticket` is one: each copy is plain data with a ticket of
// its own, which counts as a sender until that copy is opened.

import { isMainThread, type Worker } from 'node:worker_threads';
import { native } from '../platform/native.js';
import { nextTick } from '../runtime/clock.js';
import { isCopyingWorkerData } from './worker-data.js';

declare const valueType: unique symbol;

/**
 * Names a channel in any thread of this process. Each copy keeps the channel open until it is opened. A copy in
 * `workerData` also stops counting when that worker exits, even if it died while loading. Any other copy that the main
 * thread made while workers ran stops counting when they have all exited.
 */
export interface SenderHandle<T = unknown> {
  readonly channel: string;
  readonly ticket: number;
  /** Never present. It carries the type of the values. */
  readonly [valueType]?: T;
}

interface Ticket {
  readonly key: string;
  readonly number: number;
}

const running = new Set<Worker>();
/** The tickets that may be unused, each with the workers that it can have gone to. */
const unopened = new Map<Ticket, Set<Worker>>();
/** The tickets in the `workerData` of the worker that the next 'worker' event will announce. */
const inWorkerData: Ticket[] = [];
/** The size of `unopened` at which the tickets that have been used are next removed from it. */
let sweepAt = 64;
/** The tickets that have been issued during the send that `revokingOnFailure` is running. */
let recording: Ticket[] | undefined;
/** The tickets of the worker that `spawnWithHandles` is making. */
let spawning: Ticket[] | undefined;

export function createHandle<T>(key: string): SenderHandle<T> {
  function issue(): number {
    const ticket = { key, number: native.ticketIssue(key) };
    recording?.push(ticket);
    if (spawning) spawning.push(ticket);
    // Node announces a worker in a tick that its constructor queues after copying `workerData`.
    else if (isCopyingWorkerData(issue)) nextTick(() => inWorkerData.push(ticket));
    // Any other copy may go to any worker, and only the main thread hears of them all. It waits two ticks, so that a
    // worker which was made just now has been announced.
    else if (isMainThread) nextTick(() => nextTick(() => follow(ticket, running)));
    return ticket.number;
  }
  const handle = Object.defineProperty({ channel: key }, 'ticket', { get: issue, enumerable: true });
  return Object.freeze(handle as SenderHandle<T>);
}

/** Makes a worker. The handles that are copied meanwhile are for it alone, and cease to count when it exits. */
export function spawnWithHandles(spawn: () => Worker): Worker {
  const issued: Ticket[] = [];
  spawning = issued;
  try {
    const worker = spawn();
    for (const ticket of issued) follow(ticket, new Set([worker]));
    return worker;
  } catch (error) {
    issued.forEach(revoke);
    throw error;
  } finally {
    spawning = undefined;
  }
}

/** Runs a send that may copy handles. If it fails, nobody can open those copies, so they cease to count. */
export function revokingOnFailure(send: () => number): number {
  const outer = recording;
  const issued: Ticket[] = [];
  let result = -1;
  recording = issued;
  try {
    result = send();
    return result;
  } finally {
    recording = outer;
    if (result < 0) issued.forEach(revoke);
  }
}

function revoke(ticket: Ticket): void {
  unopened.delete(ticket);
  native.ticketRevoke(ticket.key, ticket.number);
}

/** Revokes a ticket once all of `workers` have exited, unless it has been used by then. */
function follow(ticket: Ticket, workers: ReadonlySet<Worker>): void {
  if (workers.size > 0) unopened.set(ticket, new Set(workers));
  if (unopened.size < sweepAt) return;
  for (const each of unopened.keys()) if (!native.ticketPending(each.key, each.number)) unopened.delete(each);
  sweepAt = 2 * unopened.size + 64;
}

// A worker can die before it opens its copy.
process.on('worker', (worker) => {
  running.add(worker);
  for (const ticket of inWorkerData.splice(0)) follow(ticket, new Set([worker]));
  worker.once('exit', () => {
    running.delete(worker);
    for (const [ticket, workers] of unopened)
      if (workers.delete(worker) && workers.size === 0) revoke(ticket);
  });
});
