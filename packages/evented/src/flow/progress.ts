// `sendAll` rejects without saying how far it got. A producer that must know, as `relay` and `Fanout` must, makes a
// `Progress` record for each batch, and the `Writer` that sends the batch keeps the record up to date.
// "Giving values back" in docs/architecture.md follows one cancelled relay through this file and the others.
import type { Wait } from '@edgewise/core';
import { codeOf, queueMicrotask } from '@edgewise/core/internal';
import type { Sender } from './sender.js';

/** How far the sending of one batch has got. */
export interface Progress {
  /** How many values have gone whole. */
  sent: number;
  /** How many bytes of the next value's frame have gone. Only a stream of bytes sends a part of a value. */
  partial: number;
  /** Whether the next value is used up, because it was refused as invalid or because its frame is torn. */
  spoiled: boolean;
  /** Whether the writer may still send more of the batch. */
  pending: boolean;
  /** Whether the record tells all that became of the batch. That is so when exactly one `Writer` was given it, unchanged. */
  followed: boolean;
}

export function newProgress(): Progress {
  return { sent: 0, partial: 0, spoiled: false, pending: false, followed: false };
}

/**
 * The arrays that `sendBatch` has handed to senders. The record is found by the array's identity, so the array is an
 * ordinary one to a user's sender, and the record still reaches a `Writer` to which that sender passes the array on.
 */
const handedOver = new WeakMap<object, { progress: Progress; original: readonly unknown[] | undefined }>();

/** Calls `sender.sendAll` once. The array is the sender's from then on, to keep or to change. */
export function sendBatch<T>(sender: Sender<T>, values: T[], progress: Progress, wait?: Wait): Promise<void> {
  handedOver.set(values, { progress, original: values.slice() });
  try {
    return Promise.resolve(sender.sendAll(values, wait));
  } catch (error) {
    return Promise.reject(error);
  }
}

/** For a `Writer` that has been given `values`: the record that it is to keep, if there is one. */
export function claimProgress(values: object): Progress | undefined {
  const batch = handedOver.get(values);
  if (batch === undefined) return undefined;
  // The record counts the producer's values in the producer's order. It cannot describe an array that is sent twice,
  // or one that a sender has changed, as by sorting it.
  const { original } = batch;
  batch.progress.followed = original !== undefined && haveSameValues(values as unknown[], original);
  // The copy is dropped here, because V8's minor garbage collections keep all that a WeakMap's values refer to, even
  // once the keys have gone. Row: fanout.
  batch.original = undefined;
  return batch.progress.followed ? batch.progress : undefined;
}

function haveSameValues(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && b.every((value, i) => Object.is(value, a[i]));
}

// After any other failure the value itself may be at fault, and would fail every further attempt too.
const SENDER_GONE = new Set<unknown>(['EBADF', 'EPIPE', 'ECONNRESET', 'ECONNREFUSED', 'ENOTCONN']);

/** Records that sending the next value has thrown `error`. */
export function noteFailure(progress: Progress, error: unknown): void {
  progress.spoiled = !SENDER_GONE.has(codeOf(error));
}

/**
 * Where the part of a batch of `length` values begins that is certain not to be sent: at `offset` bytes into the value
 * at `index`. Whatever is in doubt counts as sent, so that giving the rest back never has a value sent twice.
 */
export function unsentPart(progress: Progress, length: number): { index: number; offset: number } {
  if (!progress.followed || progress.pending) return { index: length, offset: 0 };
  if (progress.spoiled) return { index: Math.min(progress.sent + 1, length), offset: 0 };
  return { index: progress.sent, offset: progress.partial };
}

/**
 * Runs `action` once the writer of a batch that has just been cancelled has stopped. That is at once, unless the
 * cancelling came from a user's code that the writer is running, such as an `op` or an encoder.
 */
export function afterCancelling(progress: Progress | undefined, action: () => void): void {
  if (progress?.pending) queueMicrotask(action);
  else action();
}
