// An event does not say which destination has room, so each that is full has to be tried. With a thousand stalled
// destinations, doing that at every event would make the traffic of the healthy ones many times dearer.
//
// So the full destinations are kept in tiers, by how long they have been stalled. After an event every tier is tried
// once, but not until it has rested since its last try for long enough to keep its cost small. A destination never
// waits longer than it has been stalled, and goes back to the first tier when it takes a value.
// The rows zmq-stalled-trip and zmq-stalled-idle measure this.
import { clearTimeout, now, setTimeout, throwLater } from '@edgewise/core/internal';
import { Lane } from '../reactor/lane.js';

export type HasRoom = (destination: string) => boolean;

/** For each tier, the ms of stalling after which a destination joins it. That is also the tier's longest rest. */
const TIER_AGES = [0, 8, 32, 128, 512, 2048];
/** A tier of at most `FEW` destinations does not rest until they have been stalled for `LONG_STALL_MS`. */
const FEW = 4;
const LONG_STALL_MS = 512;
/** A rest is at least this long where the tier's age allows, since each one costs a timer. */
const SHORTEST_REST_MS = 50;
/** How many times longer a tier rests than it takes to try. */
const REST_PER_WORK = 200;

/** The sends that wait for one destination. */
export class DestinationLane extends Lane {
  override servedOnEvents = false;
  /** When the destination last took a value, or else first refused one. */
  stalledSince = now();
  tier: Tier | undefined = undefined;

  constructor(
    main: Lane,
    readonly destination: string,
  ) {
    super(main.group, main.name);
  }
}

interface Tier {
  readonly age: number;
  readonly lanes: Set<DestinationLane>;
  /** Whether there has been an event since its lanes were last tried. */
  due: boolean;
  lastTried: number;
}

/** A lane with no waiters. The reactor serves it at each event, which is how the schedule hears of those. */
class EventListener extends Lane {
  constructor(
    main: Lane,
    override readonly serve: () => void,
  ) {
    super(main.group, main.name);
  }
}

/** Decides when the lanes of full destinations are served. */
export class RetrySchedule {
  readonly #main: Lane;
  readonly #hasRoom: HasRoom | undefined;
  readonly #listener: Lane;
  /** The longest stalled come first, so that a lane that moves up a tier is not tried twice. */
  readonly #tiers: Tier[] = TIER_AGES.toReversed().map((age) => ({
    age,
    lanes: new Set(),
    due: false,
    lastTried: -Infinity,
  }));
  #size = 0;
  /** The ms that it takes to try one lane. */
  #cost = Infinity;
  #timer: NodeJS.Timeout | undefined = undefined;
  #timerDue = Infinity;

  /** @param main The source's own lane for writes. Its `progress` changes whenever a destination takes a value. */
  constructor(main: Lane, hasRoom: HasRoom | undefined) {
    this.#main = main;
    this.#hasRoom = hasRoom;
    this.#listener = new EventListener(main, () => {
      for (const tier of this.#tiers) tier.due = true;
      this.#retryRested();
    });
  }

  add(lane: DestinationLane): void {
    if (this.#size++ === 0) this.#main.group.onUse(this.#listener, true);
    this.#place(lane, lane.stalledSince);
  }

  remove(lane: DestinationLane): void {
    lane.tier?.lanes.delete(lane);
    if (--this.#size > 0) return;
    this.#main.group.onUse(this.#listener, false);
    this.#wakeAt(Infinity);
  }

  #place(lane: DestinationLane, time: number): void {
    const tier = this.#tiers.find(({ age }) => age <= time - lane.stalledSince);
    if (tier === lane.tier) return;
    lane.tier?.lanes.delete(lane);
    tier?.lanes.add(lane);
    lane.tier = tier;
  }

  #retryRested(): void {
    let next = Infinity;
    for (const tier of this.#tiers) {
      if (!tier.due || tier.lanes.size === 0) continue;
      const rested = tier.lastTried + this.#restOf(tier);
      if (rested <= now()) this.#retry(tier);
      else next = Math.min(next, rested);
    }
    if (next < this.#timerDue) this.#wakeAt(next);
  }

  #restOf({ age, lanes }: Tier): number {
    if (lanes.size <= FEW && age < LONG_STALL_MS) return 0;
    return Math.min(age, Math.max(SHORTEST_REST_MS, lanes.size * this.#cost * REST_PER_WORK));
  }

  #retry(tier: Tier): void {
    const lanes = [...tier.lanes];
    const began = now();
    tier.due = false;
    tier.lastTried = began;
    for (const lane of lanes) {
      const { progress } = this.#main;
      // The first send is tried whatever the budget. Otherwise the work would be put off, and escape the clock.
      if (this.#mayHaveRoom(lane)) lane.serve(true);
      if (this.#main.progress !== progress) lane.stalledSince = began;
      this.#place(lane, Math.max(began, lane.stalledSince));
    }
    // A small share of the lanes says little of the rest. The estimate rises slowly, because one measurement may
    // include real sends, or a time in which the thread had no processor.
    if (lanes.length * TIER_AGES.length >= this.#size)
      this.#cost = Math.min((now() - began) / lanes.length, 2 * this.#cost || Infinity);
  }

  #mayHaveRoom({ destination }: DestinationLane): boolean {
    try {
      return this.#hasRoom?.(destination) !== false;
    } catch (error) {
      throwLater(error);
      return true;
    }
  }

  // The waiting sends keep the process alive, so the timer need not.
  #wakeAt(time: number): void {
    clearTimeout(this.#timer);
    this.#timerDue = time;
    if (time === Infinity) return;
    const wake = () => {
      this.#timerDue = Infinity;
      this.#retryRested();
    };
    this.#timer = setTimeout(wake, Math.ceil(time - now()) + 1).unref();
  }
}
