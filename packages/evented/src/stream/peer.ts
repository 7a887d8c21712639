// The two facts about the other end of a stream that its reads and writes do not give.
//
// Has the connection failed? A reset or an expired keep-alive gives one event, also when no operation is waiting,
// and the kernel tells the reason only to the first call that asks.
//
// Is the peer still taking bytes? A write that waits says little, because the kernel reports room only when much of
// its buffer is free. The count of undelivered bytes changes much sooner.
//
// A stream makes its `Peer` on first use, so ordinary reads and writes pay nothing for either fact.
import { Ready, WOULD_BLOCK } from '@edgewise/core';
import {
  clearInterval,
  queueMicrotask,
  setInterval,
  systemError,
  undeliveredOn,
} from '@edgewise/core/internal';
import { Lane } from '../reactor/lane.js';
import type { SourceLanes } from '../reactor/source-lanes.js';
import type { ByteSource } from './byte-source.js';

/** No event says that bytes have been delivered, so the kernel is asked this often. */
const DELIVERY_CHECK_MS = 20;

/** The readiness of a descriptor that may hold an error. On macOS a reset shows only as a hang-up. */
const TROUBLE = process.platform === 'linux' ? Ready.ERROR : Ready.ERROR | Ready.HUP;

/** What a `Peer` needs of the writing side of its stream. */
interface Output {
  readonly source: ByteSource;
  readonly bytesSent: number;
  /** Hears an error that was taken from the source, so that later reads and writes still report it. */
  noteLoss(error: unknown): void;
}

/** The other end of a stream. */
export class Peer {
  /** What has broken the connection, as far as is known. A peer that has only ended its side has not failed. */
  failure: unknown = undefined;
  readonly #output: Output;
  readonly #state: SourceLanes;
  #listeners: Set<(error: unknown) => void> | undefined = undefined;

  constructor(output: Output, state: SourceLanes) {
    this.#output = output;
    this.#state = state;
  }

  /**
   * Calls `listener` once, in a microtask, when the connection fails or if it has. What had arrived can still be
   * read. Listening keeps neither the process nor the stream alive. Returns what takes the listener off.
   */
  onFailure(listener: (error: unknown) => void): () => void {
    const first = this.#listeners === undefined;
    this.#listeners ??= new Set();
    this.#listeners.add(listener);
    if (this.failure !== undefined) this.#tellListeners();
    else if (first && !this.#state.writes.group.closed) {
      this.#state.watchErrors(Peer.#errorListener(new WeakRef(this)));
      this.#output.source.watchPeer?.();
      this.#takeError();
    }
    return () => this.#listeners?.delete(listener);
  }

  /** Hears the error of a read or a write. */
  noteFailure(error: unknown): void {
    if (this.failure !== undefined) return;
    this.failure = error;
    this.#tellListeners();
  }

  /** How many bytes the source has taken and the peer has not. It is 0 if the source cannot tell, or is closed. */
  undelivered(): number {
    const { source } = this.#output;
    if (this.#state.writes.group.closed) return 0;
    return source.undelivered?.() ?? ('fd' in source ? undeliveredOn(source.fd) : 0);
  }

  /** Resolves once the peer has taken all that the source took, the connection has failed or the stream is closed. */
  async delivered(): Promise<void> {
    const lane = new Lane(this.#state.writes.group, 'write');
    const attempt = () => (this.failure === undefined && this.undelivered() > 0 ? WOULD_BLOCK : undefined);
    const timer = setInterval(() => lane.serve(), DELIVERY_CHECK_MS).unref();
    await lane.run({ attempt, closed() {} }, undefined).finally(() => clearInterval(timer));
  }

  /** A number that changes when bytes are written, and when the peer takes some. It costs a system call. */
  progress(): number {
    // A write raises both counts and a delivery lowers one, so neither step can hide the other.
    return 2 * this.#output.bytesSent - this.undelivered() + (this.#output.source.acknowledged?.() ?? 0);
  }

  // The reactor keeps this function, so a strong reference would keep the stream from being collected.
  static #errorListener(peer: WeakRef<Peer>): () => void {
    return () => {
      const alive = peer.deref();
      if (alive) alive.#takeError();
    };
  }

  #takeError(): void {
    const { source } = this.#output;
    const { reads, writes } = this.#state;
    if (this.failure !== undefined || ('fd' in source && ((reads.ready | writes.ready) & TROUBLE) === 0))
      return;
    const error = source.takeError ? source.takeError() : this.#brokenPipe();
    if (error === null || error === undefined) return;
    this.#output.noteLoss(error);
    this.noteFailure(error);
  }

  /** A pipe keeps no error to be taken. One whose reader has gone only reports `ERROR`. */
  #brokenPipe(): Error | undefined {
    const broken = this.#output.source.access === Ready.WRITABLE && Ready.isError(this.#state.writes.ready);
    return broken ? systemError('EPIPE', 'write', undefined, 'the reader has gone') : undefined;
  }

  #tellListeners(): void {
    for (const listener of this.#listeners ?? []) {
      queueMicrotask(() => {
        if (this.#listeners?.delete(listener)) listener(this.failure);
      });
    }
  }
}
