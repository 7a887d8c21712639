import { AsyncResource } from 'node:async_hooks';
import { checkFunction } from '../errors/arguments.js';

/** Calls a loop's handlers, and holds their exceptions back so that the rest of the iteration still runs. */
export class Handlers {
  #calls = 0;
  #errors: unknown[] = [];

  /** Makes a function that never throws, and runs `handler` in the present `AsyncLocalStorage` context. */
  bind<Args extends unknown[]>(name: string, handler: (...args: Args) => void): (...args: Args) => void {
    checkFunction(name, handler);
    const context = new AsyncResource('EDGEWISE_HANDLER');
    return (...args) => {
      this.#calls++;
      try {
        context.runInAsyncScope(handler, undefined, ...args);
      } catch (error) {
        this.hold(error);
      }
    };
  }

  /** Keeps an error for `rethrow`. */
  hold(error: unknown): void {
    this.#errors.push(error);
  }

  /** How many handlers have been called since the last call of this method. */
  takeCount(): number {
    const calls = this.#calls;
    this.#calls = 0;
    return calls;
  }

  /** Throws what the handlers have thrown since the last call of this method. */
  rethrow(): void {
    if (this.#errors.length === 0) return;
    const errors = this.#errors.splice(0);
    throw errors.length === 1 ? errors[0] : new AggregateError(errors, `${errors.length} handlers threw`);
  }
}
