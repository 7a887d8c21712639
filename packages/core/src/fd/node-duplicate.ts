import { native } from '../platform/native.js';
import type { Fd } from './fd.js';

/** Only Node itself, and not on Windows, can make a `net.Socket` of a descriptor's number. */
const nodeTakesNumbers = process.platform !== 'win32' && !process.versions.bun && !process.versions.deno;

/**
 * A duplicate for a `net.Socket` of this thread to own, or undefined if none can be had. Unlike `dup()`, it does not
 * count as sharing the socket with another process, so the caller must destroy that `net.Socket` before it closes.
 */
export function duplicateForNode({ fd }: Fd): number | undefined {
  const duplicate = nodeTakesNumbers ? native.dup(fd) : -1;
  if (duplicate < 0) return undefined;
  native.disown(duplicate);
  return duplicate;
}
