// What a pool and its workers say to each other.
import type { MessagePort } from 'node:worker_threads';
import type { Ready } from '@edgewise/core';
import type { StreamOptions } from '../stream/byte-stream.js';
import type { PackedError } from './packed-error.js';

/** What each worker of a pool runs. */
export interface Program {
  readonly url: string;
  readonly data: unknown;
}

/** A worker's `workerData`. */
export interface Setup {
  readonly url: string;
  /** Holds the data as its one message. A worker whose `workerData` cannot be deserialized hangs. */
  readonly dataPort: MessagePort;
  readonly port: MessagePort;
}

/** Which class of stream a worker makes for an accepted socket, and with what options. */
export interface StreamKind extends StreamOptions {
  readonly unix: boolean;
}

/** The messages that get exactly one reply. A `key` names the `Handover` from which the worker claims a descriptor. */
export type PoolRequest =
  | { readonly kind: 'call'; readonly name: string; readonly payload: unknown[] }
  | {
      readonly kind: 'watch';
      readonly watch: number;
      readonly key: string;
      readonly interest: Ready;
      readonly name: string;
    }
  | { readonly kind: 'unwatch'; readonly watch: number }
  /** Replies with the state, once every handler has finished. */
  | { readonly kind: 'finish' };

export type ToWorker =
  | (PoolRequest & { readonly id: number })
  | { readonly kind: 'connection'; readonly key: string; readonly stream: StreamKind }
  /** From now on, closes each connection whose peer has stalled. */
  | { readonly kind: 'dropStalled' }
  /** Closes the connections, and stops `finish` from waiting. */
  | { readonly kind: 'abandon' };

export type FromWorker =
  | { readonly kind: 'ready'; readonly serves: boolean }
  | { readonly kind: 'result'; readonly id: number; readonly payload: unknown }
  | { readonly kind: 'failure'; readonly id: number; readonly payload: PackedError }
  | { readonly kind: 'report'; readonly payload: PackedError }
  /** How many connections the worker has taken since its last such message, and how many it has open. */
  | { readonly kind: 'load'; readonly taken: number; readonly open: number }
  | { readonly kind: 'unwatched'; readonly watch: number };
