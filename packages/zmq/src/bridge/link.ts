import { armWait, codeOf, enterWait } from '@edgewise/core/internal';
import type { Sender, Wait } from '@edgewise/evented';
import { peerOf } from '../libzmq/message.js';
import { addressesPeers } from '../libzmq/socket-types.js';
import type { Calls } from '../socket/calls.js';
import { Forwarder } from './forwarder.js';
import { InTransit } from './in-transit.js';

/** What both directions of a bridge share. */
export interface Run {
  readonly wait: Wait;
  readonly capture: Calls | undefined;
  /** The codes of the failed sends that concern one message, and not the bridge. */
  readonly survivable: readonly unknown[];
  /** Hears of a received message that could not be sent, and of what was to be sent for it. */
  unroutable(message: unknown[], output: unknown, error: Error): unknown;
  /** Stops the bridge, and aborts `wait`. */
  fail(reason: unknown): void;
}

export type Transform = (message: Buffer[]) => unknown;

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Settles as `promise` does, or rejects once the wait is aborted. */
function within(promise: PromiseLike<unknown>, wait: Wait): Promise<unknown> {
  let disarm: (() => void) | undefined;
  return new Promise((resolve, reject) => {
    promise.then(resolve, reject);
    enterWait(wait);
    disarm = armWait(wait, reject, () => {});
  }).finally(() => disarm?.());
}

/** One direction of a bridge. */
export class Link {
  readonly #source: Calls;
  readonly #target: Calls;
  /** Sends the messages that wait for a full peer. It has no `queueLimit`, because `InTransit` limits those. */
  readonly #beside: Sender<unknown>;
  readonly #transform: Transform | undefined;
  readonly #run: Run;
  readonly #inTransit = new InTransit();

  constructor(source: Calls, target: Calls, transform: Transform | undefined, run: Run) {
    this.#source = source;
    this.#target = target;
    const { type, evented, output } = target.io;
    const destination = addressesPeers(type) ? (message: unknown) => peerOf(type, message) : undefined;
    this.#beside = evented.sender((_, message) => output.push(message), {
      queueLimit: Infinity,
      destination,
    });
    this.#transform = transform;
    this.#run = run;
  }

  /** Resolves once the bridge has stopped, and what this had not passed on is back in its source. */
  async run(): Promise<void> {
    await this.#passMessages().catch(this.#run.fail);
    this.#source.io.input.putBack(await this.#inTransit.leftovers());
  }

  async #passMessages(): Promise<never> {
    const { wait, capture, fail } = this.#run;
    const target = this.#target;
    const inTransit = this.#inTransit;
    const addressed = addressesPeers(target.io.type);
    const forwarder = this.#transform
      ? undefined
      : Forwarder.between(this.#source.io, target.io, capture?.io);
    // What was sent before the bridge began must go first. A target that addresses its peers keeps that order for
    // each peer, so the bridge need not wait there, but only keep off the addon's path until those sends are done.
    const earlier = target.sender.flush(wait);
    if (addressed) inTransit.setAside(earlier.catch(fail));
    await (addressed ? undefined : earlier);

    for (;;) {
      if (forwarder && inTransit.idle) await forwarder.run(wait);
      const message = await this.#source.receiver.receive(wait);
      inTransit.add(message);
      let output = this.#transform ? this.#transform.call(undefined, message as Buffer[]) : message;
      if (isThenable(output)) output = await within(output, wait);
      if (output === undefined || output === null) {
        inTransit.remove(message);
        continue;
      }
      try {
        if (!addressed) await target.sender.send(output, wait);
        else if (!target.sender.trySend(output)) {
          inTransit.setAside(this.#sendBeside(message, output).catch(fail), message);
          await inTransit.room(target.queueLimit);
          continue;
        }
      } catch (error) {
        await this.#giveUp(message, output, error);
        continue;
      }
      inTransit.remove(message);
      if (capture) await this.#copyToCapture(capture, message, output);
    }
  }

  /** Waits for a full peer, while the messages for the others go by. */
  async #sendBeside(message: unknown[], output: unknown): Promise<void> {
    const { wait, capture } = this.#run;
    try {
      await this.#beside.send(output, wait);
    } catch (error) {
      return this.#giveUp(message, output, error);
    }
    this.#inTransit.remove(message);
    if (capture) await this.#copyToCapture(capture, message, output);
  }

  #copyToCapture(capture: Calls, message: unknown[], output: unknown): Promise<void> {
    return capture.sender.send(output, this.#run.wait).catch((error) => {
      if (codeOf(error) !== 'EHOSTUNREACH') throw error;
      return this.#giveUp(message, output, error);
    });
  }

  async #giveUp(message: unknown[], output: unknown, error: unknown): Promise<void> {
    const { wait, survivable, unroutable } = this.#run;
    if (wait.signal?.aborted || !survivable.includes(codeOf(error))) throw error;
    this.#inTransit.remove(message);
    const handling = unroutable(message, output, error as Error);
    if (isThenable(handling)) await within(handling, wait);
  }
}
