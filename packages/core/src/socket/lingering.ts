// The descriptors of connections that the program has closed, and that are kept open a while longer.
//
// Closing a socket with input unread, or input arriving after the close, resets the connection. TCP then
// drops what it has not delivered, and a peer that gets an error from a write seldom reads the rest. So
// the descriptor stays, and its input is thrown away, until the peer has had its chance.
//
// They are checked on a timer. No event reports that data has been acknowledged, and the usual connection is over
// at the first check, which so costs less than a registration would.

import { ERROR, HUP, READ_CLOSED, READABLE, type Ready } from '../operation/ready.js';
import { EAGAIN, native } from '../platform/native.js';
import { Backoff } from '../runtime/backoff.js';
import { clearTimeout, now, setTimeout } from '../runtime/clock.js';
import { undeliveredOn } from './delivery.js';
import { countIn, countOut, hasMoreThanItsShare, isOverQuota } from './lingering-quota.js';

/** How long the peer may go without taking any of the data. */
const STALL_MS = 15_000;
/** How long the peer has to read the data once its system has all of it. */
const GRACE_MS = 5000;
const LONGEST_MS = 300_000;
/** The most descriptors that one close asks the kernel about, so that closing stays quick. */
const FEW = 8;
const LONGEST_PAUSE_MS = 128;
/** The most reads in one check, so that a peer that floods cannot hold the thread. */
const READS_PER_CHECK = 16;

export interface LingerTerms {
  readonly fd: number;
  readonly unix: boolean;
  /** Whether a read of 0 can be an empty packet. */
  readonly packets: boolean;
  /** Whether the writing side has been shut. */
  readonly shut: boolean;
  /** Whether its input may be thrown away. It may not if another process could be reading it. */
  readonly discard: boolean;
  readonly keepAlive: boolean;
}

const all = new Set<Lingering>();
const pair = new Int32Array(2);
let scratch: Uint8Array | undefined;
let timer: NodeJS.Timeout | undefined;
let timerDue = Infinity;
let onFree: (() => void)[] = [];

/** How much of what was written is yet to be acknowledged or, on a Unix socket of Linux, to be read. */
export function undelivered({ fd, unix, shut }: LingerTerms): number {
  // Linux counts the FIN as a byte. On a system that cannot tell, the peer gets only `GRACE_MS`.
  return Math.max(0, undeliveredOn(fd) - Number(shut && !unix && process.platform === 'linux'));
}

/** Whether nothing undelivered means that the peer has read it all. */
export function seesReads({ unix }: LingerTerms): boolean {
  return unix && process.platform === 'linux';
}

/** The readiness of a socket's reading side. */
export function inputState(fd: number): Ready {
  pair[0] = fd;
  pair[1] = READABLE | READ_CLOSED;
  return native.probe(pair, 1, 0) < 0 ? ERROR : pair[1];
}

/** Throws away what has arrived, if the terms allow. Says whether there was any, or the peer is finished. */
export function discardInput({ fd, packets, discard }: LingerTerms): 'none' | 'some' | 'finished' {
  if (!discard) return inputState(fd) & READABLE ? 'some' : 'none';
  scratch ??= new Uint8Array(64 * 1024);
  for (let reads = 0; reads < READS_PER_CHECK; reads++) {
    const count = native.recv(fd, scratch, 0, scratch.length);
    if (count === EAGAIN) return reads === 0 ? 'none' : 'some';
    if (count < 0 || (count === 0 && (!packets || inputState(fd) & (READ_CLOSED | HUP)))) return 'finished';
  }
  return 'some';
}

class Lingering {
  readonly #began = now();
  /** When the peer last took some of the data. */
  #progressed = this.#began;
  readonly #pauses = new Backoff(1, LONGEST_PAUSE_MS);
  /** Whether the peer has sent anything that the program did not read. */
  #heard: boolean;
  /** How many bytes were undelivered at the last check. */
  left = Infinity;
  /**
   * Whether any were undelivered at the check before that. A peer can send and then take the rest between the two
   * system calls of one check, so only the next check can tell that it is silent.
   */
  #wasDelivering = true;
  /** When to check next. */
  due = this.#began;

