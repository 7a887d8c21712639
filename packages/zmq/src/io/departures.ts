// To libzmq, a peer that has gone is a peer with no room until all that it sent has been read. So a send that is
// refused may wait for ever, and with it the loop that would have read. The only way to find out is to read, into
// the inbox, where `Input` keeps messages until the program asks for them. Reading without end would lift the
// back-pressure from a peer that floods and never reads, so this file reads in rounds:
//
// - libzmq gives one message of each peer in rotation. Once a whole rotation brings nothing from a full peer, that
//   peer's queue is empty, libzmq has seen whether it has gone, and the round ends.
// - A full peer is read up to the mark, which is `receiveHighWaterMark`, and further only on a sign that its
//   connection has ended.
// - Each round takes a few messages of the other peers too, so rounds grow rare once those are past the mark.
import { Backoff, now, throwLater } from '@edgewise/core/internal';
import type { SocketDriver } from '../driver/driver.js';
import { peerOf } from '../libzmq/message.js';
import type { SocketType } from '../libzmq/socket-types.js';
import type { Input, SocketParts } from './input.js';
import type { Settings } from './settings.js';

const SHORTEST_INTERVAL_MS = 50;
const MOST_PER_ROUND = 65_536;
/** A rotation is over when one peer has come up this often. Twice is too few, as libzmq can reorder its queues. */
const VISITS_PER_ROTATION = 3;
/** For each so many messages of one peer past the mark, the least time between rounds doubles. */
const SURPLUS_PER_DOUBLING = 256;
/** A peer is remembered for at least this long after a refusal, which is longer than any wait between retries. */
const REMEMBER_MS = 10_000;

/** A peer that has refused a send. */
interface FullPeer {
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
  /** The peers that have refused a send since the last check. */
  #refusing = new Map<string, FullPeer>();
  /** All that have refused one lately, in two generations. The older is dropped every `REMEMBER_MS`. */
  #recent = new Map<string, FullPeer>();
  #older = new Map<string, FullPeer>();
  #generationBegan = 0;
  #lastCheck = -Infinity;
  #lastRound = -Infinity;
  /**
   * When the next round is due. One follows each signal of `ZMQ_FD`. Any call into libzmq can reset a signal unseen,
   * so further rounds follow at ever longer intervals.
   */
  #nextRound = 0;
  readonly #interval = new Backoff(2 * SHORTEST_INTERVAL_MS, Infinity);
  /** How many messages the rounds have taken of peers that were past the mark. */
  #surplus = 0;
  #reading = false;

  constructor({ type, driver, settings }: SocketParts, input: Input) {
    this.#type = type;
    this.#driver = driver;
    this.#settings = settings;
    this.#input = input;
  }

  noteRefusal(peer: string): void {
    let full = this.#recall(peer);
    if (full === undefined) {
      full = { mayHaveEnded: undefined, connection: undefined };
      this.#startAfresh();
    }
    this.#recent.set(peer, full);
    this.#refusing.set(peer, full);
  }

  /**
   * Reads a round, if a send has been refused and a round is due.
   * @param signalled Whether the socket's descriptor has signalled since the last call.
   */
  check(signalled: boolean): void {
    if (signalled) this.#nextRound = 0;
    if (this.#refusing.size === 0 || this.#reading) return;
    const time = now();
    if (time < this.#lastCheck + SHORTEST_INTERVAL_MS) return;
    this.#lastCheck = time;
    const leaving = new Set<string>();
    for (const [peer, full] of this.#refusing) if (full.mayHaveEnded?.()) leaving.add(peer);
    this.#forgetOldPeers(time);
    this.#refusing = new Map();
    if (this.#input.inbox.length <= this.#settings.receiveMark) {
      this.#surplus = 0;
      this.#startAfresh();
    }
    const rest = SHORTEST_INTERVAL_MS * 2 ** (this.#surplus / SURPLUS_PER_DOUBLING);
    if (leaving.size === 0 && time < Math.max(this.#nextRound, this.#lastRound + rest)) return;
    if (signalled) this.#interval.reset();
    this.#lastRound = time;
    this.#nextRound = time + this.#interval.next();
    this.#reading = true;
    this.#readRound(leaving)
      .catch(throwLater)
      .finally(() => {
        this.#reading = false;
      });
  }

  #startAfresh(): void {
    this.#nextRound = 0;
    this.#interval.reset();
  }

  #recall(peer: string): FullPeer | undefined {
    return this.#recent.get(peer) ?? this.#older.get(peer);
  }

  #forgetOldPeers(time: number): void {
    if (time < this.#generationBegan + REMEMBER_MS) return;
    this.#generationBegan = time;
    this.#older = this.#recent;
    this.#recent = new Map();
  }

  /**
   * Only the zeromq driver makes this wait, for a few microtasks at a time.
   * @param leaving The peers whose connections seem to have ended. They are read to the end.
   */
  async #readRound(leaving: Set<string>): Promise<void> {
    const driver = this.#driver;
    const { inbox } = this.#input;
    // A driver that cannot watch connections reads further, since an inproc peer has a queue at its own end too.
    const allowance = (this.#settings.receiveMark || Infinity) * (driver.prefetch ? 1 : 2);
    const inInbox = new Map<string, number>();
    const visits = new Map<string, number>();
    for (const message of inbox) count(inInbox, peerOf(this.#type, message));
    let peer = '';
    const sink = {
      push: (message: unknown[]) => {
        peer = peerOf(this.#type, message);
        inbox.push(message);
      },
    };

    for (let i = 0; i < MOST_PER_ROUND; i++) {
      if (driver.arriving) await driver.arriving;
      // A reader that was given a message during a wait may have closed the socket.
      if (driver.lost) return;
      const connection = driver.prefetch?.();
      if (this.#input.fetch(1, sink) === 0) return;
      if (driver.arriving) await driver.arriving;
      const full = this.#recall(peer);
      if (full && connection !== undefined && connection !== full.connection) {
        full.connection = connection;
        full.mayHaveEnded = driver.watchConnection?.(connection);
        if (full.mayHaveEnded?.()) leaving.add(peer);
        else leaving.delete(peer);
      }
      const pastMark = count(inInbox, peer) > allowance;
      // A full peer may have more to read, so the rotation is counted from here.
      if (leaving.has(peer) || (full && !pastMark)) visits.clear();
      else if (count(visits, peer) === VISITS_PER_ROTATION) {
        if (pastMark) this.#surplus += VISITS_PER_ROTATION;
        return;
      }
    }
  }
}

/** Adds one to the count of a key, and returns the result. */
function count(counts: Map<string, number>, key: string): number {
  const next = (counts.get(key) ?? 0) + 1;
  counts.set(key, next);
  return next;
}
