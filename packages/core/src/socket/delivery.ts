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

interface InspectedSocket {
  readonly family: string;
  getOption(level: number, name: number, length: number): Buffer;
}

// Linux's IPPROTO_TCP and TCP_INFO, and the place of `tcpi_bytes_acked` in the answer.
const TCP_INFO = [6, 11] as const;
const BYTES_ACKED = 120;

/**
 * How many bytes the peer has acknowledged in all, or 0 if the system cannot tell. This shows progress where Node
 * refills the kernel's buffer unseen, which leaves the count of undelivered bytes as it was.
 */
export function acknowledgedOn(socket: InspectedSocket): number {
  if (process.platform !== 'linux' || socket.family === 'Unix') return 0;
  try {
    const info = socket.getOption(...TCP_INFO, BYTES_ACKED + 8);
    return info.length < BYTES_ACKED + 8 ? 0 : Number(new BigUint64Array(info.buffer, BYTES_ACKED)[0]);
  } catch {
    // The socket is closed, or its protocol is not TCP.
    return 0;
  }
}
