import type { Wait } from '@edgewise/core';
import { armWait, checkFunction, codeOf, enterWait, timeoutError, typeError } from '@edgewise/core/internal';
import { isObservable, type Observable, type OperatorFunction, Subscription } from 'rxjs';
import { afterCancelling, newProgress, type Progress, sendBatch, unsentPart } from '../flow/progress.js';
import type { Receiver } from '../flow/receiver.js';
import type { Sender } from '../flow/sender.js';
import { writerOf } from '../flow/writer.js';
import { rejectWithAwaiters } from '../reactor/settling.js';
import { PausableSource } from './pausable-source.js';
import { sizeOf } from './size-of.js';
import { subscribeWithin } from './subscribe-within.js';
import { UnsentInput } from './unsent-input.js';

// Reading stops when a batch has this many values or bytes, or when the input that it was made of has this many bytes.
const BATCH_VALUES = 256;
const BATCH_BYTES = 256 * 1024;

/**
 * Sends what `operator` makes of a receiver's values, and stops reading while the sender is full. It
 * resolves once the pipeline has completed and all that it emitted is sent and flushed, and closes neither handle.
 *
 * It rejects if the pipeline fails, after sending what came before. It rejects at once if a send fails, the
 * sender closes, or it is cancelled. If output is still unsent then, the receiver gets back the values that were
 * read after the last output that the sender began on. A sender of your own has begun on all that its `sendAll` was
 * given, unless it has passed that array on, unchanged, to one of Edgewise's. A timeout is for the whole call.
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
    const fail = (error: unknown) =>
      error === wait.signal?.reason ? reject(error) : rejectWithAwaiters(resolve, reject, error);
    new Relay(receiver, sender, resolve, fail).start(operator, wait);
  });
}

/** A batch that the sender has been given. */
interface Sending<Out> {
  readonly values: readonly Out[];
  /** For each value, how many inputs had been read when it was emitted. */
  readonly marks: readonly number[];
  readonly progress: Progress;
}

class Relay<In, Out> {
  readonly #source: PausableSource<In>;
  readonly #input: UnsentInput<In>;
  readonly #sender: Sender<Out>;
  readonly #resolve: () => void;
  readonly #reject: (reason: unknown) => void;
  readonly #running = new Subscription();
  readonly #stop = new AbortController();
  readonly #untilStopped: Wait = { signal: this.#stop.signal };
  #batch: Out[] = [];
  /** For each value of the batch, how many inputs had been read when it was emitted. */
  #marks: number[] = [];
  #bytes = 0;
  #sending: Sending<Out> | undefined = undefined;
  #flushing = false;
  /** Settles the call's promise. It is set when the pipeline ends, and run when nothing is left to send. */
  #outcome: (() => void) | undefined = undefined;

