import { END, type End, type WouldBlock } from '@edgewise/core';
import { checkInteger } from '@edgewise/core/internal';
import { Lane } from '../../reactor/lane.js';
import { type Buffered, ByteInput, type Diversion } from './byte-input.js';

/**
 * The input of `take`: a window on another input. It has no buffer of its own, so whatever it has not
 * handed out is still there for the other.
 */
export class LimitedInput extends ByteInput implements Buffered {
  readonly #whole: ByteInput;
  #left: number;
  #closedLane: Lane | undefined = undefined;

  constructor(whole: ByteInput, length: number) {
    super();
    this.#whole = whole;
    this.#left = length;
  }

  get lane(): Lane {
    return this.#closedLane ?? this.#whole.lane;
  }

  get buffered(): Buffered {
    return this;
  }

  get buffer(): Buffer {
    return this.#whole.buffered.buffer;
  }

  get start(): number {
    return this.#whole.buffered.start;
  }

  get end(): number {
    return this.start + this.length;
  }

  get length(): number {
    return Math.min(this.#whole.buffered.length, this.#left);
  }

  get position(): number {
    return this.#whole.buffered.position;
  }

  get ended(): boolean {
    return this.#whole.buffered.ended || this.length === this.#left;
  }

  consume(length: number): void {
    this.#left -= checkInteger('length', length, 0, this.length);
    this.#whole.buffered.consume(length);
  }

  take(length: number): Buffer {
    this.#left -= checkInteger('length', length, 0, this.length);
    return this.#whole.buffered.take(length);
  }

  next(limit = Infinity): Buffer | WouldBlock | End {
    if (this.#left === 0) return END;
    const chunk = this.#whole.next(Math.min(limit, this.#left));
    if (typeof chunk !== 'symbol') this.#left -= chunk.length;
    return chunk;
  }

  pin(): void {
    this.#whole.buffered.pin();
  }

  lend(change: 1 | -1): void {
    this.#whole.buffered.lend(change);
  }

  fill(transient?: boolean): boolean {
    return this.#whole.fill(transient);
  }

  unread(chunks: readonly Buffer[]): void {
    for (const chunk of chunks) this.#left += chunk.length;
    this.#whole.unread(chunks);
  }

  divert(move: Diversion, limit: number): number {
    const count = this.#whole.divert(move, Math.min(limit, this.#left));
    this.#left -= count;
    return count;
  }

  /** Ends the operations on this window and on views of it. They wait among those of the other input. */
  close(): void {
    const shared = this.lane;
    this.#closedLane = new Lane(shared.group, shared.name);
    this.#closedLane.close();
    for (const waiter of [...shared.waiters()]) {
      if (waiter.lane === undefined || waiter.home !== this.#closedLane) continue;
      shared.withdraw(waiter);
      waiter.close(shared.closedError());
    }
    // A `select` waits in the shared lane without naming this window, so it must be tried again to find it closed.
    shared.serveSoon();
  }
}
