import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { codeOf, Queue } from '@edgewise/core/internal';
import { Reader } from '../flow/reader.js';
import type { Receiver } from '../flow/receiver.js';
import type { Lane } from '../reactor/lane.js';
import { LaneGroup } from '../reactor/lane-group.js';
import { MemberWaiter } from './select-lanes.js';

// Every select over a receiver shares one reader of it. A value that arrives just as a read is cancelled so goes to the
// next select.
const readers = new WeakMap<Receiver<unknown>, ForeignReader>();

/**
 * A reader of a receiver that has only the public interface. It waits by subscribing, since unsubscribing is
 * the one way to cancel that cannot cross with a value already on its way.
 */
export class ForeignReader extends Reader<unknown> {
  readonly #receiver: Receiver<unknown>;
  readonly #group = new DemandLanes((waiting) => (waiting ? this.#subscribe() : this.#unsubscribe()));
  /** What the subscription has delivered, as functions that each return a value or throw an error. */
  readonly #arrived = new Queue<() => unknown>();
  #subscription: { unsubscribe(): void } | undefined = undefined;
  #completed = false;

  private constructor(receiver: Receiver<unknown>) {
    super();
    this.#receiver = receiver;
  }

  static of(receiver: Receiver<unknown>): ForeignReader {
    const reader = readers.get(receiver) ?? new ForeignReader(receiver);
    readers.set(receiver, reader);
    return reader;
  }

  get lane(): Lane {
    return this.#group.reads;
  }

  protected pull(): unknown | WouldBlock | End {
    if (this.#arrived.length > 0) return this.#arrived.shift()();
    // A receiver gives nothing to `tryReceive` while it has a subscriber, so the subscription has to end first.
    this.#unsubscribe();
    try {
      const value = this.#receiver.tryReceive();
      if (value !== WOULD_BLOCK) return value;
    } catch (error) {
      if (codeOf(error) !== 'EBADF' || !this.#isClosed()) throw error;
      this.#group.close();
      return WOULD_BLOCK;
    }
    if (this.#completed) return END;
    if (this.lane.first !== undefined) this.#subscribe();
    return WOULD_BLOCK;
  }

  #isClosed(): boolean {
    return (this.#receiver as { closed?: unknown }).closed !== false;
  }

  #subscribe(): void {
    if (this.#subscription !== undefined) return;
    this.#group.refed = (this.#receiver as { hasRef?(): boolean }).hasRef?.() ?? true;
    const fail = (error: unknown) =>
      this.#hear(() => {
        throw error;
      });
    try {
      this.#subscription = this.#receiver['@@observable']().subscribe({
        next: (value) => this.#hear(() => value),
        error: fail,
        complete: () => {
          this.#completed = true;
          this.#hear(undefined);
        },
      });
    } catch (error) {
      fail(error);
    }
    if (this.#arrived.length > 0) this.#unsubscribe();
  }

  #unsubscribe(): void {
    const subscription = this.#subscription;
    this.#subscription = undefined;
    subscription?.unsubscribe();
  }

  #hear(outcome: (() => unknown) | undefined): void {
    if (outcome) this.#arrived.push(outcome);
    this.#unsubscribe();
    // The value has left the receiver. It is handed on at once, before another member can satisfy the read.
    const { lane } = this;
    if (lane.first instanceof MemberWaiter) lane.first.hurry();
    if (outcome === undefined || this.#arrived.length > 0) lane.serveSoon();
  }
}

/** Lanes that tell their `ForeignReader` when a read begins to wait and when none waits any longer. */
class DemandLanes extends LaneGroup {
  constructor(readonly onDemand: (waiting: boolean) => void) {
    super();
  }

  override refresh(): boolean {
    return true;
  }

  override onWaiting(lane: Lane, waiting: boolean): void {
    super.onWaiting(lane, waiting);
    this.onDemand(waiting);
  }
}
