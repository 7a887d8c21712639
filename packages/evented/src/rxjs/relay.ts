import type { Wait } from '@edgewise/core';
import { armWait, checkFunction, enterWait, timeoutError, typeError } from '@edgewise/core/internal';
import { isObservable, type OperatorFunction, Subscription } from 'rxjs';
import type { Receiver } from '../flow/receiver.js';
import type { Sender } from '../flow/sender.js';
import { PausableSource } from './pausable-source.js';
import { subscribeWithin } from './subscribe-within.js';

// A batch is sent once it reaches either.
const BATCH_VALUES = 256;
const BATCH_BYTES = 256 * 1024;

/**
 * Sends what `operator` makes of a receiver's values, and stops reading while the sender is full. It
 * resolves once the pipeline has completed and all that it emitted is sent, and closes neither handle.
 *
 * It rejects if the pipeline fails, after sending what came before. It rejects at once if a send fails, the
 * sender closes, or it is cancelled; the batch that was read and not yet sent is then lost. A timeout is for
 * the whole call.
 *
 * @example
 * await relay(stdin().framed(lines()), map((line) => line.toUpperCase()), stdout().framed(lines()));
 */
export function relay<In, Out>(
  receiver: Receiver<In>,
  operator: OperatorFunction<In, Out>,
  sender: Sender<Out>,
  wait: Wait = {},
): Promise<void> {
  return new Promise((resolve, reject) => {
    checkFunction('operator', operator);
    if (typeof sender?.sendAll !== 'function') throw typeError('sender', 'a Sender', sender);
    enterWait(wait);
    new Relay(receiver, sender, resolve, reject).start(operator, wait);
  });
}

class Relay<In, Out> {
  readonly #source: PausableSource<In>;
  readonly #sender: Sender<Out>;
  readonly #resolve: () => void;
  readonly #reject: (reason: unknown) => void;
  readonly #running = new Subscription();
  readonly #stop = new AbortController();
  readonly #untilStopped: Wait = { signal: this.#stop.signal };
  #batch: Out[] = [];
  #bytes = 0;
  #sending = false;
  /** Settles the call. It is set when the pipeline ends, and run when nothing is left to send. */
  #outcome: (() => void) | undefined = undefined;

  constructor(
    receiver: Receiver<In>,
    sender: Sender<Out>,
    resolve: () => void,
    reject: (reason: unknown) => void,
  ) {
    this.#source = new PausableSource(receiver, () => this.#isFull());
    this.#sender = sender;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  start(operator: OperatorFunction<In, Out>, wait: Wait): void {
    const output = operator(this.#source.values);
    if (!isObservable(output)) throw typeError('the result of operator', 'an Observable', output);
    this.#running.add(armWait(wait, this.#fail, () => this.#fail(timeoutError('relay', wait.timeout))));
    this.#watchSender().catch(this.#fail);
    subscribeWithin(this.#running, output, {
      next: (value) => this.#add(value),
      error: (error) => this.#end(() => this.#reject(error)),
      complete: () => this.#end(this.#resolve),
    });
  }

  #isFull(): boolean {
    const { length } = this.#batch;
    return this.#sending ? length > 0 : length >= BATCH_VALUES || this.#bytes >= BATCH_BYTES;
  }

  #add(value: Out): void {
    // A receiver emits all that is ready before any microtask runs.
    if (this.#batch.push(value) === 1 && !this.#sending) void this.#drain().catch(this.#fail);
    this.#bytes += sizeOf(value);
    this.#source.update();
  }

  async #drain(): Promise<void> {
    await undefined;
    while (this.#batch.length > 0 && !this.#running.closed) {
      const batch = this.#batch;
      this.#batch = [];
      this.#bytes = 0;
      this.#sending = true;
      await this.#sender.sendAll(batch, this.#untilStopped);
      this.#sending = false;
    }
    if (this.#outcome) this.#end(this.#outcome);
    else this.#source.update();
  }

  #end(outcome: () => void): void {
    this.#outcome = outcome;
    if (this.#sending || this.#batch.length > 0) return;
    outcome();
    this.#release();
  }

  readonly #fail = (reason: unknown): void => {
    this.#reject(reason);
    this.#release();
  };

  #release(): void {
    this.#stop.abort();
    this.#running.unsubscribe();
  }

  // A sender has no event for closing, but a `sendAll` that waits for its first value rejects then.
  async #watchSender(): Promise<void> {
    const next = () =>
      new Promise<IteratorResult<Out>>((resolve) => {
        this.#running.add(() => resolve({ value: undefined, done: true }));
      });
    await this.#sender.sendAll({ [Symbol.asyncIterator]: () => ({ next }) }, this.#untilStopped);
  }
}

/** Roughly the memory that a string, some bytes or a multipart message holds. */
function sizeOf(value: unknown): number {
  if (!Array.isArray(value)) return sizeOfPart(value);
  let size = 0;
  for (const part of value) size += sizeOfPart(part);
  return size;
}

function sizeOfPart(part: unknown): number {
  return typeof part === 'string' ? part.length : ArrayBuffer.isView(part) ? part.byteLength : 0;
}
