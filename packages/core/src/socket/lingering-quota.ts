// The limit on descriptors is the process's, so the bound on those that linger is shared by all its threads.
//
// A thread can close only its own descriptors. One that has few, while others have used up the quota, would so have to
// drop undelivered data for the sake of their idle connections. It may therefore go past the quota until it has an
// equal share, and the threads that have more than theirs give some up at their next check.

import { native } from '../platform/native.js';

const MOST = 1024;
/** They may take this share of the descriptors that the process is allowed. */
const SHARE_OF_LIMIT = 1 / 4;
// The addon's tallies: of the descriptors that linger, and of the threads that have any.
const DESCRIPTORS = 0;
const THREADS = 1;

/** The ids under which this thread's descriptors are counted. */
const units: number[] = [];
let threadUnit = 0;
let quota: number | undefined;

export function countIn(): void {
  if (units.length === 0) threadUnit = native.tallyRaise(THREADS);
  units.push(native.tallyRaise(DESCRIPTORS));
}

export function countOut(): void {
  native.drop(units.pop() as number);
  if (units.length === 0) native.drop(threadUnit);
}

export function isOverQuota(): boolean {
  return native.tallyRead(DESCRIPTORS) > quotaOfProcess();
}

export function hasMoreThanItsShare(): boolean {
  return units.length > Math.max(1, quotaOfProcess() / native.tallyRead(THREADS));
}

function quotaOfProcess(): number {
  if (quota === undefined) {
    const limit = native.descriptorLimit();
    quota = limit < 0 ? MOST : Math.min(MOST, Math.ceil(limit * SHARE_OF_LIMIT));
  }
  return quota;
}
