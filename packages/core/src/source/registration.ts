import { closedError } from '../errors.js';
import { Origin } from '../pollable/pollable.js';
import { checkReady, type Ready } from '../ready.js';

const unreachable = new FinalizationRegistry<Origin>((origin) => origin.close());

/**
 * A source with no descriptor, whose readiness is set by hand. An object of your own becomes a source
 * by keeping one in a `registration` property.
 */
export class Registration implements Disposable, AsyncDisposable {
  /** @internal */
  readonly origin = new Origin(-1, true);

  constructor() {
    unreachable.register(this, this.origin);
  }

  /** What was last set. */
  get readiness(): Ready {
    return this.origin.readiness;
  }

  get closed(): boolean {
    return this.origin.closed;
  }

  /**
   * Replaces the readiness. Each call is a new edge, even with the same flags, and a poll reports the
   * flags as they stand when it runs, so `Ready.NONE` withdraws an event.
   */
  setReadiness(ready: Ready): void {
    if (this.closed) throw closedError('setReadiness');
    this.origin.setReadiness(checkReady('ready', ready));
  }

  /** Deregisters it from every poll. */
  close(): void {
    this.origin.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }
}
