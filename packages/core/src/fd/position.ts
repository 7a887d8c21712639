import { native } from '../platform/native.js';
import type { Fd } from './fd.js';

const halves = new Int32Array(2);

/** Where the next read of a file begins, or undefined for a descriptor that cannot seek. */
export function fileOffset({ fd }: Fd): number | undefined {
  return native.fileOffset(fd, halves) < 0 ? undefined : halves[0] * 2 ** 32 + (halves[1] >>> 0);
}

/** How many bytes a terminal in line mode has ready. Linux does not count the end-of-file key. */
export function typedBytes({ fd }: Fd): number | undefined {
  const count = native.typedBytes(fd);
  return count < 0 ? undefined : count;
}
