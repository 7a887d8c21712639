import { Ready, Registration, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { codedError, isWouldBlock, setImmediate } from '@edgewise/core/internal';
import { renew } from '../reactor/budget.js';
import type { SourceLanes } from '../reactor/source-lanes.js';

const LARGEST_COPY = 64 * 1024;

/** The directions in which `notifyEagerly` has served some source in this turn of the event loop. */
let servedEagerly: Ready = 0;

function endTurn(): void {
  servedEagerly = 0;
}

/**
 * Makes a source for a `ByteStream` of a stream that works by completions, as Node's and the Web's do.
 * It asks for a chunk only when it is read, and has one write in flight at most.
 */
export abstract class AdaptedSource {
  readonly registration = new Registration();
  readonly access: Ready;
  /** Says whether the stream that is built on this source keeps the process alive. */
  protected liveness: { readonly refed: boolean } = { refed: true };
  #lanes: SourceLanes | undefined = undefined;
  /** What a read has left of a chunk. */
  #unread: Uint8Array | undefined = undefined;
  /** How the input ended, once it has. */
  #inputOutcome: { failure?: unknown } | undefined = undefined;
  #writeFailure: unknown = undefined;
  /** Whether a call would have blocked since readiness was last reported. */
  #awaited = false;

  constructor(readable: boolean, writable: boolean) {
    this.access = (readable ? Ready.READABLE : 0) | (writable ? Ready.WRITABLE : 0);
    this.registration.setReadiness(this.access);
  }

  /** The next chunk. Without one it sees to a later call of `notify`, `endInput` or `failInput`. */
  protected abstract takeChunk(): Uint8Array | undefined;
  /** Begins to write some of `data`, and returns how much. */
  protected abstract putSome(data: Uint8Array): number;
  /** Whether a chunk or the end is still on its way. `notify` or `failOutput` follows. */
  protected abstract get busy(): boolean;

  abstract shutdown(): void;

  /** Whether closing without an end could destroy what has been written, as it does in a compressor. */
  get needsEnd(): boolean {
    return true;
  }

  /** Is given the lanes of the stream that is built on this source. */
  attach(lanes: SourceLanes): void {
    this.#lanes = lanes;
    this.followLiveness(lanes);
  }

  /** Makes a connection that lingers after the close keep the process alive if its stream would. */
  followLiveness(liveness: { readonly refed: boolean }): void {
    this.liveness = liveness;
  }

  read(buffer: Uint8Array, offset: number, length: number): number | WouldBlock {
    const chunk = this.takeUnread();
    if (chunk === undefined) return this.#readNothing();
    const count = Math.min(length, chunk.length);
    buffer.set(count < chunk.length ? chunk.subarray(0, count) : chunk, offset);
    if (count < chunk.length) this.#unread = chunk.subarray(count);
    return count;
  }

  write(data: Uint8Array, offset: number, length: number): number | WouldBlock {
    if (this.writing()) return WOULD_BLOCK;
    return this.putSome(length === data.length ? data : data.subarray(offset, offset + length));
  }

  writing(): boolean {
    const { busy } = this;
    if (this.#writeFailure !== undefined) throw this.#writeFailure;
    this.#awaited ||= busy;
    return busy;
  }

  /** What has broken the stream in a direction that it is open for, if anything has. */
  takeError(): unknown {
    const ofWrites = Ready.isWritable(this.access) ? this.#writeFailure : undefined;
    return ofWrites ?? (Ready.isReadable(this.access) ? this.#inputOutcome?.failure : undefined);
  }

  close(): void {
    this.#unread = undefined;
    this.registration.close();
  }

  protected get outputFailed(): boolean {
    return this.#writeFailure !== undefined;
  }

  /** Takes the next bytes, if any have come. They are never empty. */
  protected takeUnread(): Uint8Array | undefined {
    let chunk = this.#unread ?? this.takeChunk();
    this.#unread = undefined;
    while (chunk?.length === 0) chunk = this.takeChunk();
    return chunk;
  }

  /** Says that a call is worth trying again. The reactor makes that call in its next turn. */
  protected readonly notify = (): void => {
    if (this.#awaited) this.#report();
  };

  /**
   * Like `notify`, but the first source to call this in a turn of the event loop is served at once, with a fresh budget.
   * That spares a lone connection a turn for each step (row tls-send). Many connections cost less if the reactor
   * serves them together (row tls-echo).
   */
  protected notifyEagerly(direction: Ready): void {
    if (servedEagerly & direction) {
      this.notify();
      return;
    }
    if (servedEagerly === 0) setImmediate(endTurn);
    servedEagerly |= direction;
    renew(1);
    this.serveNow(direction);
  }

  /** Attempts the waiting reads or writes, as far as the budget allows. */
  protected serveNow(direction: Ready): void {
    const lanes = this.#lanes;
    lanes?.mark(direction);
    (direction === Ready.READABLE ? lanes?.reads : lanes?.writes)?.serve();
  }

  protected endInput(): void {
    this.#inputOutcome ??= {};
    this.notify();
  }

  protected failInput(reason: unknown): void {
    this.#inputOutcome ??= { failure: asFailure(reason) };
    this.#report();
  }

  protected failOutput(reason: unknown): void {
    this.#writeFailure ??= asFailure(reason);
    this.#report();
  }

  #report(): void {
    if (this.registration.closed) return;
    this.#awaited = false;
    this.registration.setReadiness(this.takeError() === undefined ? this.access : this.access | Ready.ERROR);
  }

  #readNothing(): 0 | WouldBlock {
    if (this.#inputOutcome === undefined) {
      this.#awaited = true;
      return WOULD_BLOCK;
    }
    if ('failure' in this.#inputOutcome) throw this.#inputOutcome.failure;
    return 0;
  }
}

/** A copy of the first part of `data`, for a stream that may keep a chunk after it has called the write done. */
export function copySome(data: Uint8Array): Buffer {
  return Buffer.from(data.subarray(0, LARGEST_COPY));
}

// A Web stream can fail with no reason, and a source that throws EAGAIN would be waited for.
function asFailure(reason: unknown): unknown {
  if (reason !== undefined && !isWouldBlock(reason)) return reason;
  return codedError('ERR_STREAM_PREMATURE_CLOSE', `The stream failed: ${reason ?? 'it gave no reason'}`, {
    cause: reason,
  });
}
