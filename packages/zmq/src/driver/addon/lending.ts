// Sends without copying. The addon holds each Buffer until libzmq is done with it, and hears of that only when asked.
import { markAsUntransferable } from 'node:worker_threads';
import { setTimeout } from '@edgewise/core/internal';
import { native } from './native.js';

const COLLECT_EVERY_MS = 100;

let collecting = false;

/** Like `native.send`, but lends the large frames to libzmq. */
export function lendStaged(socket: number, frames: number): number {
  const buffers = native.loose.map((frame) => frame?.buffer as ArrayBufferLike & { resizable?: boolean });
  // Shrinking a buffer, or transferring it, would take its memory from under libzmq.
  if (buffers.some(({ resizable }) => resizable)) return native.send(socket, frames);
  for (const buffer of buffers) markAsUntransferable(buffer);
  collectLater();
  return native.lend(socket, frames);
}

function collectLater(): void {
  if (collecting) return;
  collecting = true;
  setTimeout(() => {
    collecting = false;
    if (native.collectLoans() > 0) collectLater();
  }, COLLECT_EVERY_MS).unref();
}
