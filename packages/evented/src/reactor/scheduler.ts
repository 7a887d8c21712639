// Work that has run out of budget waits here for the next turn of the event loop.
import { setImmediate } from '@edgewise/core/internal';
import { renew, spend } from './budget.js';

interface Servable {
  serve(): void;
}

const RESOLVED = Promise.resolve();

let deferred = new Set<Servable>();
let scheduled = false;
let nextTurn: Promise<void> | undefined;
let endTurn: (() => void) | undefined;

/** Serves a lane after the event loop has turned. */
export function defer(lane: Servable): void {
  deferred.add(lane);
  schedule();
}

/**
 * The promise to return for work that was done at once. If the budget is spent, it resolves only in the next turn of
 * the event loop, and so does every later one, so that they resolve in order.
 */
export function completed(): Promise<void> {
  if (nextTurn !== undefined) return nextTurn;
  if (spend()) return RESOLVED;
  schedule();
  nextTurn = new Promise((resolve) => {
    endTurn = resolve;
  });
  return nextTurn;
}

/** Notes that the event loop has turned. */
export function beginTurn(): void {
  endTurn?.();
  nextTurn = endTurn = undefined;
}

function schedule(): void {
  if (scheduled) return;
  scheduled = true;
  setImmediate(resume);
}

function resume(): void {
  scheduled = false;
  beginTurn();
  const lanes = deferred;
  if (lanes.size > 0) deferred = new Set();
  for (const lane of lanes) {
    renew(lanes.size);
    lane.serve();
  }
  // The code that awaits the promises which were just resolved runs next, and gets a slice of its own.
  renew(1);
}
