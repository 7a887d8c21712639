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

/** Emits a socket's events in the form of zeromq 5: a value, an address and an error. */
export class Monitor {
  readonly #events: Observer;
  #running = false;

  constructor(events: Observer, emitter: EventEmitter) {
    this.#events = events;
    for (const type of Object.keys(NAMES) as Known[]) {
      events.on(type, (event) => this.#running && emitter.emit(NAMES[type], ...argumentsOf(event)));
    }
  }

  start(): void {
    this.#running = true;
    this.#events.ref();
  }

  /** Events are still taken, so that a later `start` does not emit old ones. */
  stop(): void {
    this.#running = false;
    this.#events.unref();
  }
}

function argumentsOf(event: Extract<Event, { type: Known }>): unknown[] {
  if ('error' in event) return [event.error.errno, event.address, event.error];
  return ['interval' in event ? event.interval : undefined, event.address, undefined];
}
