import { checkTimeout } from '@edgewise/core/internal';
import { Lane } from './lane.js';
import { countWaiting } from './reactor.js';

const DISPOSE_TIMEOUT_MS = 5000;

/**
 * What lanes belong to: it closes them together, and keeps the process alive while any has a waiter. Used alone,
 * it is for waiting that no event ends, and whoever made it serves its lanes.
 */
export class LaneGroup {
  readonly reads: Lane = new Lane(this, 'read');
  readonly writes: Lane = new Lane(this, 'write');
  closed = false;
  /** The other lanes that are in use. They watch the source without holding up its reads and writes. */
  protected sides: Set<Lane> | undefined = undefined;
  #waitingLanes = 0;
  #refed = true;
  #disposeTimeout = DISPOSE_TIMEOUT_MS;

  /** Whether its lanes are served even when they have no waiter, which a standby depends on. */
  get reportsUnasked(): boolean {
    return false;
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

  /** It is kept here so that all views of one source share it. */
  get disposeTimeout(): number {
    return this.#disposeTimeout;
  }

  set disposeTimeout(timeout: number) {
    this.#disposeTimeout = checkTimeout('disposeTimeout', timeout);
  }

  lanes(): Lane[] {
    return [...(this.sides ?? []), this.reads, this.writes];
  }

  /**
   * Asks the source itself, for a caller that cannot wait for the event that may be on its way. Returns
   * whether that showed anything new.
   */
  refresh(_lane: Lane): boolean {
    return false;
  }

  /** Hears that a lane has got its first waiter, or lost its last. */
  onWaiting(lane: Lane, waiting: boolean): void {
    this.onUse(lane, waiting);
    this.#waitingLanes += waiting ? 1 : -1;
    if (this.#refed && this.#waitingLanes === Number(waiting)) countWaiting(waiting ? 1 : -1);
  }

  /** Hears whether a lane has anything to serve: waiters, or a standby. */
  onUse(lane: Lane, used: boolean): void {
    if (lane === this.reads || lane === this.writes) return;
    this.sides ??= new Set();
    if (used) this.sides.add(lane);
    else if (this.sides.delete(lane) && this.sides.size === 0) this.sides = undefined;
  }

  close(): void {
    this.closed = true;
    for (const lane of this.lanes()) lane.close();
  }
}
