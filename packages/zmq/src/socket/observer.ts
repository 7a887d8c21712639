import { EventEmitter } from 'node:events';
import type { End, Source, Wait, WouldBlock } from '@edgewise/core';
import { codedError, END, queueMicrotask, STATS, throwLater, WOULD_BLOCK } from '@edgewise/core/internal';
import type { PollEvented, Receiver, Subscribable } from '@edgewise/evented';
import { statsOf } from '@edgewise/evented/internal';
import type { MonitorDriver } from '../driver/driver.js';
import { watch } from '../io/watch.js';
import type { Event, EventOfType, EventType } from '../libzmq/event.js';
import type { Socket } from './socket.js';
import { checkSocket } from './socket-handle.js';

/** Listeners for a socket's events. */
export interface EventSubscriber {
  on<E extends EventType>(type: E, listener: (event: EventOfType<E>) => void): EventSubscriber;
  off<E extends EventType>(type: E, listener: (event: EventOfType<E>) => void): EventSubscriber;
}

function release({ io, driver }: { io: PollEvented<Source>; driver: MonitorDriver }): void {
  io.deregister();
  driver.close();
}

const unreachable = new FinalizationRegistry(release);

/**
 * A socket's events, as `socket.events` gives them. Either read them, or listen with `on`. Both keep the
 * process alive until the `end` event, which follows the socket's closing.
 *
 * Up to 100,000 events wait to be taken, and past that the oldest are dropped, with one warning. An `accept:error`
 * that repeats the last waiting event is left out.
 */
export class Observer implements Receiver<Event>, EventSubscriber, Disposable, AsyncDisposable {
  readonly #driver: MonitorDriver;
  readonly #io: PollEvented<Source>;
  readonly #receiver: Receiver<Event>;
  readonly #emitter = new EventEmitter();
  #subscription: { unsubscribe(): void } | undefined = undefined;
  #ended = false;

  /** A socket has one observer at a time, so this ends any other. */
  constructor(socket: Socket) {
    this.#driver = checkSocket('socket', socket).io.control().monitor();
    this.#io = watch(this.#driver, true, { onRing: this.#driver.collect?.bind(this.#driver) });
    this.#receiver = this.#io.receiver(() => this.#next());
    unreachable.register(this, { io: this.#io, driver: this.#driver });
  }

  /** @internal */
  [STATS](): ReturnType<typeof statsOf> {
    return statsOf(this.#io);
  }

  get closed(): boolean {
    return this.#ended || this.#io.closed;
  }

  /** The next event. A call that is aborted or times out consumes nothing. */
  receive(wait?: Wait): Promise<Event> {
    try {
      return this.#readable().receive(wait);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  tryReceive(): Event | WouldBlock | End {
    return this.#readable().tryReceive();
  }

  values(wait?: Wait): AsyncIterableIterator<Event> {
    return this.#readable().values(wait);
  }

  batches(wait?: Wait): AsyncIterableIterator<Event[]> {
    return this.#readable().batches(wait);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<Event> {
    return this.values();
  }

  '@@observable'(): Subscribable<Event> {
    return this.#readable()['@@observable']();
  }

  /** Adds a listener. While there is any, all events are consumed and none can be read. */
  on<E extends EventType>(type: E, listener: (event: EventOfType<E>) => void): this {
    this.#emitter.on(type, listener);
    this.#subscription ??= this.#receiver['@@observable']().subscribe({
      next: (event) => this.#emitter.emit(event.type, event),
      error: throwLater,
    });
    return this;
  }

  off<E extends EventType>(type: E, listener: (event: EventOfType<E>) => void): this {
    if (this.#emitter.off(type, listener).eventNames().length === 0) {
      this.#subscription?.unsubscribe();
      this.#subscription = undefined;
    }
    return this;
  }

  /** Lets reading and listening keep the process alive, which is the default. */
  ref(): this {
    this.#io.ref();
    return this;
  }

  /** Lets the process exit while events are waited for. */
  unref(): this {
    this.#io.unref();
    return this;
  }

  hasRef(): boolean {
    return this.#io.hasRef();
  }

  /** Stops the events, and leaves the socket open. */
  close(): void {
    release({ io: this.#io, driver: this.#driver });
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  #readable(): Receiver<Event> {
    if (this.#subscription === undefined) return this.#receiver;
    throw codedError('ERR_INVALID_STATE', 'Events cannot be read while listeners added with on() take them');
  }

  #next(): Event | WouldBlock | End {
    if (this.#ended) return END;
    const event = this.#driver.next();
    if (event?.type === 'end') {
      this.#ended = true;
      // Closing now would reject the very read that is getting this event.
      queueMicrotask(() => this.close());
    }
    return event ?? WOULD_BLOCK;
  }
}

const { observable } = Symbol as { observable?: symbol };
if (observable)
  Object.defineProperty(Observer.prototype, observable, { value: Observer.prototype['@@observable'] });
