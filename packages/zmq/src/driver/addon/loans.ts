// The addon holds each lent Buffer until libzmq is done with it. libzmq says so on its I/O thread, which may not
// call into Node, so the main thread has to ask.
import { setTimeout } from '@edgewise/core/internal';
import { native } from './native.js';

const COLLECT_EVERY_MS = 100;

let collecting = false;

/** Releases lent Buffers from time to time, until libzmq has none. */
export function collectLoansLater(): void {
  if (collecting) return;
  collecting = true;
  setTimeout(() => {
    collecting = false;
    if (native.collectLoans() > 0) collectLoansLater();
  }, COLLECT_EVERY_MS).unref();
}
