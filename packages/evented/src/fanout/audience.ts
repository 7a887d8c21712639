import { exhaust } from '../reactor/budget.js';
import { Batch, type Item } from './batch.js';

/** How many turns of the event loop a write is given, in the time that the next batch takes to fill. */
const TURNS_PER_WRITE = 8;

/** What an audience needs of an outlet. */
export interface Member<T> {
  /** How many more values it can be given before a send must be held back, or the outlet removed. */
  readonly room: number;
  /** Whether a write of its sender has yet to finish, and the outlet will lose values if that takes long. */
  readonly fallingBehind: boolean;
  /** Queues a batch. It calls no code of the user's. */
  enqueue(batch: Batch<T>): void;
  /** Writes what its sender can take now, and applies its `overflow` to what is left. */
  serve(): void;
}

/**
 * Outlets that are due exactly the same values. A value is gathered once for all of them, and they are visited only
 * when a batch is handed out. A broadcast so costs little for each outlet, and a stalled outlet next to nothing.
 * Rows: broadcast-1000 and broadcast-stalled.
 */
export class Audience<T> {
  /** Each member, and how many of the gathered values it is not due: it has collected those, or joined after them. */
  readonly #members = new Map<Member<T>, number>();
  #gathered: Item<T>[] = [];
  /** How many values may be gathered before they must be handed out. */
  #limit: number;
  /** Whether a member was falling behind after the last batch. */
  #lagging = false;

  /**
   * @param key What outlets have in common that may share it. Undefined if it is one outlet's own.
   * @param when The `when` of its one outlet.
   * @param conflates Whether its outlets need the topic of each item.
   */
  constructor(
    readonly key: string | undefined,
    readonly when: ((value: T) => boolean) | undefined,
    readonly conflates: boolean,
    readonly batchSize: number,
  ) {
    this.#limit = batchSize;
  }

  get empty(): boolean {
    return this.#members.size === 0;
  }

  join(member: Member<T>): void {
    this.#members.set(member, this.#gathered.length);
    this.#limit = Math.min(this.#limit, this.#gathered.length + member.room);
  }

  leave(member: Member<T>): void {
    this.collect(member);
    this.#members.delete(member);
  }

  /** Hands out the next batch if that is full. Returns false if a `'wait'` outlet has no room for another value. */
  makeRoom(): boolean {
    if (this.#gathered.length < this.#limit) return true;
    // Writes may have finished since the limit was set.
    this.#setLimit();
    // A sender that is written to may itself send, and so fill the next batch.
    while (this.#gathered.length > 0 && this.#gathered.length >= this.#limit) this.serve();
    return this.#gathered.length < this.#limit;
  }

  /** Adds an item to the next batch. Returns whether it is the first. */
  gather(item: Item<T>): boolean {
    // V8 does not inline `push` for an array that begins empty and is then given objects. Row: topics-10.
    const count = this.#gathered.length + 1;
    this.#gathered[count - 1] = item;
    // TLS and Node's streams need a few turns of the event loop for a write, however fast their peer is. Ending the
    // producer's budget gives them those turns. Otherwise a healthy outlet would drop most of a burst.
    if (this.#lagging && count % Math.ceil(this.batchSize / TURNS_PER_WRITE) === 0) exhaust();
    return count === 1;
  }

  /** Gives one member what has been gathered for it, ahead of the others. */
  collect(member: Member<T>): void {
    const from = this.#members.get(member);
    if (from === undefined || from === this.#gathered.length) return;
    this.#members.set(member, this.#gathered.length);
    member.enqueue(new Batch(this.#gathered.slice(from)));
  }

  /** Hands out what has been gathered. Every member has it before any writes, since a sender may call back in. */
  serve(): void {
    if (this.#gathered.length === 0) return;
    const batch = new Batch(this.#gathered);
    this.#gathered = [];
    for (const [member, from] of this.#members) {
      if (from < batch.length) member.enqueue(batch.slice(from));
      if (from > 0) this.#members.set(member, 0);
    }
    this.#lagging = false;
    for (const member of this.#members.keys()) {
      member.serve();
      this.#lagging ||= member.fallingBehind;
    }
    this.#setLimit();
  }

  #setLimit(): void {
    this.#limit = this.batchSize;
    for (const [member, from] of this.#members) this.#limit = Math.min(this.#limit, from + member.room);
  }
}
