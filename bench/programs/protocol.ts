// The protocol that all programs of the benchmark share. c/bench.h is its twin.
//
// A program is given a role, an amount, a port and a time, and reports in lines of words. The sender sends for
// that time. The receiver checks each message, and measures from the end of its warm-up to the last.
import { writeSync } from 'node:fs';

export const RING = 16;
/** How many clients a Router has in the rows on stalled peers. */
export const CROWD = 5000;
export const HOST = '127.0.0.1';
/** For a UDP receiver. The default can overflow with all that the sender has in flight. */
export const RECEIVE_BUFFER = 1024 * 1024;
const END_SIZE = 8;
const DURATION_MS = 1000 * Number(process.argv[5]);
const WARM_UP_MS = 0.3 * DURATION_MS;
const LIFETIME_MS = 120_000;

export function say(...words: (string | number)[]): void {
  writeSync(1, `${words.join(' ')}\n`);
}

export function check(condition: boolean, what: string): void {
  if (!condition) throw new Error(`wrong ${what}`);
}

/** Returns a function that says whether a sender that begins now should go on. */
export function sendingPeriod(): () => boolean {
  const end = performance.now() + DURATION_MS;
  return () => performance.now() < end;
}

/** Message number n is filled with the byte n % RING. */
export function makeRing(size: number, length = RING): Buffer[] {
  return Array.from({ length }, (_, i) => Buffer.alloc(size, i % RING));
}

/** The last message, which holds the count of the others. */
export function endMessage(count: number): Buffer {
  const message = Buffer.alloc(END_SIZE);
  message.writeBigUInt64LE(BigInt(count));
  return message;
}

/** Checks the message that follows `count` others. Returns whether it is the last. */
export function isLast(data: Buffer, size: number, count: number): boolean {
  if (data.length === END_SIZE) {
    check(Number(data.readBigUInt64LE()) === count, 'count');
    return true;
  }
  check(data.length === size && data[0] === count % RING && data[size - 1] === data[0], 'content');
  return false;
}

export class Meter {
  count = 0;
  #countAtStart = 0;
  #first = 0;
  #start = 0;

  get started(): boolean {
    return this.#start !== 0;
  }

  add(amount: number): void {
    this.count += amount;
    if (this.#start !== 0) return;
    const time = performance.now();
    this.#first ||= time;
    if (time - this.#first < WARM_UP_MS) return;
    this.#start = time;
    this.#countAtStart = this.count;
    say('start');
  }

  /** Checks and counts a message. Returns false on the last. */
  message(data: Buffer, size: number): boolean {
    if (isLast(data, size, this.count)) {
      this.stop();
      return false;
    }
    this.add(1);
    return true;
  }

  stop(): void {
    check(this.started, 'duration');
    say('stop', this.count - this.#countAtStart, (performance.now() - this.#start) / 1000);
  }
}

/** Resident memory after a full collection, in bytes. */
export function residentMemory(): number {
  for (let i = 0; i < 3; i++) gc?.();
  return process.memoryUsage.rss();
}

/** Plays the role that the arguments name, then stays until the runner has read its CPU time. */
export async function play(roles: Record<string, (amount: number, port: number) => unknown>): Promise<void> {
  const [role, amount, port] = process.argv.slice(2);
  setTimeout(() => process.exit(1), LIFETIME_MS);
  process.on('SIGUSR2', () => say('memory', residentMemory()));
  await roles[role](Number(amount), Number(port));
}
