// A socket's iterators. As in zeromq, each step obeys `receiveTimeout`, and goes through a subclass's own `receive`.
import { checkWait, READER } from '@edgewise/core/internal';
import type { Wait } from '@edgewise/evented';
import type { Calls } from './calls.js';

const DONE = Object.freeze({ value: undefined, done: true });

type Open<T> = (wait: Wait | undefined) => AsyncIterableIterator<T>;

/** Iterates under the socket's `receiveTimeout`, which the body of a loop may change. */
export class TimedIterator<T> implements AsyncIterableIterator<T> {
  readonly #calls: Calls;
  readonly #settings: { readonly receiveTimeout: number };
  readonly #open: Open<T>;
  readonly #wait: Wait | undefined;
  readonly #untimed: AsyncIterableIterator<T>;
  /** One for each timed step that is pending. */
  readonly #timed = new Set<AsyncIterableIterator<T>>();
  #returned = false;

  constructor(calls: Calls, open: Open<T>, wait: Wait | undefined) {
    this.#calls = calls;
    this.#settings = calls.io.settings;
    this.#open = open;
    this.#wait = wait;
    this.#untimed = open(wait);
  }

  get [READER](): unknown {
    return Reflect.get(this.#untimed, READER);
  }

  next(): Promise<IteratorResult<T>> {
    return this.#settings.receiveTimeout < 0 || this.#returned ? this.#untimed.next() : this.#nextTimed();
  }

  async return(): Promise<IteratorResult<T>> {
    this.#returned = true;
    for (const iterator of [this.#untimed, ...this.#timed]) void iterator.return?.();
    return DONE;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async #nextTimed(): Promise<IteratorResult<T>> {
    const wait = this.#calls.bound('receive', this.#wait);
    const iterator = this.#open(wait);
    this.#timed.add(iterator);
    try {
      return await iterator.next();
    } catch (error) {
      throw this.#calls.explain('receive', error, wait);
    } finally {
      this.#timed.delete(iterator);
    }
  }
}

interface Decoding<T> {
  readonly closed: boolean;
  receive(wait?: Wait): Promise<T>;
}

/** Iterates through a `receive` that a subclass has put in the place of the socket's own. */
export class ReceiveIterator<T> implements AsyncIterableIterator<T> {
  readonly #socket: Decoding<T>;
  readonly #wait: Wait | undefined;
  #returned = false;

  constructor(socket: Decoding<T>, wait: Wait | undefined) {
    checkWait(wait);
    this.#socket = socket;
    this.#wait = wait;
  }

  async next(): Promise<IteratorResult<T>> {
    const socket = this.#socket;
    if (this.#returned || socket.closed) return DONE;
    try {
      return { value: await (this.#wait ? socket.receive(this.#wait) : socket.receive()), done: false };
    } catch (error) {
      const { code } = Object(error) as { code?: unknown };
      if (socket.closed && (code === 'EAGAIN' || code === 'EBADF')) return DONE;
      throw error;
    }
  }

  async return(): Promise<IteratorResult<T>> {
    this.#returned = true;
    return DONE;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }
}
