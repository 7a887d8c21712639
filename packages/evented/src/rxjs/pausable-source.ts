import { Observable, type Subscriber } from 'rxjs';
import type { Receiver } from '../flow/receiver.js';
import { checkReceiver } from './observe.js';

/**
 * An Observable of a receiver that stops reading while `isFull()`. A receiver holds no value in advance, so
 * unsubscribing from it is a pause that loses nothing.
 */
export class PausableSource<T> {
  readonly values: Observable<T>;
  readonly #receiver: Receiver<T>;
  readonly #isFull: () => boolean;
  /** Each subscriber, and its subscription to the receiver unless that is paused. */
  readonly #flows = new Map<Subscriber<T>, { unsubscribe(): void } | undefined>();
  readonly #onRead: ((value: T) => void) | undefined;
  #open = true;
  /** Whether a value is on its way through the subscriber's operators. */
  emitting = false;
  /** The latest error of the receiver. */
  lastFailure: { error: unknown } | undefined = undefined;

  /** @param onRead Sees each value before the subscriber does. */
  constructor(receiver: Receiver<T>, isFull: () => boolean, onRead?: (value: T) => void) {
    this.#receiver = checkReceiver(receiver);
    this.#isFull = isFull;
    this.#onRead = onRead;
    this.values = new Observable((subscriber) => {
      this.#flows.set(subscriber, undefined);
      subscriber.add(() => {
        this.#flows.get(subscriber)?.unsubscribe();
        this.#flows.delete(subscriber);
      });
      this.#adjust(subscriber);
    });
  }

  /** Pauses or resumes, if the answer of `isFull` has changed. It is also called after each value. */
  update(): void {
    if (this.#isFull() !== this.#open) return;
    this.#open = !this.#open;
    for (const subscriber of this.#flows.keys()) this.#adjust(subscriber);
  }

  #adjust(subscriber: Subscriber<T>): void {
    const flow = this.#flows.get(subscriber);
    if (subscriber.closed || this.#open === (flow !== undefined)) return;
    flow?.unsubscribe();
    const next = this.#open ? this.#subscribe(subscriber) : undefined;
    // Subscribing to a receiver that is closed completes the subscriber at once, and it must not be added again.
    if (!subscriber.closed) this.#flows.set(subscriber, next);
  }

  #subscribe(subscriber: Subscriber<T>): { unsubscribe(): void } {
    return this.#receiver['@@observable']().subscribe({
      next: (value) => {
        this.#onRead?.(value);
        this.emitting = true;
        subscriber.next(value);
        this.emitting = false;
        this.update();
      },
      error: (error) => {
        this.lastFailure = { error };
        subscriber.error(error);
      },
      complete: () => subscriber.complete(),
    });
  }
}
