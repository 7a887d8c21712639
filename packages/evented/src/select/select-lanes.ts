// How a select waits. A member that would block is left alone until its lane stirs, so a value costs the same
// however many members are quiet. Nothing here refers to a member itself: a quiet source keeps its watch after
// the select has been thrown away, and that must keep no handle from being collected.
import { type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import type { Reader } from '../flow/reader.js';
import type { Lane, Standby } from '../reactor/lane.js';
import { LaneGroup } from '../reactor/lane-group.js';
import { Waiter } from '../reactor/waiter.js';

/** A select's place in the lane of one member. It takes nothing, but tells the select when its turn has come. */
export class MemberWaiter extends Waiter implements Standby {
  /** Whether it is in the select's queue of members to read. */
  due = false;
  /** The watch behind it in that queue. */
  behind: MemberWaiter | undefined = undefined;
  inLine = false;
  /** The lane that the member last would have blocked in. */
  blockedIn: Lane | undefined = undefined;
  /** Whether it stands by in the lane of a source that keeps the process alive. */
  keepsAlive = false;
  dropped = false;
  /** Whether the last `read` got as far as the member. */
  attempted = false;

  constructor(
    readonly group: SelectLanes,
    readonly index: number,
  ) {
    super(0);
  }

  get home(): undefined {
    return undefined;
  }

  /** The member's next value, unless an earlier reader is waiting for it. */
  read<T>(reader: Reader<T>): T | WouldBlock | End {
    const { lane } = reader;
    this.attempted = true;
    if (!lane.idle) {
      if (lane.first === this && !lane.closed) return reader.next();
      this.attempted = false;
      return WOULD_BLOCK;
    }
    lane.enter();
    try {
      return reader.next();
    } finally {
      lane.leave();
    }
  }

  attempt(): boolean {
    this.group.stirred(this);
    return false;
  }

  cancel(): void {
    this.group.stirred(this);
  }

  close(): void {
    this.group.stirred(this);
  }

  /** Has the member read at once and before any other, since it holds a value that it cannot put back. */
  hurry(): void {
    this.group.hurried(this);
  }

  recall(): void {
    this.group.recalled(this);
  }
}

/** The source that a select's own lane waits for. */
export class SelectLanes extends LaneGroup {
  readonly #watches: Set<MemberWaiter>;
  /** The members that may have something, in the order that they will be read. */
  #firstDue: MemberWaiter | undefined = undefined;
  #lastDue: MemberWaiter | undefined = undefined;
  #dueCount = 0;
  /** The watches that cannot stand by. They wait in their lanes while the select waits, and are due otherwise. */
  readonly #inLine = new Set<MemberWaiter>();
  #urgent: MemberWaiter | undefined = undefined;
  #keepingAlive = 0;
  #waiting = false;
  #serving = false;
  #anyEnded = false;

  constructor(size: number) {
    super();
    this.refed = false;
    this.#watches = new Set(Array.from({ length: size }, (_, index) => new MemberWaiter(this, index)));
    for (const watch of this.#watches) this.#makeDue(watch);
  }

  get ended(): boolean {
    return this.#watches.size === 0 && !this.closed;
  }

  get dueCount(): number {
    return this.#dueCount + (this.#urgent === undefined ? 0 : 1);
  }

  /** Takes the first of the due. The caller follows up with `served`, `wait` or `drop`. */
  nextDue(): MemberWaiter {
    const urgent = this.#urgent;
    if (urgent !== undefined) {
      this.#urgent = undefined;
      return urgent;
    }
    const watch = this.#firstDue as MemberWaiter;
    this.#firstDue = watch.behind;
    this.#dueCount--;
    watch.due = false;
    return watch;
  }

  /** Sends a member that had something to the back of the due. */
  served(watch: MemberWaiter): void {
    if (watch.inLine) this.#leaveLine(watch);
    this.#makeDue(watch);
  }

  /** Leaves a member that would block alone, until its lane stirs. */
  wait(watch: MemberWaiter, lane: Lane): void {
    if (watch.lane === lane) return;
    // A chain has moved on, perhaps to a source that it has not yet tried.
    if (watch.blockedIn !== undefined && watch.blockedIn !== lane) lane.serveSoon();
    this.#leaveLine(watch);
    watch.blockedIn = lane;
    if (lane.standBy(watch)) this.#setKeepsAlive(watch, lane.group.refed);
    else this.#joinLine(watch);
  }

  drop(watch: MemberWaiter, closed: boolean): void {
    this.#leaveLine(watch);
    this.#watches.delete(watch);
    watch.dropped = true;
    this.#anyEnded ||= !closed;
    if (this.#watches.size > 0 || this.#anyEnded) return;
    // The read that has found this out may have values in hand, so the lane's waiters hear of it later.
    this.closed = true;
    void Promise.resolve().then(() => this.reads.close());
  }

  /** Hears that a member may have something. */
  stirred(watch: MemberWaiter): void {
    this.#makeDue(watch);
    // Not at once, so that members which became ready together take turns from the start.
    this.#serveSoon();
  }

  hurried(watch: MemberWaiter): void {
    const { first } = this.reads;
    this.#urgent = watch;
    if (first instanceof MemberWaiter) first.hurry();
    else this.reads.serve(true);
  }

  /** Hears that a watch has stopped standing by, because its lane is about to be used. */
  recalled(watch: MemberWaiter): void {
    if (this.#waiting) this.#joinLine(watch);
    else this.#makeDue(watch);
    this.#setKeepsAlive(watch, false);
  }

  override refresh(): boolean {
    for (const watch of this.#watches) {
      const lane = watch.blockedIn;
      if (!lane?.group.refresh(lane)) continue;
      lane.recall();
      this.#makeDue(watch);
    }
    return this.#dueCount > 0;
  }

  override onWaiting(lane: Lane, waiting: boolean): void {
    super.onWaiting(lane, waiting);
    if (lane !== this.reads) return;
    this.#waiting = waiting;
    // Reading one member can make another due, as when they share a lane.
    if (waiting && this.#dueCount > this.#inLine.size) this.#serveSoon();
    if (this.#inLine.size === 0) return;
    for (const watch of this.#inLine) {
      if (waiting) this.#joinLine(watch);
      else {
        watch.lane?.withdraw(watch);
        this.#makeDue(watch);
      }
    }
  }

  #serveSoon(): void {
    if (this.#serving) return;
    this.#serving = true;
    void Promise.resolve().then(this.#serve);
  }

  readonly #serve = (): void => {
    this.#serving = false;
    this.reads.serve();
  };

  #makeDue(watch: MemberWaiter): void {
    if (watch.due) return;
    watch.due = true;
    watch.behind = undefined;
    if (this.#dueCount++ === 0) this.#firstDue = watch;
    else (this.#lastDue as MemberWaiter).behind = watch;
    this.#lastDue = watch;
  }

  #joinLine(watch: MemberWaiter): void {
    this.#inLine.add(watch);
    watch.inLine = true;
    if (this.#waiting) watch.blockedIn?.add(watch);
    else this.#makeDue(watch);
  }

  #leaveLine(watch: MemberWaiter): void {
    if (!watch.inLine) return;
    watch.inLine = false;
    this.#inLine.delete(watch);
    watch.lane?.withdraw(watch);
  }

  #setKeepsAlive(watch: MemberWaiter, on: boolean): void {
    this.#keepingAlive += Number(on) - Number(watch.keepsAlive);
    watch.keepsAlive = on;
    this.refed = this.#keepingAlive > 0;
  }
}
