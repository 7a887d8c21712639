// libzmq sends a socket's events to a Pair, and its I/O thread blocks if that Pair is full. The Pair therefore has no
// limit, and this file sets one: it empties the Pair whenever events arrive, also while nobody is reading them.

import { Ready, setImmediate } from '@edgewise/core/internal';
import { type Event, type RawEvent, readEvent, repeats, toEvent } from '../../libzmq/event.js';
import { warnOnce } from '../../libzmq/warnings.js';
import type { MonitorDriver, ReadinessSink, SocketDriver } from '../driver.js';
import { native } from './native.js';

/** The most events that wait to be taken. Past it, the oldest are dropped. */
const EVENT_LIMIT = 100_000;
/** How many events are taken from libzmq before the event loop gets a turn. */
const MOST_AT_ONCE = 4096;

export class AddonMonitor implements MonitorDriver {
  readonly fd: number | undefined;
  readonly #pair: SocketDriver;
  /** The events that wait, by their serial numbers, which run from `#first` on. */
  readonly #events = new Map<number, RawEvent>();
  #first = 0;
  /** The newest event, for as long as it waits or the Pair may hold repeats of it from that time. */
  #last: RawEvent | undefined = undefined;
  /** Whether the last `collect` left events in the Pair. */
  #behind = false;
  #readiness: ReadinessSink | undefined = undefined;
  #continuing = false;
  #closed = false;

  /** @param pair Receives the events. */
  constructor(pair: SocketDriver) {
    this.#pair = pair;
    this.fd = pair.fd;
  }

  attach(readiness: ReadinessSink): void {
    this.#readiness = readiness;
  }

  next(): Event | undefined {
    // Before the last event is taken, its repeats in the Pair are merged with it.
    if (this.#events.size <= 1) this.collect();
    const event = this.#events.get(this.#first);
    if (event === undefined) return undefined;
    this.#events.delete(this.#first++);
    return toEvent(event, native.describe);
  }

  collect(): void {
    if (this.#events.size === 0 && !this.#behind) this.#last = undefined;
    this.#behind = false;
    const sink = { push: (frames: Buffer[]) => this.#add(readEvent(frames)) };
    for (let room = MOST_AT_ONCE; room > 0; ) {
      const count = this.#closed ? 0 : this.#pair.receive(sink, room);
      if (count === 0) return;
      room -= count;
    }
    this.#behind = true;
    this.#continueLater();
  }

  close(): void {
    this.#closed = true;
    this.#events.clear();
    this.#pair.close();
  }

  #add(event: RawEvent): void {
    const events = this.#events;
    if (repeats(event, this.#last)) return;
    this.#last = event;
    events.set(this.#first + events.size, event);
    if (events.size <= EVENT_LIMIT) return;
    events.delete(this.#first++);
    warnOnce('EDGEWISE_ZMQ_EVENTS_DROPPED');
  }

  // The descriptor signals again only after a receive has found the Pair empty.
  #continueLater(): void {
    if (this.#continuing) return;
    this.#continuing = true;
    setImmediate(() => {
      this.#continuing = false;
      this.collect();
      if (this.#events.size > 0) this.#readiness?.markReady(Ready.READABLE);
    });
  }
}
