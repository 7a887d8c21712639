// A channel must not end while a handle is on its way to a worker, and Node does not say when a value is
// posted. But cloning runs getters, so a handle's `ticket` is one: each copy is plain data with a ticket of
// its own, which counts as a sender until that copy is opened.
import { isMainThread, type Worker } from 'node:worker_threads';
import { native } from '../native.js';

declare const valueType: unique symbol;

/** Names a channel in any thread of this process. Each copy keeps the channel open until it is opened. */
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
const abroad = new Map<Ticket, Set<Worker>>();
let sweepAt = 64;
let recording: Ticket[] | undefined;

export function createHandle<T>(key: string): SenderHandle<T> {
  return Object.freeze({
    channel: key,
    get ticket() {
      const ticket = { key, number: native.ticketIssue(key) };
      recording?.push(ticket);
      // Node announces a worker on the tick after its constructor, which may be what is copying.
      if (isMainThread) process.nextTick(() => process.nextTick(follow, ticket));
      return ticket.number;
    },
  });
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
  abroad.delete(ticket);
  native.ticketRevoke(ticket.key, ticket.number);
}

function follow(ticket: Ticket): void {
  if (running.size > 0) abroad.set(ticket, new Set(running));
  if (abroad.size < sweepAt) return;
  for (const each of abroad.keys()) if (!native.ticketPending(each.key, each.number)) abroad.delete(each);
  sweepAt = 2 * abroad.size + 64;
}

// A worker can die before it opens its copy. Only the main thread knows of every thread that a copy can
// have gone to: a worker's may have gone to its parent.
if (isMainThread) {
  process.on('worker', (worker) => {
    running.add(worker);
    worker.once('exit', () => {
      running.delete(worker);
      for (const [ticket, workers] of abroad)
        if (workers.delete(worker) && workers.size === 0) revoke(ticket);
    });
  });
}
