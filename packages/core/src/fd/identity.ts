import { type BigIntStats, fstatSync } from 'node:fs';
import { native } from '../native.js';

function stat(fd: number): BigIntStats | undefined {
  try {
    return fstatSync(fd, { bigint: true });
  } catch {
    return undefined;
  }
}

/** Names the file behind a descriptor, to notice later that its number has been used again. */
export function identify(fd: number): string | undefined {
  const stats = stat(fd);
  // The two ends of a pipe share an inode.
  return stats && `${stats.dev}:${stats.ino}:${native.access(fd)}`;
}

export function isRegularFile(fd: number): boolean {
  return stat(fd)?.isFile() ?? false;
}
