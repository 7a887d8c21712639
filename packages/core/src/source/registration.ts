import { closedError } from '../errors/errors.js';
import { checkReady, type Ready } from '../operation/ready.js';
import { Pollable } from '../pollable/pollable.js';

const unreachable = new FinalizationRegistry<Pollable>((pollable) => pollable.close());

/**
 * A source with no descriptor, whose readiness is set by hand. An object of your own becomes a source
 * by keeping one in a `registration` property.
 */
export class Registration implements Disposable, AsyncDisposable {
  /** @internal */
  readonly pollable = new Pollable(-1, true);

  constructor() {
    unreachable.register(this, this.pollable);
  }

  /** What was last set. */
  get readiness(): Ready {
    return this.pollable.readiness;
  }

  get closed(): boolean {
    return this.pollable.closed;
  }

  /**
   * Replaces the readiness. Each call is a new edge, even with the same flags, and a poll reports the
   * flags as they stand when it runs, so `Ready.NONE` withdraws an event.
   */
  setReadiness(ready: Ready): void {
    if (this.closed) throw closedError('setReadiness');
    this.pollable.setReadiness(checkReady('ready', ready));
  }

  /** Deregisters it from every poll. */
  close(): void {
    this.pollable.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }
}
