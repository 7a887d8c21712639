// A Worker notes each number that it gets from `fs.open`, and closes it at its exit unless `fs.close` has
// been given it (`trackUnmanagedFds`). By then the number may be another thread's.
import { closeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { codeOf } from '../errors/errors.js';
import { native } from '../platform/native.js';

/** Whether the Worker may have noted a descriptor. Node cannot be asked, but `fs.open` never gives a socket. */
export function mayBeTracked(fd: number): boolean {
  return !isMainThread && native.socketType(fd) < 0;
}

/** Closes an owned descriptor so that Node forgets its number. */
export function closeTracked(fd: number): void {
  const { emitWarning } = process;
  native.disown(fd);
  // Node warns if it had not noted the number, which is no fault here.
  process.emitWarning = () => {};
  try {
    closeSync(fd);
  } catch (error) {
    // The number is free after any error, except that Deno refuses one that it did not open.
    if (process.versions.deno && codeOf(error) === 'EBADF') native.close(native.own(fd));
  } finally {
    process.emitWarning = emitWarning;
  }
}