  constructor(
    receiver: Receiver<In>,
    sender: Sender<Out>,
    resolve: () => void,
    reject: (reason: unknown) => void,
  ) {
    this.#source = new PausableSource(
      receiver,
      () => this.#isFull(),
      (value) => this.#noteInput(value),
    );
    this.#input = new UnsentInput(receiver);
    this.#running.add(() => this.#input.end());
    this.#sender = sender;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  start(operator: OperatorFunction<In, Out>, wait: Wait): void {
    let output: Observable<Out>;
    try {
      output = operator(this.#source.values);
      if (!isObservable(output)) throw typeError('the result of operator', 'an Observable', output);
    } catch (error) {
      this.#fail(error);
      return;
    }
    this.#running.add(armWait(wait, this.#fail, () => this.#fail(timeoutError('relay', wait.timeout))));
    writerOf(this.#sender)
      ?.untilClosed(this.#untilStopped)
      .catch((error) => this.#flushing || this.#fail(error));
    subscribeWithin(this.#running, output, {
      next: (value) => this.#add(value),
      error: (error) => {
        const { lastFailure } = this.#source;
        if (lastFailure && lastFailure.error === error) this.#input.addFailure(error);
        this.#end(() => this.#reject(error));
      },
      complete: () => this.#end(this.#resolve),
    });
  }

  #isFull(): boolean {
    const { length } = this.#batch;
    const muchInput = this.#input.bytes >= BATCH_BYTES;
    if (this.#sending) return length > 0 || muchInput;
    return length > 0 && (length >= BATCH_VALUES || this.#bytes >= BATCH_BYTES || muchInput);
  }

  #noteInput(value: In): void {
    const input = this.#input;
    // So much input with no output is taken to have been filtered out, and is not kept for giving back.
    if (input.bytes >= BATCH_BYTES && !this.#sending && this.#batch.length === 0) input.forget(input.count);
    input.add(value);
  }

  #add(value: Out): void {
    this.#marks.push(this.#input.count);
    // `#drain` begins in a microtask. By then the receiver has emitted all that is ready, so that goes as one batch.
    if (this.#batch.push(value) === 1 && !this.#sending) void this.#drain().catch(this.#fail);
    this.#bytes += sizeOf(value);
    this.#source.update();
  }

  async #drain(): Promise<void> {
    await undefined;
    while (this.#batch.length > 0 && !this.#running.closed) {
      const values = this.#batch;
      const sending = { values, marks: this.#marks, progress: newProgress() };
      this.#batch = [];
      this.#marks = [];
      this.#bytes = 0;
      this.#sending = sending;
      await sendBatch(this.#sender, values, sending.progress, this.#untilStopped).catch(this.#fail);
      // A sender that forwards may have passed the batch on only after the cancelling, so more may be known now.
      if (this.#stop.signal.aborted) return this.#giveBack();
      this.#sending = undefined;
      this.#input.forget(sending.marks[sending.marks.length - 1]);
    }
    if (this.#outcome) this.#end(this.#outcome);
    else this.#source.update();
  }

  /**
   * Returns to the receiver the inputs that were read after the last output that the sender has begun on. It runs when
   * the relay fails, and again when a pending `sendAll` settles. No input goes back twice.
   */
  #giveBack(): void {
    const input = this.#input;
    if (this.#sending === undefined) {
      // The sender has nothing, so all the kept input goes back. The exception is when no output is waiting and no input
      // is inside the operators: they have then filtered that input out.
      if (this.#batch.length > 0 || this.#source.emitting) input.giveBack(input.first);
      return;
    }
    const { values, marks, progress } = this.#sending;
    const { index, offset } = unsentPart(progress, marks.length);
    // Inputs are numbered from 0, so the mark of an output is also the number of the first input that came after it.
    if (offset === 0) input.giveBack(index === 0 ? input.first : marks[index - 1]);
    // The rest of an output that was cut off can go back only if that output is the input itself.
    else if (input.has(marks[index] - 1, values[index])) input.giveBack(marks[index] - 1, offset);
    else input.giveBack(marks[index]);
  }

  #end(outcome: () => void): void {
    this.#outcome = outcome;
    if (this.#sending || this.#batch.length > 0 || this.#running.closed) return;
    this.#flush().then(() => {
      outcome();
      this.#release();
    }, this.#fail);
  }

  // A sender such as `Fanout` resolves a send once the value is queued, so only a flush shows that all has gone.
  async #flush(): Promise<void> {
    this.#flushing = true;
    try {
      await this.#sender.flush?.(this.#untilStopped);
    } catch (error) {
      // Closing a handle that is both receiver and sender is a normal way to end the pipeline.
      if (codeOf(error) !== 'EBADF') throw error;
    }
  }

  readonly #fail = (reason: unknown): void => {
    if (this.#stop.signal.aborted) return;
    this.#release();
    afterCancelling(this.#sending?.progress, () => {
      this.#giveBack();
      this.#reject(reason);
    });
  };

  #release(): void {
    this.#stop.abort();
    this.#running.unsubscribe();
  }
}
