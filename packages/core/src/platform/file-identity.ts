import { native } from './native.js';

// On Windows a descriptor is a socket's handle, which means nothing to `fstat` and has no inode.
const windows = process.platform === 'win32';
// What the addon's `fileKind` returns for a regular file.
const REGULAR_FILE = 1;

/** Names the file behind a descriptor. A different name later shows that the number has been used again. */
export function identify(fd: number): string | undefined {
  if (windows) return native.socketType(fd) < 0 ? undefined : `socket:${fd}`;
  const file = native.identify(fd);
  // The two ends of a pipe share an inode, so the direction is a part of the name.
  return file === '' ? undefined : `${file}:${native.access(fd)}`;
}

export function isSameFile(a: number, b: number): boolean {
  return windows ? native.sameSocket(a, b) === 1 : identify(a) === identify(b);
}

export function isRegularFile(fd: number): boolean {
  return !windows && native.fileKind(fd) === REGULAR_FILE;
}
