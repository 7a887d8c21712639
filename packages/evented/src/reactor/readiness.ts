import type { IpAddress, Source, UnixAddress, WouldBlock } from '@edgewise/core';
import {
  catchWouldBlock,
  EDGE,
  type Entry,
  Ready,
  type Target,
  throwLater,
  WOULD_BLOCK,
} from '@edgewise/core/internal';
import type { Lane } from './lane.js';
import { LaneGroup } from './lane-group.js';
import { registry, type Watched } from './reactor.js';
import { wouldBlock } from './result.js';
import type { SourceLanes } from './source-lanes.js';

const { READABLE, WRITABLE, ERROR, HUP, READ_CLOSED, WRITE_CLOSED } = Ready;

/** The flags on which a read is worth trying. A pipe whose writer has gone reports only `HUP`. */
const READ_FLAGS = READABLE | READ_CLOSED | HUP | ERROR;
/** The same for a write. A peer's half-close is not among them. */
const WRITE_FLAGS = WRITABLE | WRITE_CLOSED | HUP | ERROR;

/**
 * The lanes of one registered source, and the readiness that has been reported for it. The reactor holds this object,
 * which refers to the user's handle only through the waiters, so an idle handle can be collected.
 */
export class Readiness extends LaneGroup implements SourceLanes, Watched {
  entry: Entry<Watched>;
  extra: Ready = 0;
  #onError: (() => void) | undefined = undefined;
  /** How many times readiness has been reported. Each report is known by this number. */
  #reports = 0;

  constructor(
    source: Source,
    interest: Ready,
    readonly doorbell: boolean,
    private onRing?: (() => void) | undefined,
  ) {
    super();
    this.entry = registry().add(source, { token: this, interest, mode: EDGE });
    if (doorbell) this.mark(READABLE | WRITABLE);
  }

  /** All that has been reported and not since cleared. */
  get ready(): Ready {
    return this.reads.ready | this.writes.ready | this.extra;
  }

  override get peer(): Target | undefined {
    return this.entry.pollable.peer;
  }

  setPeer(peer: IpAddress | UnixAddress | undefined): void {
    this.entry.pollable.peer = peer;
  }

  override get reportsUnasked(): boolean {
    return true;
  }

  mark(ready: Ready): void {
    this.#reports++;
    if (ready & READ_FLAGS) {
      this.reads.ready |= ready & READ_FLAGS;
      this.reads.lastReport = this.#reports;
    }
    if (ready & WRITE_FLAGS) {
      this.writes.ready |= ready & WRITE_FLAGS;
      this.writes.lastReport = this.#reports;
    }
    this.extra |= ready & ~(READ_FLAGS | WRITE_FLAGS);
  }

  /** The number of the latest report that concerns an interest. */
  lastReportFor(interest: Ready): number {
    return interest === READABLE
      ? this.reads.lastReport
      : interest === WRITABLE
        ? this.writes.lastReport
        : this.#reports;
  }

  /** Handles an event. */
  dispatch(ready: Ready): void {
    const flags = this.doorbell ? READABLE | WRITABLE : ready;
    this.mark(flags);
    if (flags & (ERROR | HUP)) this.#onError?.();
    if (this.onRing !== undefined) this.#ring(this.onRing);
    if (this.sideLanes !== undefined) for (const lane of [...this.sideLanes]) lane.serve();
    if (flags & READ_FLAGS) this.reads.serve();
    if (flags & WRITE_FLAGS) this.writes.serve();
  }

  /** Handles readiness that was learned some other way, once the caller's stack has unwound. */
  wake(ready: Ready): void {
    this.mark(ready);
    if (this.sideLanes !== undefined) for (const lane of this.sideLanes) lane.serveSoon();
    if (ready & READ_FLAGS && !this.reads.idle) this.reads.serveSoon();
    if (ready & WRITE_FLAGS && !this.writes.idle) this.writes.serveSoon();
  }

  override refresh(lane: Lane): boolean {
    if (lane.ready !== 0 || this.closed) return false;
    const before = this.ready;
    const ready = this.doorbell ? READABLE | WRITABLE : this.entry.registry.probe(this.entry);
    // Only the caller's lane needs the answer now. The event will still come, and serve the other lanes.
    if (lane === this.reads) lane.ready = ready & READ_FLAGS;
    else if (lane === this.writes) lane.ready = ready & WRITE_FLAGS;
    else if (!this.doorbell && ready & ~before) this.mark(ready & ~before);
    return lane.ready !== 0 || this.ready !== before;
  }

  // Clearing the flag after a would-block loses no wake-up, because a later edge stays queued in the kernel. Readiness
  // that `op` itself reports, by `markReady`, has no such edge, so the flag then stays set.
  tryIo<S, V, T>(
    lane: Lane,
    op: (source: S, value: V) => T | WouldBlock,
    source: S,
    value: V,
  ): T | WouldBlock {
    if (lane.ready === 0) return WOULD_BLOCK;
    const { lastReport } = lane;
    const result = catchWouldBlock(op, source, value);
    if (wouldBlock(result) && lane.lastReport === lastReport) this.drained(lane);
    return result;
  }

  drained(lane: Lane): void {
    lane.ready = 0;
    if (lane === this.reads) this.extra = 0;
    if (this.closed) return;
    this.entry.registry.drained(this.entry, lane === this.reads || this.doorbell ? READABLE : WRITABLE);
  }

  /** Clears a direction that may still be ready. If it is, the selector reports it again. */
  recheck(lane: Lane): void {
    this.drained(lane);
    this.entry.registry.recheck(this.entry);
  }

  watchErrors(listener: () => void): void {
    this.#onError = listener;
    this.entry.registry.watchErrors(this.entry);
  }

  watchOnlyErrors(): void {
    // Every registration is told of errors, and urgent data is the rarest thing to ask for besides.
    this.entry = registry().replace(this.entry, {
      token: this,
      interest: Ready.PRIORITY,
      mode: EDGE,
    });
  }

  closeWrites(): void {
    // A `sendAll` of an async iterable waits in a lane of its own.
    for (const lane of this.lanes()) if (lane.name === 'write') lane.close();
  }

  override close(): void {
    if (this.closed) return;
    this.entry.registry.remove(this.entry);
    // The callback may refer to the handle, which could then never be collected.
    this.onRing = undefined;
    super.close();
  }

  #ring(onRing: () => void): void {
    // The portable selector reports a descriptor again only once it is told that the descriptor was drained. Usually
    // an operation that would block tells it, but a doorbell can ring with no operation pending.
    this.entry.registry.drained(this.entry, READABLE);
    try {
      onRing();
    } catch (error) {
      throwLater(error);
    }
  }
}
