// To libzmq, a peer that has gone is a peer with no room until all that it sent has been read. So a send that is
// refused may wait for ever, and with it the loop that would have read. The only way to find out is to read, into
// the inbox. Reading without end would lift the back-pressure from a peer that floods and never reads, so:
//
// - libzmq serves its peers in turn. Once a whole round brings nothing from a refused peer, its queue is empty, and
//   libzmq has seen whether it has gone.
// - A refused peer is read up to the high-water mark, and further only on a sign that its connection has ended.
// - Each round takes a few messages of the other peers too, so rounds grow rare once those pass the mark.
import { now, throwLater } from '@edgewise/core/internal';
import type { SocketDriver } from '../driver/driver.js';
import { peerOf } from '../libzmq/message.js';
import type { SocketType } from '../libzmq/socket-types.js';
import type { Input, SocketParts } from './input.js';
import type { Settings } from './settings.js';

const SHORTEST_INTERVAL_MS = 50;
const MOST_PER_CHECK = 65_536;
/** A peer's turn can come early once, when libzmq reorders its queues. */
const TURNS_PER_ROUND = 3;
/** A send that is refused for this long is waiting for a peer that has stalled. */
const STALL_MS = 200;
/** For each so many messages of one peer past the mark, the time between rounds doubles. */
const SURPLUS_PER_DOUBLING = 256;

interface Suspect {
  readonly since: number;
  /** Tells whether its connection may have ended. Unknown until one of its messages has been read here. */
  mayHaveEnded: (() => boolean) | undefined;
  /** The connection that is watched. Another can take over the routing id. */
  connection: number | undefined;
}

/** Finds out whether the peers that refuse a socket's sends have gone. */
export class Departures {
  readonly #type: SocketType;
  readonly #driver: SocketDriver;
  readonly #settings: Settings;
  readonly #input: Input;
  /** The peers that have refused a send since the last check, and those that had before it. */
  #refusing = new Map<string, Suspect>();
  #checked = new Map<string, Suspect>();
  #lastCheck = -Infinity;
  /** A round is read at each ring, and at ever longer intervals in case a ring was silenced. */
  #nextRound = 0;
  #interval = SHORTEST_INTERVAL_MS;
  #lastRound = -Infinity;
  /** How many messages the rounds have taken of a peer that was past the mark. */
  #surplus = 0;
  #reading = false;

  constructor({ type, driver, settings }: SocketParts, input: Input) {
    this.#type = type;
    this.#driver = driver;
    this.#settings = settings;
    this.#input = input;
  }

  /** @param onStall Runs if the peer has been refusing for a while. */
  noteRefusal(peer: string, onStall: (() => void) | undefined): void {
    let suspect = this.#refusing.get(peer) ?? this.#checked.get(peer);
    if (suspect === undefined) {
      suspect = { since: now(), mayHaveEnded: undefined, connection: undefined };
      this.#nextRound = 0;
      this.#interval = SHORTEST_INTERVAL_MS;
    }
    this.#refusing.set(peer, suspect);
    if (onStall && now() - suspect.since > STALL_MS) onStall();
  }

  /** @param rang Whether the socket's descriptor has rung since the last call. */
  check(rang: boolean): void {
    if (rang) this.#nextRound = 0;
    if (this.#refusing.size === 0 || this.#reading) return;
    const time = now();
    if (time < this.#lastCheck + SHORTEST_INTERVAL_MS) return;
    this.#lastCheck = time;
    const suspects = this.#refusing;
    this.#checked = suspects;
    this.#refusing = new Map();
    const leaving = new Set([...suspects.keys()].filter((peer) => suspects.get(peer)?.mayHaveEnded?.()));
    if (this.#input.inbox.length <= this.#settings.receiveMark) this.#surplus = 0;
    const rest = SHORTEST_INTERVAL_MS * 2 ** (this.#surplus / SURPLUS_PER_DOUBLING);
    if (leaving.size === 0 && time < Math.max(this.#nextRound, this.#lastRound + rest)) return;
    this.#lastRound = time;
    this.#interval *= rang ? 1 : 2;
    this.#nextRound = time + this.#interval;
    this.#reading = true;
    this.#read(suspects, leaving)
      .catch(throwLater)
      .finally(() => {
        this.#reading = false;
      });
  }

  // Only the zeromq driver makes it wait, for a few microtasks at a time.
  async #read(suspects: Map<string, Suspect>, leaving: Set<string>): Promise<void> {
    const driver = this.#driver;
    const { inbox } = this.#input;
    // With no sign to go by, allow for the queue that an inproc peer has at its own end.
    const allowance = (this.#settings.receiveMark || Infinity) * (driver.prefetch ? 1 : 2);
    const held = new Map<string, number>();
    const turns = new Map<string, number>();
    for (const message of inbox) count(held, peerOf(this.#type, message));
    let peer = '';
    const sink = {
      push: (message: unknown[]) => {
        peer = peerOf(this.#type, message);
        inbox.push(message);
      },
    };

    for (let i = 0; i < MOST_PER_CHECK; i++) {
      if (driver.arriving) await driver.arriving;
      const connection = driver.prefetch?.();
      if (this.#input.fetch(1, sink) === 0) return;
      if (driver.arriving) await driver.arriving;
      const suspect = suspects.get(peer);
      if (suspect && connection !== undefined && connection !== suspect.connection) {
        suspect.connection = connection;
        suspect.mayHaveEnded = driver.watchConnection?.(connection);
        if (suspect.mayHaveEnded?.()) leaving.add(peer);
        else leaving.delete(peer);
      }
      const pastMark = count(held, peer) > allowance;
      if (leaving.has(peer) || (suspect && !pastMark)) turns.clear();
      else if (count(turns, peer) === TURNS_PER_ROUND) {
        if (pastMark) this.#surplus += TURNS_PER_ROUND;
        return;
      }
    }
  }
}

function count(counts: Map<string, number>, key: string): number {
  const next = (counts.get(key) ?? 0) + 1;
  counts.set(key, next);
  return next;
}
