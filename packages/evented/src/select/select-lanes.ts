// How a select waits. Each of its receivers is a member, and each member is in one of three states.
//
// - Due: it may have a value. The due members are read in order, and one that gave a value goes to the back.
// - Standing by: it would block, and nothing else is reading it. It is left alone until its lane is used or gets an
//   event, so a value costs the same however many members are quiet.
// - Queued: it would block, and cannot stand by. While the select waits, the member has a waiter in its lane, behind
//   any other reads. At other times it is due.
//
// Nothing here refers to a member's receiver. A quiet source keeps its standby after the select has been thrown away,
// and that must not keep the other members from being collected.
import { type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { Queue } from '@edgewise/core/internal';
import type { Reader } from '../flow/reader.js';
import type { Lane, Standby } from '../reactor/lane.js';
import { LaneGroup } from '../reactor/lane-group.js';
import { Waiter } from '../reactor/waiter.js';

/** A select's place in the lane of one member. It takes no value, but tells the select when to read the member. */
export class MemberWaiter extends Waiter implements Standby {
  /** Whether it is in the select's queue of members to read. */
  due = false;
  /** Whether it cannot stand by, and so has to wait in the member's lane like any other read. */
  queued = false;
  /** The lane in which the member's last read would have blocked. */
  blockedIn: Lane | undefined = undefined;
  /** Whether it stands by in the lane of a source that keeps the process alive. */
  keepsAlive = false;
  /** Whether the member has ended, closed or failed for good. */
  dropped = false;
  /** Whether the last `read` asked the member, which it does not while an earlier read is waiting. */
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
    this.group.mayBeReady(this);
    return false;
  }

  cancel(): void {
    this.group.mayBeReady(this);
  }

  close(): void {
    this.group.mayBeReady(this);
  }

  /** Makes the select read this member at once and first, because it holds a value that it cannot put back. */
  hurry(): void {
    this.group.hurried(this);
  }

  recall(): void {
    this.group.recalled(this);
  }
}

/** The lanes of the select itself, and the states of its members. */
export class SelectLanes extends LaneGroup {
  readonly #members: Set<MemberWaiter>;
  /** The members that may have something, in the order that they will be read. */
  readonly #due = new Queue<MemberWaiter>();
  readonly #queued = new Set<MemberWaiter>();
  /** The member that has called `hurry`. */
  #urgent: MemberWaiter | undefined = undefined;
  /** How many members have `keepsAlive` set. */
  #keepingAlive = 0;
  /** Whether a read of the select is waiting. */
  #waiting = false;
  #serving = false;
  #anyEnded = false;

  constructor(size: number) {
    super();
    this.refed = false;
    this.#members = new Set(Array.from({ length: size }, (_, index) => new MemberWaiter(this, index)));
    for (const member of this.#members) this.#makeDue(member);
  }

  get ended(): boolean {
    return this.#members.size === 0 && !this.closed;
  }

  get dueCount(): number {
    return this.#due.length + (this.#urgent === undefined ? 0 : 1);
  }

  /** Takes the first member that is due. The caller reads it, and then calls `served`, `wait` or `drop`. */
  nextDue(): MemberWaiter {
    const urgent = this.#urgent;
    if (urgent !== undefined) {
      this.#urgent = undefined;
      return urgent;
    }
    const member = this.#due.shift();
    member.due = false;
    return member;
  }

  /** Puts a member that gave a value or an error behind the others that are due. */
  served(member: MemberWaiter): void {
    if (member.queued) this.#leaveQueue(member);
    this.#makeDue(member);
  }

  /** Leaves a member that would block alone, until `lane` is used or gets an event. */
  wait(member: MemberWaiter, lane: Lane): void {
    if (member.lane === lane) return;
    // The lane changes when a chain of streams moves on to its next source, which may have data already.
    if (member.blockedIn !== undefined && member.blockedIn !== lane) lane.serveSoon();
    this.#leaveQueue(member);
    member.blockedIn = lane;
    if (lane.standBy(member)) this.#setKeepsAlive(member, lane.group.refed);
    else this.#joinQueue(member);
  }

  drop(member: MemberWaiter, closed: boolean): void {
    this.#leaveQueue(member);
    this.#members.delete(member);
    member.dropped = true;
    this.#anyEnded ||= !closed;
    if (this.#members.size > 0 || this.#anyEnded) return;
    // Every member was closed, so the select is too. The read that has found this out may be holding a batch of values
    // that it must still return, so the waiting reads are told later.
    this.closed = true;
    void Promise.resolve().then(() => this.reads.close());
  }

  /** Hears that a member may have something. */
  mayBeReady(member: MemberWaiter): void {
    this.#makeDue(member);
    // Reading waits for a microtask, so that the members which became ready together are all due by then.
    this.#serveSoon();
  }

  hurried(member: MemberWaiter): void {
    const { first } = this.reads;
    this.#urgent = member;
    if (first instanceof MemberWaiter) first.hurry();
    else this.reads.serve(true);
  }

  /** Hears that a member has stopped standing by, because its lane is about to be used. */
  recalled(member: MemberWaiter): void {
    if (this.#waiting) this.#joinQueue(member);
    else this.#makeDue(member);
    this.#setKeepsAlive(member, false);
  }

  override refresh(): boolean {
    for (const member of this.#members) {
      const lane = member.blockedIn;
      if (!lane?.group.refresh(lane)) continue;
      lane.recall();
      this.#makeDue(member);
    }
    return this.#due.length > 0;
  }

  override onWaiting(lane: Lane, waiting: boolean): void {
    super.onWaiting(lane, waiting);
    this.#waiting = waiting;
    // Reading one member can make another due, as when they share a lane.
    if (waiting && this.#due.length > this.#queued.size) this.#serveSoon();
    if (this.#queued.size === 0) return;
    for (const member of this.#queued) {
      if (waiting) this.#joinQueue(member);
      else {
        member.lane?.withdraw(member);
        this.#makeDue(member);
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

  #makeDue(member: MemberWaiter): void {
    if (member.due) return;
    member.due = true;
    this.#due.push(member);
  }

  #joinQueue(member: MemberWaiter): void {
    this.#queued.add(member);
    member.queued = true;
    if (this.#waiting) member.blockedIn?.add(member);
    else this.#makeDue(member);
  }

  #leaveQueue(member: MemberWaiter): void {
    if (!member.queued) return;
    member.queued = false;
    this.#queued.delete(member);
    member.lane?.withdraw(member);
  }

  #setKeepsAlive(member: MemberWaiter, on: boolean): void {
    this.#keepingAlive += Number(on) - Number(member.keepsAlive);
    member.keepsAlive = on;
    this.refed = this.#keepingAlive > 0;
  }
}
