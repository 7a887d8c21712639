import type { WouldBlock } from '@edgewise/core';
import { queueMicrotask, WOULD_BLOCK } from '@edgewise/core/internal';
import { Lane } from '../reactor/lane.js';
import { wouldBlock } from '../reactor/result.js';
import type { Task } from '../reactor/waiter.js';
import type { Writes } from './dispose.js';
import { DestinationLane, type HasRoom, RetrySchedule } from './retry-schedule.js';

/** A send that is waiting. Its lane is that of the destination that last refused it. */
type Routed = Task<void> & { lane: Lane };

/**
 * The writes of a source that sends to several destinations. Each destination that has no room gets a lane beside
 * the source's own, in which its sends wait in order and hold up no others. A `RetrySchedule` decides when
 * those lanes are served.
 */
export class Destinations implements Writes {
  readonly #main: Lane;
  readonly #lanes = new Map<string, DestinationLane>();
  readonly #retries: RetrySchedule;
  /** The sends that are waiting, in call order, each with its number. */
  readonly #waiting = new Map<Routed, number>();
  readonly #flushes: Lane;
  #calls = 0;
  /** The lane of the send that is being attempted. */
  #serving: Lane | undefined = undefined;
  /** The destination that has just refused a value. */
  #obstacle: string | undefined = undefined;
  /** The lanes that may have become idle, and are about to be checked. */
  readonly #toPrune = new Set<Lane>();

  constructor(main: Lane, hasRoom: HasRoom | undefined) {
    this.#main = main;
    this.#retries = new RetrySchedule(main, hasRoom);
    this.#flushes = new Lane(main.group, main.name);
  }

  get group(): Lane['group'] {
    return this.#main.group;
  }

  get idle(): boolean {
    return this.#main.idle && this.#waiting.size === 0;
  }

  get progress(): number {
    return this.#main.progress;
  }

  /** Whether no destination has sends waiting, so that values need not be told apart. */
  get clear(): boolean {
    return this.#lanes.size === 0;
  }

  /** Whether a value for this destination would overtake none. */
  isOpen(destination: string): boolean {
    const lane = this.#lanes.get(destination);
    return lane === undefined || lane === this.#serving || lane.idle;
  }

  /** Notes which destination the send in hand has to wait for. */
  refusedBy(destination: string | undefined): void {
    this.#obstacle = destination;
  }

  /** The lane of a destination, by default of the one that has just refused. Undefined if none has. */
  laneOf(destination = this.#obstacle): Lane | undefined {
    if (destination === undefined) return undefined;
    let lane = this.#lanes.get(destination);
    if (lane === undefined) {
      lane = new DestinationLane(this.#main, destination);
      this.#lanes.set(destination, lane);
      this.#retries.add(lane);
      // The caller may not get as far as to queue anything in it.
      this.#pruneSoon(lane);
    }
    return lane;
  }

  /** Makes a task that begins in `lane` follow the destinations that refuse it. It must then be parked. */
  route(task: Task<void>, lane: Lane): Task<void> {
    const routed: Routed = {
      ...task,
      lane,
      attempt: () => this.#attempt(task, routed),
      abandon: (reason, first) => {
        this.#forget(routed);
        task.abandon?.(reason, first);
      },
    };
    this.#waiting.set(routed, this.#calls++);
    return routed;
  }

  /** A task that is done once every send before it is. It waits in a lane of its own, so it holds up no send. */
  flushing(): Task<void> & { lane: Lane } {
    const call = this.#calls;
    const attempt = () => {
      const [oldest = call] = this.#waiting.values();
      return oldest < call ? WOULD_BLOCK : undefined;
    };
    return { lane: this.#flushes, attempt };
  }

  serve(): void {
    for (const lane of this.#all()) lane.serve();
  }

  close(reason?: Error): void {
    for (const lane of this.#all()) lane.close(reason);
  }

  #all(): Lane[] {
    return [this.#main, ...this.#lanes.values(), this.#flushes];
  }

  #attempt(task: Task<void>, routed: Routed): undefined | WouldBlock {
    const outer = this.#serving;
    let blocked = false;
    this.#serving = routed.lane;
    try {
      blocked = wouldBlock(task.attempt());
    } finally {
      this.#serving = outer;
      if (!blocked) this.#forget(routed);
    }
    if (!blocked) return undefined;
    const obstacle = this.laneOf();
    // If no destination refused it, the task stopped because the budget was spent.
    if (obstacle === undefined) return routed.lane.pause();
    if (obstacle !== routed.lane) this.#pruneSoon(routed.lane);
    routed.lane = obstacle;
    return WOULD_BLOCK;
  }

  #forget(routed: Routed): void {
    this.#waiting.delete(routed);
    this.#main.advance();
    this.#pruneSoon(routed.lane);
  }

  // This waits for a microtask, because the lane is still busy with the send that has just ended.
  #pruneSoon(lane: Lane): void {
    if (this.#toPrune.size === 0) queueMicrotask(() => this.#prune());
    this.#toPrune.add(lane);
  }

  #prune(): void {
    for (const lane of this.#toPrune) {
      if (!(lane instanceof DestinationLane) || lane.first !== undefined) continue;
      this.#lanes.delete(lane.destination);
      this.#retries.remove(lane);
    }
    this.#toPrune.clear();
    this.#flushes.serve();
  }
}
