// With `copy: false`, libzmq reads a frame from the caller's memory on another thread, after the send has resolved
// and perhaps while the process exits. Holding on to the Buffer keeps that memory in place only if it is an
// ordinary ArrayBuffer:
//
// - Node frees the memory of an addon, which includes the large frames that a socket has received, as soon as the
//   program runs out of work. That is before libzmq has had its linger.
// - The memory of WebAssembly leaves its ArrayBuffer when it grows.
// - A resizable buffer can shrink.
//
// An ordinary buffer could still be transferred, so one that is lent is marked as untransferable.
import { markAsUntransferable } from 'node:worker_threads';

/** Smaller frames are always copied, which costs less than keeping track of a loan. */
const SMALLEST_LENT = 16 * 1024;

const lendable = new WeakMap<ArrayBufferLike, boolean>();

/** Whether libzmq may read a frame in place. If so, the frame's buffer can no longer be transferred. */
export function prepareLoan(frame: Uint8Array): boolean {
  if (frame.length < SMALLEST_LENT) return false;
  const buffer: ArrayBufferLike & { resizable?: boolean } = frame.buffer;
  let safe = lendable.get(buffer);
  if (safe === undefined) {
    safe = !buffer.resizable && isTransferable(buffer);
    lendable.set(buffer, safe);
    if (safe) markAsUntransferable(buffer);
  }
  return safe;
}

/**
 * Only an ordinary buffer can be transferred, and Node has no call that asks. Naming a buffer twice in a transfer
 * list fails before anything is transferred, and Node complains of a duplicate only if it accepted the first
 * mention. Should Node reword that error, every frame would be copied, and test/zmq/lending.test.ts would fail.
 */
function isTransferable(buffer: ArrayBufferLike): boolean {
  try {
    structuredClone(undefined, { transfer: [buffer, buffer] as ArrayBuffer[] });
    return false;
  } catch (error) {
    return String(error).includes('duplicate');
  }
}
