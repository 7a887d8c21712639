import { END, type End, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { checkObject, closedError, codeOf, rangeError, typeError } from '@edgewise/core/internal';
import { Reader, readerOf } from '../flow/reader.js';
import type { Receiver } from '../flow/receiver.js';
import type { Taken, UndoLog } from '../flow/undo-log.js';
import type { Lane } from '../reactor/lane.js';
import { isValue } from '../reactor/result.js';
import { ForeignReader } from './foreign-reader.js';
import { type MemberWaiter, SelectLanes } from './select-lanes.js';

/** A value of one of the receivers, and that receiver's name. Comparing `from` narrows `value`. */
export type Selected<Receivers> = {
  [Name in keyof Receivers & (string | number)]-?: {
    from: `${Name}`;
    value: Receivers[Name] extends AsyncIterable<infer T> ? T : never;
  };
}[keyof Receivers & (string | number)];

/**
 * One receiver of the values of several. It takes one value from one receiver for each value that it hands
 * out, so cancelling a read loses nothing, and it can be made for a single read and thrown away.
 *
 * Ready receivers are read in rotation. One that ends or is closed drops out, and the select ends when all have. If all
 * were closed, the select is closed too. A receiver's error fails one read, and a receiver that has failed for good
 * then drops out. It owns and closes nothing.
 *
 * A value costs the same however many receivers there are. The exceptions are a `tryReceive` that finds nothing
 * and a timeout, which ask every receiver, and three kinds of receiver that each wait subscribes to anew: one
 * that was not made by Edgewise, another select, and one that other code is waiting for too.
 *
 * @example
 * for await (const { from, value } of select({ orders, tick: ticks(1000) })) {
 *   if (from === 'orders') handle(value);
 * }
 */
export function select<Receivers extends { [Name in keyof Receivers]: Receiver<unknown> }>(
  receivers: Receivers,
): Receiver<Selected<Receivers>> {
  if (Symbol.asyncIterator in checkObject('receivers', receivers)) {
    throw typeError('receivers', 'an object that names its receivers, such as { orders }', receivers);
  }
  const named = Object.entries<Receiver<unknown>>(receivers);
  if (named.length === 0) throw rangeError('receivers', 'an object with at least one receiver', receivers);
  const members = named.map(([name, receiver]) => ({
    name,
    reader: readerFor(name, receiver),
    failure: undefined,
  }));
  return new Selection(members) as Receiver<unknown> as Receiver<Selected<Receivers>>;
}

function readerFor(name: string, receiver: Receiver<unknown>): Reader<unknown> {
  if (receiver instanceof Reader) return receiver;
  if (typeof receiver?.tryReceive !== 'function' || typeof receiver['@@observable'] !== 'function') {
    throw typeError(`receivers.${name}`, 'a Receiver', receiver);
  }
  return readerOf(receiver) ?? ForeignReader.of(receiver);
}

interface Member {
  readonly name: string;
  readonly reader: Reader<unknown>;
  /** The outcome of its last read, if that was an error. */
  failure: { error: unknown } | undefined;
}

interface Labelled {
  from: string;
  value: unknown;
}

// For each reader, a number that says how recently it gave a select that select's first value. A new select begins with
// the reader that did so longest ago, which keeps selects that are made for a single read fair.
const lastFirst = new WeakMap<Reader<unknown>, number>();
let firsts = 0;

class Selection extends Reader<Labelled> {
  readonly #members: readonly Member[];
  readonly #group: SelectLanes;
  readonly #batchLimit: number;
  /** The member that was read last. */
  #last: Member | undefined = undefined;

  constructor(members: Member[]) {
    super();
    members.sort((a, b) => (lastFirst.get(a.reader) ?? 0) - (lastFirst.get(b.reader) ?? 0));
    this.#members = members;
    this.#group = new SelectLanes(members.length);
    this.#batchLimit = members.reduce((least, { reader }) => Math.min(least, reader.batchLimit), Infinity);
  }

  get lane(): Lane {
    return this.#group.reads;
  }

  override get batchLimit(): number {
    return Math.min(this.#batchLimit, this.#last?.reader.batchLimit ?? Infinity);
  }

  override tryReceive(): Labelled | WouldBlock | End {
    const result = super.tryReceive();
    // A select learns that its last member is closed only by reading, so the check before the read is not enough.
    if (result === WOULD_BLOCK && this.lane.closed) throw closedError(this.lane.name);
    return result;
  }

  // Errors and values go back to their members, since the select may never be read again.
  override postpone(error: unknown): void {
    const member = this.#last as Member;
    member.failure = undefined;
    member.reader.postpone(error);
  }

  override openUndoLog(): UndoLog<Labelled> {
    type Noted = Taken<Labelled> & { inner: Taken<unknown> };
    const undoLogs = new Map(this.#members.map(({ name, reader }) => [name, reader.openUndoLog()]));
    const undoLogOf = ({ from }: Labelled) => undoLogs.get(from) as UndoLog<unknown>;
    return {
      note(value): Noted {
        const inner = undoLogOf(value).note(value.value);
        return { value, size: inner.size, inner };
      },
      // A labelled value is not bytes, so no sender takes only a part of one.
      giveBack(taken) {
        const groups = new Map<UndoLog<unknown>, Taken<unknown>[]>();
        for (const { value, inner } of taken as readonly Noted[]) {
          const undoLog = undoLogOf(value);
          if (!groups.get(undoLog)?.push(inner)) groups.set(undoLog, [inner]);
        }
        for (const [undoLog, group] of groups) undoLog.giveBack(group, 0);
      },
      end() {
        for (const undoLog of undoLogs.values()) undoLog.end();
      },
    };
  }

  protected pull(): Labelled | WouldBlock | End {
    const group = this.#group;
    // The loop is bounded by a count, because a member that would block can be due again at once.
    for (let left = group.dueCount; left > 0 && group.dueCount > 0; left--) {
      const waiter = group.nextDue();
      if (waiter.dropped) continue;
      const member = this.#members[waiter.index];
      let value: unknown;
      try {
        value = waiter.read(member.reader);
      } catch (error) {
        if (this.#failed(member, waiter, error)) throw error;
        continue;
      }
      if (isValue(value)) {
        member.failure = undefined;
        this.#served(member, waiter);
        return this.counted({ from: member.name, value });
      }
      this.#gaveNothing(member, waiter, value === END);
    }
    return group.ended ? END : WOULD_BLOCK;
  }

  /** Returns whether to pass the error on. If it only repeats the last, the member has failed for good, and is dropped. */
  #failed(member: Member, waiter: MemberWaiter, error: unknown): boolean {
    const final = member.failure !== undefined && isFinal(member.failure.error, error);
    member.failure = { error };
    if (final) this.#group.drop(waiter, false);
    else this.#served(member, waiter);
    return !final;
  }

  #gaveNothing(member: Member, waiter: MemberWaiter, ended: boolean): void {
    const { lane } = member.reader;
    if (waiter.attempted) member.failure = undefined;
    if (ended || lane.closed) this.#group.drop(waiter, !ended);
    else this.#group.wait(waiter, lane);
  }

  #served(member: Member, waiter: MemberWaiter): void {
    if (this.#last === undefined) lastFirst.set(member.reader, ++firsts);
    this.#last = member;
    this.#group.served(waiter);
  }
}

/** The errors of a codec that consume nothing, and so come again on every read. */
const LASTING = new Set<unknown>([
  'ERR_FRAME_TRUNCATED',
  'ERR_FRAME_TOO_SHORT',
  'ERR_DECODER_STUCK',
  'ERR_ENCODING_NOT_SUPPORTED',
]);

/** Whether two errors in a row show a receiver that has failed for good, rather than two bad values. */
function isFinal(previous: unknown, error: unknown): boolean {
  if (error === previous) return true;
  const code = codeOf(error);
  if (code === undefined || code !== codeOf(previous)) return false;
  return LASTING.has(code) || 'syscall' in (error as object);
}
