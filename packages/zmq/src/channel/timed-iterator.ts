import type { Wait } from '@edgewise/evented';
import type { Port } from './port.js';

/** Iterates under the socket's `receiveTimeout`, which the body of a loop may change. */
export class TimedIterator<T> implements AsyncIterableIterator<T> {
  readonly #port: Port;
  readonly #open: (wait: Wait | undefined) => AsyncIterableIterator<T>;
  readonly #wait: Wait | undefined;
  readonly #untimed: AsyncIterableIterator<T>;
  /** One for each timed step that is pending. */
  readonly #timed = new Set<AsyncIterableIterator<T>>();
  #returned = false;

  constructor(
    port: Port,
    open: (wait: Wait | undefined) => AsyncIterableIterator<T>,
    wait: Wait | undefined,
  ) {
    this.#port = port;
    this.#open = open;
    this.#wait = wait;
    this.#untimed = open(wait);
  }

  next(): Promise<IteratorResult<T>> {
    return this.#port.channel.receiveTimeout < 0 || this.#returned ? this.#untimed.next() : this.#nextTimed();
  }

  async return(): Promise<IteratorResult<T>> {
    this.#returned = true;
    for (const iterator of [this.#untimed, ...this.#timed]) void iterator.return?.();
    return { value: undefined, done: true };
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  #nextTimed(): Promise<IteratorResult<T>> {
    return this.#port.run('receive', this.#wait, (wait) => {
      const iterator = this.#open(wait);
      const step = iterator.next();
      const forget = () => this.#timed.delete(iterator);
      this.#timed.add(iterator);
      step.then(forget, forget);
      return step;
    });
  }
}
