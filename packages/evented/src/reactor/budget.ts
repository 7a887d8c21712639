// Awaiting a promise that is already resolved never leaves the microtask queue, so a source that is
// always ready would starve the event loop. Every operation that completes at once spends from this
// budget, and once it is gone they wait for the loop's next turn.
//
// The budget is a slice of time and not a count, so that it also bounds a consumer that is slow for each value.
import { now } from '@edgewise/core/internal';

const SLICE_MS = 1;
// Reading the clock costs more than a quick operation, so it is read only after a run of them, called a stride. The
// stride doubles while operations prove quick.
const SHORTEST_STRIDE = 32;
const LONGEST_STRIDE = 512;

/** How many more operations may complete before the clock is read again. */
let operations = SHORTEST_STRIDE;
let stride = SHORTEST_STRIDE;
let slice = SLICE_MS;
/** When the clock was first read in this slice, or 0. */
let began = 0;
let lastRead = 0;
let refusals = 0;

/** Whether one more operation may complete without yielding. */
export function spend(): boolean {
  return operations-- > 0 || extend();
}

/** A number that changes whenever `spend` refuses. */
export function timesSpent(): number {
  return refusals;
}

/**
 * Starts a new slice, which is one of `shares` equal parts of the time for this turn of the event loop. Call it only
 * from a callback of the event loop, or a busy source could renew its own budget for ever.
 */
export function renew(shares: number): void {
  operations = stride = SHORTEST_STRIDE;
  slice = SLICE_MS / shares;
  began = 0;
}

/** Spends the rest of the slice, so that the event loop turns before more is done. */
export function exhaust(): void {
  operations = slice = 0;
}

/** Reads the clock, and allows another stride of operations if the slice has time left. */
function extend(): boolean {
  const time = now();
  if (began === 0) began = time;
  else if (time - lastRead < slice / 16) stride = Math.min(2 * stride, LONGEST_STRIDE);
  lastRead = time;
  operations = time - began < slice ? stride : 0;
  if (operations === 0) refusals++;
  return operations > 0;
}
