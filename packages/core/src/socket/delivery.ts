// How far a socket's peer has got with what was written.
//
// Linux reports room in a TCP socket only when a third of its send buffer is free, which takes a slow reader
// minutes. So "no write has finished" does not mean that the peer has stalled. The kernel's count of undelivered
// bytes tells, but no event reports a change in it, so whoever needs it asks on a timer.

import { native } from '../platform/native.js';

/**
 * How much of what was written is yet to be acknowledged or, on a Unix socket of Linux, to be read. It is 0 on a
 * system that cannot tell, and for a descriptor that is not a socket.
 */
export function undeliveredOn(fd: number): number {
  return Math.max(0, native.undelivered(fd));
}
