import type { SystemError } from '@edgewise/core';
import { checkFunction, queueMicrotask } from '@edgewise/core/internal';

export interface BackgroundErrorOptions {
  /** Is called with each error that fails no operation, such as an ICMP error. `takeError()` gives the latest. */
  readonly onError?: ((error: SystemError) => void) | undefined;
}

/** Keeps the errors that no single operation has caused, and that must therefore fail none. */
export class BackgroundErrors {
  readonly #onError: BackgroundErrorOptions['onError'];
  #latest: SystemError | null = null;

  constructor({ onError }: BackgroundErrorOptions) {
    this.#onError = onError === undefined ? undefined : checkFunction('onError', onError);
  }

  note(error: SystemError): void {
    const onError = this.#onError;
    this.#latest = error;
    if (onError) queueMicrotask(() => onError(error));
  }

  take(): SystemError | null {
    const error = this.#latest;
    this.#latest = null;
    return error;
  }
}
