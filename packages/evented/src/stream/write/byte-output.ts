import { Ready, type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import {
  addAwaiters,
  checkArray,
  checkBytes,
  checkInteger,
  codeOf,
  enterWait,
  isWouldBlock,
  queueMicrotask,
  rangeError,
  systemError,
  toBytes,
} from '@edgewise/core/internal';
import type { Encoder } from '../../codec/codec.js';
import { newProgress, type Progress } from '../../flow/progress.js';
import { Writer } from '../../flow/writer.js';
import type { PollEvented } from '../../poll-evented.js';
import { spend } from '../../reactor/budget.js';
import { wouldBlock } from '../../reactor/result.js';
import { completed } from '../../reactor/scheduler.js';
import type { Task } from '../../reactor/waiter.js';
import type { ByteSource } from '../byte-source.js';
import { Peer } from '../peer.js';
import type { SourceChunks } from '../read/source-chunks.js';
import { type Chunk, coalesce, noteWritten } from './coalesce.js';
import type { ConsoleOrder } from './console-order.js';
import { asIs } from './encoding-sender.js';

export type Bytes = Uint8Array | string;

/** A buffer, or a function that writes some more and keeps its own place. */
type PendingWrite = Uint8Array | (() => number | WouldBlock);

export const BYTE_QUEUE_LIMIT = 64 * 1024 * 1024;
// Roughly what a queued write costs apart from its bytes, so that the limit bounds tiny writes too.
const OVERHEAD = 256;
const IOV_MAX = 1024;

/** The size of values that have not been checked yet. One that is neither text nor bytes counts for nothing. */
function bytesIn(values: readonly unknown[]): number {
  let size = 0;
  for (const value of values)
    if (typeof value === 'string' || ArrayBuffer.isView(value)) size += Buffer.byteLength(value as Bytes);
  return size;
}

/** The writing side of a stream. Its first error, its end and a torn write are all final. */
export class ByteOutput extends Writer<Uint8Array> {
  /** Set on a standard stream that shares its pipe with `console.log`. */
  consoleOrder: ConsoleOrder | undefined = undefined;
  /** Hears the error that a write has met. */
  onFailure: ((error: unknown) => void) | undefined = undefined;
  /** Whether an `end` has resolved. */
  finished = false;
  /** How many bytes had been sent when a copy from another stream last stopped before that stream's end. */
  copyStoppedAt: number | undefined = undefined;
  readonly #stream: { close(): void; delayReset(): void };
  readonly #io: PollEvented<ByteSource>;
  readonly #incoming: SourceChunks;
  /** How many bytes of the write at the head of the queue have gone. */
  #written = 0;
  #failure: unknown = undefined;
  /** Why the writing side was shut, if it was. */
  #shutReason: string | undefined = undefined;
  #ended = false;
  #peer: Peer | undefined = undefined;
  /** The error of the source that has failed the writing side, as opposed to an end or a torn write. */
  #loss: unknown = undefined;
  /** How many bytes had been written or queued when a transfer was last cut short. */
  #cutAt: number | undefined = undefined;
  /** Whether `shut` has closed a pipe to end it. Writes then fail with `EPIPE`, as on a socket, and not with `EBADF`. */
  #hungUp = false;
  /** The failure to write the part that `trySend` had queued. No promise carries it, so `flush` reports it. */
  #unreported: unknown = undefined;

  constructor(
    stream: { close(): void; delayReset(): void },
    io: PollEvented<ByteSource>,
    incoming: SourceChunks,
    access: Ready,
    queueLimit: number,
  ) {
    super(io.state.writes, queueLimit, 'bytes');
    this.#stream = stream;
    this.#io = io;
    this.#incoming = incoming;
    if (!(access & Ready.WRITABLE)) {
      this.#failure = systemError('EBADF', 'write', undefined, 'the stream is not open for writing');
    }
    // A new stream nearly always has room, so its first write need not wait for an event.
    io.state.mark(Ready.WRITABLE);
  }

  write(data: Bytes, wait: Wait | undefined): Promise<void> {
    try {
      if (this.#hungUp) throw this.#refusal();
      if (typeof data === 'string' && wait === undefined && this.#wroteText(data)) return completed();
      return this.send(toBytes('data', data), wait);
    } catch (error) {
      return this.lane.rejected(error, wait);
    }
  }

  async writev(chunks: readonly Bytes[], wait: Wait | undefined): Promise<void> {
    const rest = Array.from(checkArray('chunks', chunks), (chunk) => toBytes('chunks[]', chunk));
    const size = rest.reduce((sum, chunk) => sum + chunk.length, 0);
    const { source } = this.#io;
    const { writev } = source;
    if (writev === undefined) return this.write(Buffer.concat(rest), wait);
    let index = 0;
    const writeSome = () => {
      let count = writev.call(source, rest.slice(index, index + IOV_MAX));
      if (count === WOULD_BLOCK) return count;
      const total = count;
      for (; index < rest.length && count >= rest[index].length; index++) count -= rest[index].length;
      if (count > 0) rest[index] = rest[index].subarray(count);
      return total;
    };
    return this.submit(
      this.task(() => this.#drive(size, writeSome), size),
      Math.max(size, OVERHEAD),
      wait,
    );
  }

  async end(data: Bytes | undefined, wait: Wait | undefined): Promise<void> {
    const bytes = toBytes('data', data ?? '');
    const { state, source } = this.#io;
    let shut = false;
    const attempt = () => {
      if (!shut && (!this.#ended || bytes.length > 0)) {
        if (this.push(bytes) === WOULD_BLOCK) return WOULD_BLOCK;
        this.#ended = shut = true;
        this.shut('the stream has been ended');
      }
      // A source whose writes complete later may have more to write as it ends, as gzip and TLS do.
      this.finished ||= !source.shutdown || !source.writing?.();
      if (this.finished) return undefined;
      state.drained(this.lane);
      return WOULD_BLOCK;
    };
    const unsent = (first: boolean) => (shut ? 0 : bytes.length - (first ? this.#written : 0));
    return this.submit({ ...this.task(attempt, bytes.length), unsent }, bytes.length, wait);
  }

  /** If only a part fits, the rest is copied and queued: a stream cannot take half a value back. */
  override trySend(data: Uint8Array): boolean {
    if (super.trySend(data)) return true;
    if (!this.lane.idle || this.#written === 0) return false;
    this.send(Buffer.from(data)).catch((error) => {
      const reason = `the rest of a trySend was dropped (${error?.message})`;
      this.#unreported =
        codeOf(error) === 'EBADF'
          ? this.lane.attribute(systemError('EBADF', 'write', undefined, reason))
          : error;
    });
    return true;
  }

  override async flush(wait?: Wait): Promise<void> {
    await super.flush(wait).catch((error) => {
      if (this.#unreported === undefined) throw error;
    });
    if (this.#unreported !== undefined) throw addAwaiters(this.#unreported);
  }

  /** `sendAll` of the values' frames. Small frames are gathered into larger writes. */
  sendAllEncoded<T>(
    values: Iterable<T> | AsyncIterable<T>,
    encode: Encoder<T>,
    wait: Wait | undefined,
  ): Promise<void> {
    return this.sendEach(values, wait, (each, until, progress = newProgress()) => {
      const push = (chunk: Chunk) => this.#pushChunk(chunk, progress);
      // What a codec has not yet encoded has no size, and nor has what an iterator has not yet given.
      const unsent = (refused: { value: Chunk } | undefined) => {
        if (encode === asIs && Array.isArray(each))
          return bytesIn(each.slice(progress.sent)) - progress.partial;
        return refused === undefined ? 0 : refused.value.bytes.length - this.#written;
      };
      return this.pushEach(coalesce(each, encode, progress), push, unsent, until, progress);
    });
  }

  /**
   * Writes bytes that need no encoding and no copy. It returns undefined if the source has taken them all at once, and
   * otherwise the promise of the write, until which they must not change. It spends none of the budget.
   * @param progress Its `partial` counts the bytes that have gone.
   * @param keep For bytes that will change all the same. It gives a copy of them if the write has to wait.
   */
  writeEncoded(bytes: Uint8Array, progress: Progress, keep?: () => Uint8Array): Promise<void> | undefined {
    const first = this.lane.idle;
    try {
      if (first && this.#pushCounting(bytes, progress) === undefined) return undefined;
    } catch (error) {
      return this.lane.rejected(error, undefined);
    }
    const kept = keep?.() ?? bytes;
    const task = this.task(() => this.#pushCounting(kept, progress), bytes.length);
    return this.enqueue(task, this.weigh(bytes), undefined, first);
  }

  /** How many bytes the source has taken. */
  get bytesSent(): number {
    return this.lane.group.sent;
  }

  get source(): ByteSource {
    return this.#io.source;
  }

  /** Whether it has neither failed nor ended. */
  get open(): boolean {
    return this.#failure === undefined && this.#shutReason === undefined;
  }

  get peer(): Peer {
    if (this.#peer !== undefined) return this.#peer;
    const peer = new Peer(this, this.#io.state);
    const readable = Ready.isReadable(this.source.access ?? Ready.READABLE);
    peer.failure = this.#loss ?? (readable ? this.#incoming.failure : undefined);
    this.#peer = this.#incoming.peer = peer;
    return peer;
  }

  /** Says that the peer has had only a part of what it was due. Closing then resets, unless more is written or ended. */
  markCutShort(): void {
    this.#cutAt = this.bytesSent;
    for (const waiter of this.lane.waiters()) this.#cutAt += waiter.unsent();
  }

  /** The same where the peer is not to blame, so that it gets what was written before it gets the reset. */
  markInputFailed(): void {
    this.markCutShort();
    this.#stream.delayReset();
  }

  /** `markCutShort` behind a `sendAll` that is pending. How many bytes that comes to is known only when it has finished. */
  markCutShortBehindQueue(): void {
    this.markCutShort();
    if (this.lane.idle) return;
    const attempt = () => {
      this.#cutAt = this.bytesSent;
    };
    this.lane.run({ attempt }, undefined).catch(() => {});
  }

  /** Whether an ordinary close would make a part look like the whole. */
  get cutShort(): boolean {
    if (this.#cutAt === undefined || this.finished) return false;
    return this.bytesSent <= this.#cutAt || this.lane.first !== undefined;
  }

  /** Whether a write is under way or waiting for room, so that closing now would drop bytes that the peer is due. */
  get midway(): boolean {
    if (this.#written > 0) return true;
    return this.lane.first !== undefined && [...this.lane.waiters()].some((waiter) => waiter.unsent() > 0);
  }

  /** Whether a copy, a `relay` or a `sendAll` of an async iterable is still running. Each waits in a lane of its own. */
  get beingFed(): boolean {
    return this.lane.group.lanes().some((lane) => lane.name === 'write' && lane !== this.lane);
  }

  /** Whether nothing is pending, and no failure is waiting to be reported, so that a flush has nothing to do. */
  get flushed(): boolean {
    return this.lane.idle && this.#unreported === undefined;
  }

  /** Hears that the connection is lost, from whatever call the source told. Later writes reject with the error. */
  noteLoss(error: unknown): void {
    this.#incoming.noteError(error);
    this.#incoming.guard?.waive();
    this.#loss ??= error;
    if (this.open) this.#failure = error;
    this.#peer?.noteFailure(error);
  }

  /** Writes what fits, for a caller that is first in the lane and keeps the rest. Returns whether all has gone. */
  offer(data: Uint8Array): boolean {
    const done = this.#drive(data.length, data) !== WOULD_BLOCK;
    this.#written = 0;
    return done;
  }

  /** Hears the result of a write that went straight to the source. Returns the count of bytes. */
  noteSent(count: number | WouldBlock): number {
    if (wouldBlock(count)) {
      this.#io.state.drained(this.lane);
      return 0;
    }
    this.lane.group.sent += count;
    this.lane.advance();
    this.#incoming.guard?.wrote(count, true);
    return count;
  }

  /** Hears the error of such a write. An ordinary write will meet it again, unless the connection is lost. */
  noteError(error: unknown): void {
    if (this.#incoming.noteError(error)) this.noteLoss(error);
  }

  /** Ends the writing side now. Later writes reject with `EPIPE` and this reason. */
  shut(reason: string, tellPeer = true): void {
    const { source } = this.#io;
    this.#written = 0;
    this.consoleOrder?.hold(false);
    if (!this.open || this.#io.closed) return;
    this.#shutReason = reason;
    if (source.shutdown) {
      if (!tellPeer) return;
      try {
        source.shutdown('write');
        this.#incoming.guard?.end();
      } catch (error) {
        // The peer has gone, which the next read reports.
        if (codeOf(error) !== 'ENOTCONN') throw error;
      }
    } else if (source.access === Ready.WRITABLE) {
      // Only closing tells the reader of a pipe of the end. That waits a microtask, or it would reject the running call.
      queueMicrotask(() => this.#hangUp());
    }
  }

  /** Ends the writing side after a part of `what`, so that nothing follows a torn frame. */
  tear(what: string): void {
    this.markCutShort();
    // `shutdown` acts on the socket, for every process that has it.
    const shared = this.source.shared || this.#incoming.guard?.shared;
    this.shut(`${what} was cut off midway, so the stream was shut for writing`, !shared);
  }

  /** Rejects pending and later operations with `EBADF`, and leaves the source open. */
  close(): void {
    this.#hungUp = false;
    this.consoleOrder?.hold(false);
    this.#io.state.closeWrites();
  }

  protected override submit(task: Task<void>, weight: number, wait: Wait | undefined): Promise<void> {
    if (!this.#hungUp) return super.submit(task, weight, wait);
    return new Promise((resolve) => {
      enterWait(wait);
      task.attempt();
      resolve();
    });
  }

  protected override closedError(): unknown {
    return this.#hungUp ? this.#refusal() : super.closedError();
  }

  protected push(data: Uint8Array): undefined | WouldBlock {
    // A buffer that was transferred to another thread while it was queued has a length of 0, and must be refused.
    if (data.length === 0 && this.#written === 0) checkBytes('data', data);
    return this.#drive(data.length, data);
  }

  protected override interrupted(): void {
    if (this.#written > 0) this.tear('an earlier write');
  }

  protected override weigh(data: Uint8Array): number {
    return Math.max(data.length, OVERHEAD);
  }

  protected override measure(data: Uint8Array): number {
    return data.length;
  }

  protected override get partlySent(): number {
    return this.#written;
  }

  protected override get minimumWeight(): number {
    return OVERHEAD;
  }

  #pushChunk(chunk: Chunk, progress: Progress): undefined | WouldBlock {
    const before = this.bytesSent;
    let whole = false;
    try {
      whole = this.push(chunk.bytes) === undefined;
      return whole ? undefined : WOULD_BLOCK;
    } finally {
      noteWritten(progress, chunk, this.bytesSent - before, whole);
    }
  }

  #pushCounting(bytes: Uint8Array, progress: Progress): undefined | WouldBlock {
    const before = this.bytesSent;
    try {
      return this.push(bytes);
    } finally {
      progress.partial += this.bytesSent - before;
    }
  }

  /** Tries the source's shortcut for a text, if nothing has to be written before it. */
  #wroteText(text: string): boolean {
    const { source } = this.#io;
    if (source.writeText === undefined || !this.open) return false;
    if (!this.lane.idle || this.lane.ready === 0 || this.consoleOrder?.busy) return false;
    const count = source.writeText(text);
    return count > 0 && this.noteSent(count) > 0;
  }

  /** The error of a write when it is not `open`. An ordinary end does not pay for its stack (row serve-short). */
  #refusal(): unknown {
    return this.#failure ?? systemError('EPIPE', 'write', this.lane.group.peer, this.#shutReason);
  }

  #hangUp(): void {
    if (this.lane.closed) return;
    // None of these can block now: a write fails with the reason, and a flush is done.
    for (const waiter of [...this.lane.waiters()]) waiter.attempt();
    this.#stream.close();
    this.#hungUp = true;
  }

  /** Makes one attempt at a write, and tells the console's ordering and the socket's close guard how it went. */
  #drive(size: number, from: PendingWrite): undefined | WouldBlock {
    if (!this.open) throw this.#refusal();
    const order = this.consoleOrder;
    if (order !== undefined && this.#written === 0 && !order.mayBegin(() => this.lane.serveSoon()))
      return WOULD_BLOCK;
    const result = this.#transfer(size, from);
    // The console is held back while a write is midway. An attempt that wrote nothing leaves that as it is, because
    // it may be for the rest of a chunk that `offer` has begun on.
    if (result === undefined || this.#written > 0) order?.hold(result !== undefined);
    this.#incoming.guard?.wrote(size, result === undefined);
    return result;
  }

  /** Writes until `size` bytes have gone. */
  #transfer(size: number, from: PendingWrite): undefined | WouldBlock {
    const { lane } = this;
    const { state, source } = this.#io;
    try {
      while (this.#written < size) {
        if (lane.ready === 0) return WOULD_BLOCK;
        const left = size - this.#written;
        const count = typeof from === 'function' ? from() : source.write(from, this.#written, left);
        if (wouldBlock(count)) state.drained(lane);
        else {
          this.#written += checkInteger('the result of source.write', count, 1, left);
          state.sent += count;
          lane.advance();
        }
        // A peer that reads as fast as this writes would otherwise hold the thread for all of a large write.
        if (this.#written < size && lane.ready !== 0 && !spend()) return lane.pause();
      }
      if (size < this.#written) throw rangeError('data', 'left alone until its write resolves', 'shrunk');
      if (source.writing?.()) {
        state.drained(lane);
        return WOULD_BLOCK;
      }
    } catch (error) {
      if (isWouldBlock(error)) {
        state.drained(lane);
        return WOULD_BLOCK;
      }
      this.interrupted();
      this.#failure = error;
      this.noteLoss(error);
      this.onFailure?.(error);
      throw error;
    }
    this.#written = 0;
    return undefined;
  }
}
