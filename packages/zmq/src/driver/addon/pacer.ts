// A high-water mark counts messages, so a loop that sends large ones would copy a thousand of them before it
// first waited: up to gigabytes of fresh memory, none of it in the cache when it is sent. So while libzmq
// is quickly writing earlier ones out, a send's promise is held back a little. The message itself never is,
// and a slow peer is still left to the high-water mark. The row zmq-send-1m shows the gain.
import { now, setTimeout } from '@edgewise/core/internal';
import { native } from './native.js';

const PAUSE_ABOVE_KIB = 8 * 1024;
const RESUME_AT_KIB = 4 * 1024;
const LONGEST_PAUSE_MS = 20;

/** Whether the last pause ended at its time limit. The peer is then slow, and another pause would only waste time. */
let futile = false;

/** To be called after large frames were sent. Returns a promise if their sender should wait. */
export function pace(): Promise<void> | undefined {
  const inFlight = native.kibInFlight();
  if (inFlight <= RESUME_AT_KIB) futile = false;
  return inFlight <= PAUSE_ABOVE_KIB || futile ? undefined : pause();
}

async function pause(): Promise<void> {
  const deadline = now() + LONGEST_PAUSE_MS;
  do await new Promise((resolve) => setTimeout(resolve, 1));
  while (native.kibInFlight() > RESUME_AT_KIB && now() < deadline);
  futile = native.kibInFlight() > RESUME_AT_KIB;
}
