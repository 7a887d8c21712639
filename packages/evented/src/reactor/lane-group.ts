import { checkTimeout, type Target } from '@edgewise/core/internal';
import { Lane } from './lane.js';
import { countWaiting } from './reactor.js';

const DISPOSE_TIMEOUT_MS = 5000;

/** What `statsOf` gives. */
export interface HandleStats {
  /** Bytes for a `ByteStream` and its views, which are the plain bytes under TLS. Values for everything else. */
  readonly unit: 'bytes' | 'values';
  /** How much has been taken from the source. What was given back and read again counts once. */
  readonly received: number;
  /** How much the source has taken: the kernel, for a socket, or libzmq. */
  readonly sent: number;
  /** How much of the pending sends the source has yet to take. */
  readonly queued: number;
}

/** The running totals of one handle. Whatever reads from its source or writes to it adds to them. */
export interface Counts {
  unit: HandleStats['unit'];
  received: number;
  sent: number;
}

/** Adds or removes a lane. An empty set is left undefined, since most groups never have any. */
function toggled(lanes: Set<Lane> | undefined, lane: Lane, present: boolean): Set<Lane> | undefined {
  if (present) return (lanes ?? new Set()).add(lane);
  lanes?.delete(lane);
  return lanes?.size ? lanes : undefined;
}

/** Anything can be thrown, but only an object can be the key of a WeakMap. All other values share one key. */
function keyOf(error: unknown): object {
  return Object(error) === error ? (error as object) : keyOf;
}

/**
 * The lanes of one handle. It closes them together, keeps the process alive while any has a waiter, and has the
 * handle's counts. `Readiness` extends it for a source that has events. A plain `LaneGroup` is for a wait that no
 * event ends, such as `serve`'s for its handlers, and whoever made it must call `serve` on its lanes.
 */
export class LaneGroup implements Counts {
  unit: Counts['unit'] = 'values';
  received = 0;
  sent = 0;
  readonly reads: Lane = new Lane(this, 'read');
  readonly writes: Lane = new Lane(this, 'write');
  closed = false;
  /** The lanes other than `reads` and `writes` that are in use. Their waiters hold up no read or write. */
  protected sideLanes: Set<Lane> | undefined = undefined;
  /** The lanes in use that are not `servedOnEvents`. */
  #unserved: Set<Lane> | undefined = undefined;
  /** It holds the errors weakly, since an error can refer to the handle, which could then never be collected. */
  #failedSends: WeakMap<object, number> | undefined = undefined;
  #waitingLanes = 0;
  #refed = true;
  #disposeTimeout = DISPOSE_TIMEOUT_MS;

  /** Whether an event serves its lanes even when they have no waiter. A standby works only if it does. */
  get reportsUnasked(): boolean {
    return false;
  }

  /** The other end, which the errors of its operations name. */
  get peer(): Target | undefined {
    return undefined;
  }

  get refed(): boolean {
    return this.#refed;
  }

  set refed(refed: boolean) {
    if (refed === this.#refed) return;
    if (this.#waitingLanes > 0) countWaiting(refed ? 1 : -1);
    this.#refed = refed;
    if (this.reportsUnasked) for (const lane of this.lanes()) lane.recall();
  }

  /** The handle's `disposeTimeout`. It is kept here so that all views of one source share it. */
  get disposeTimeout(): number {
    return this.#disposeTimeout;
  }

  set disposeTimeout(timeout: number) {
    this.#disposeTimeout = checkTimeout('disposeTimeout', timeout);
  }

  lanes(): Lane[] {
    return [...(this.sideLanes ?? []), ...(this.#unserved ?? []), this.reads, this.writes];
  }

  stats(): HandleStats {
    let queued = 0;
    for (const lane of this.lanes())
      if (lane.name === 'write') for (const waiter of lane.waiters()) queued += waiter.unsent();
    return { unit: this.unit, received: this.received, sent: this.sent, queued };
  }

  noteFailedSend(error: unknown): void {
    this.#failedSends ??= new WeakMap();
    this.#failedSends.set(keyOf(error), this.sent);
  }

  /** How much had been `sent` when a send of this handle failed with `error`. It is undefined if none did. */
  sentBeforeFailure(error: unknown): number | undefined {
    return this.#failedSends?.get(keyOf(error));
  }

  /**
   * Asks the system whether the source is ready, for a caller that cannot wait for an event which may be on its way.
   * Returns whether the answer showed any new readiness.
   */
  refresh(_lane: Lane): boolean {
    return false;
  }

  /** Hears that a lane has got its first waiter, or lost its last. */
  onWaiting(lane: Lane, waiting: boolean): void {
    this.onUse(lane, waiting);
    this.#waitingLanes += waiting ? 1 : -1;
    // The reactor counts the group once, from its first waiting lane until its last.
    if (this.#refed && this.#waitingLanes === Number(waiting)) countWaiting(waiting ? 1 : -1);
  }

  /** Hears whether a lane has anything to serve: waiters, or a standby. */
  onUse(lane: Lane, used: boolean): void {
    if (lane === this.reads || lane === this.writes) return;
    if (lane.servedOnEvents) this.sideLanes = toggled(this.sideLanes, lane, used);
    else this.#unserved = toggled(this.#unserved, lane, used);
  }

  close(): void {
    this.closed = true;
    for (const lane of this.lanes()) lane.close();
  }
}
