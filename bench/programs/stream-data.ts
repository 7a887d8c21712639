// What the stream contenders share: how they make and check their data.
import { openSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { check, type Meter, RING, say } from './protocol.ts';

export const CHUNK = 64 * 1024;
/** The receiver of datagrams acknowledges each run of this many. */
export const BURST = 64;
export const SIZE = 64;
const PERIOD = 251;

// Byte number n of a bulk stream is n % PERIOD.
const pattern = Buffer.from(Array.from({ length: CHUNK + PERIOD }, (_, i) => i % PERIOD));

export function chunkAt(position: number): Buffer {
  return pattern.subarray(position % PERIOD, (position % PERIOD) + CHUNK);
}

/** About 16 MiB, and a whole number of periods, so that the file can be sent again and again. */
export const FILE_SIZE = PERIOD * CHUNK;

/** Gives the path of a file of bulk data, which is in the kernel's cache and goes when this process does. */
export function bulkFile(): string {
  const path = join(tmpdir(), `edgewise-bench-${process.pid}`);
  const fd = openSync(path, 'wx');
  unlinkSync(path);
  writeFileSync(fd, Buffer.alloc(FILE_SIZE, pattern.subarray(0, PERIOD)));
  return `/proc/self/fd/${fd}`;
}

export function countChunk(meter: Meter, chunk: Buffer): void {
  const last = chunk.length - 1;
  check(chunk[0] === meter.count % PERIOD && chunk[last] === (meter.count + last) % PERIOD, 'content');
  meter.add(chunk.length);
}

export function endOfChunks(meter: Meter): void {
  meter.stop();
  say('total', meter.count);
}

/** Checks and counts a line. Returns false on the last, which holds the count of the others. */
export function countLine(meter: Meter, line: string): boolean {
  if (line.length !== SIZE - 1) {
    check(Number(line) === meter.count, 'count');
    meter.stop();
    return false;
  }
  check(line.charCodeAt(SIZE - 2) === 97 + (meter.count % RING), 'content');
  meter.add(1);
  return true;
}