  constructor(
    readonly terms: LingerTerms,
    heard: boolean,
  ) {
    this.#heard = heard;
    all.add(this);
    countIn();
  }

  /** A peer that has all the data and sends nothing is no reason to put off the exit. */
  get holdsProcess(): boolean {
    return this.terms.keepAlive && (this.#wasDelivering || this.#heard);
  }

  /** Discards the peer's input, and returns whether the descriptor must stay open. */
  check(time: number): boolean {
    const { terms } = this;
    const input = discardInput(terms);
    if (input === 'finished') return false;
    const left = undelivered(terms);
    this.#wasDelivering = this.left > 0;
    if (left < this.left) this.#progressed = time;
    this.left = left;
    // Once all is delivered, only a TCP peer that has been sent the end is waited for, to read it and close.
    if (left === 0 && (seesReads(terms) || !terms.shut)) return false;
    // A socket that may not be read shows only by its readiness that the peer has gone.
    if (!terms.discard && inputState(terms.fd) & (left === 0 ? ERROR | READ_CLOSED | HUP : ERROR))
      return false;
    this.#heard ||= input === 'some';
    // A peer may have to finish sending before it reads.
    if (input === 'some' && terms.discard) this.#pauses.reset();
    this.due = time + this.#pauses.next();
    return time - this.#progressed < (left > 0 ? STALL_MS : GRACE_MS) && time - this.#began < LONGEST_MS;
  }

  close(): void {
    all.delete(this);
    countOut();
    native.close(this.terms.fd);
  }
}

/**
 * Takes a descriptor that this thread owns, and closes it once the peer has the data, or a bound is reached.
 * @param heard Whether the close found input unread.
 */
export function linger(terms: LingerTerms, heard: boolean): void {
  const lingering = new Lingering(terms, heard);
  if (isOverQuota()) giveOneUp(lingering);
  if (lingering.due + 1 < timerDue) arm(lingering.due + 1, timer?.hasRef() ?? false);
  if (terms.keepAlive) timer?.ref();
}

/** Closes a descriptor that need not linger. If its peer is lingering in this thread, that is closed too. */
export function closeNow(fd: number): void {
  native.close(fd);
  if (all.size > FEW) return;
  for (const each of all) if (!each.check(now())) each.close();
}

/** How many descriptors of this thread are lingering. */
export function countLingering(): number {
  return all.size;
}

/** Resolves once no closed connection keeps the thread alive. A thread that exits by force waits for it first. */
export function lingeringOver(): Promise<void> {
  return new Promise((resolve) => (timer?.hasRef() ? onFree.push(resolve) : resolve()));
}

/** Discards the input of each, because the exit closes them all, and a close with input unread is a reset. */
export function discardAllInput(): void {
  for (const { terms } of all) discardInput(terms);
}

/** Closes the descriptor with least to lose, which is the oldest that has delivered everything. */
function giveOneUp(newcomer?: Lingering): void {
  const chosen = oldestDelivered(newcomer) ?? (hasMoreThanItsShare() ? all.values().next().value : undefined);
  if (chosen === undefined) return;
  discardInput(chosen.terms);
  chosen.close();
}

function oldestDelivered(except: Lingering | undefined): Lingering | undefined {
  let asked = 0;
  for (const each of all) {
    if (each === except) continue;
    if (each.left === 0 || (asked++ < FEW && undelivered(each.terms) === 0)) return each;
  }
  return undefined;
}

function arm(due: number, keepAlive: boolean): void {
  clearTimeout(timer);
  timerDue = due;
  timer = due === Infinity ? undefined : setTimeout(checkAll, Math.max(1, due - now()));
  if (!keepAlive) timer?.unref();
}

function checkAll(): void {
  while (isOverQuota() && hasMoreThanItsShare()) giveOneUp();
  const time = now();
  let due = Infinity;
  let keepAlive = false;
  for (const each of all) {
    if (each.due <= time && !each.check(time)) each.close();
    else {
      due = Math.min(due, each.due);
      keepAlive ||= each.holdsProcess;
    }
  }
  arm(due, keepAlive);
  if (keepAlive) return;
  for (const resolve of onFree) resolve();
  onFree = [];
}
