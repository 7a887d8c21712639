import type { EventEmitter } from 'node:events';
import type { Event, Observer } from '../api.js';

/** The events that zeromq 5 knew, each with its name there. */
const NAMES = {
  connect: 'connect',
  'connect:delay': 'connect_delay',
  'connect:retry': 'connect_retry',
  bind: 'listen',
  'bind:error': 'bind_error',
  accept: 'accept',
  'accept:error': 'accept_error',
  close: 'close',
  'close:error': 'close_error',
  disconnect: 'disconnect',
} as const;

type Known = keyof typeof NAMES;

/** The name of each event by its bit in libzmq's mask. `NAMES` lists them in the order of those bits. */
export const events: Record<number, string> = Object.fromEntries(
  Object.values(NAMES).map((name, bit) => [1 << bit, name]),
);

/** @internal Emits a socket's events in the form of zeromq 5: a value, an address and an error. */
export class Monitor {
  readonly #observer: Observer;
  #running = false;

  constructor(observer: Observer, emitter: EventEmitter) {
    this.#observer = observer;
    for (const type of Object.keys(NAMES) as Known[]) {
      observer.on(type, (event) => this.#running && emitter.emit(NAMES[type], ...argumentsOf(event)));
    }
  }

  /** While it is stopped, events are still taken, so that it does not emit old ones when it runs again. */
  run(running: boolean): void {
    this.#running = running;
  }

  /** Makes a running monitor keep the process alive if its socket does. */
  followRef(socketHasRef: boolean): void {
    if (this.#running && socketHasRef) this.#observer.ref();
    else this.#observer.unref();
  }
}

function argumentsOf(event: Extract<Event, { type: Known }>): unknown[] {
  if ('error' in event) return [event.error.errno, event.address, event.error];
  return ['interval' in event ? event.interval : undefined, event.address, undefined];
}
