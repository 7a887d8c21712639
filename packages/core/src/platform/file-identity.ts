import { native } from './native.js';

// A descriptor there is a socket's handle, which means nothing to `fstat` and has no inode.
const windows = process.platform === 'win32';
// The addon's number.
const REGULAR_FILE = 1;

/** Names the file behind a descriptor, to notice later that its number has been used again. */
export function identify(fd: number): string | undefined {
  if (windows) return native.socketType(fd) < 0 ? undefined : `socket:${fd}`;
  const file = native.identify(fd);
  // The two ends of a pipe share an inode.
  return file === '' ? undefined : `${file}:${native.access(fd)}`;
}

export function isSameFile(a: number, b: number): boolean {
  return windows ? native.sameSocket(a, b) === 1 : identify(a) === identify(b);
}

export function isRegularFile(fd: number): boolean {
  return !windows && native.fileKind(fd) === REGULAR_FILE;
}
