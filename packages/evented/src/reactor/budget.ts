// Awaiting a promise that is already resolved never leaves the microtask queue, so a source that is
// always ready would starve the event loop. Every operation that completes at once spends from this
// budget, and once it is gone they wait for the loop's next turn.
//
// The budget is time, so that it also bounds a consumer that is slow per value.

const SLICE_MS = 1;
const OPERATIONS_PER_CLOCK_READ = 32;

let operations = OPERATIONS_PER_CLOCK_READ;
let slice = SLICE_MS;
/** 0 until the clock is first read in this slice. */
let deadline = 0;

/** Whether one more operation may complete without yielding. */
export function spend(): boolean {
  return operations-- > 0 || extend();
}

/** Starts a slice, to be one of `shares` in this turn. Only the event loop may call it. */
export function renew(shares: number): void {
  operations = OPERATIONS_PER_CLOCK_READ;
  slice = SLICE_MS / shares;
  deadline = 0;
}

function extend(): boolean {
  const now = performance.now();
  if (deadline === 0) deadline = now + slice;
  operations = now < deadline ? OPERATIONS_PER_CLOCK_READ : 0;
  return operations > 0;
}
