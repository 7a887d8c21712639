import { armWait, enterWait } from '@edgewise/core/internal';
import { Ready, type Wait } from '@edgewise/evented';
import type { Channel } from '../channel/channel.js';
import type { Port } from '../channel/port.js';
import { LIMIT_REACHED, SOURCE_EMPTY, TARGET_FULL } from '../driver/driver.js';

type Transform = (message: Buffer[]) => unknown;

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
  readonly #source: Port;
  readonly #target: Port;
  readonly #capture: Port | undefined;
  readonly #transform: Transform | undefined;

  constructor(source: Port, target: Port, capture: Port | undefined, transform: Transform | undefined) {
    this.#source = source;
    this.#target = target;
    this.#capture = capture;
    this.#transform = transform;
  }

  /** Runs until it fails or is aborted. */
  async run(signal: AbortSignal): Promise<never> {
    const wait = { signal };
    const source = this.#source.channel;
    const outlets = [this.#target, this.#capture].flatMap((port) => port?.channel ?? []);
    const direct = this.#transform === undefined && source.canForward(...outlets);
    // What was sent before the bridge began goes first.
    await this.#target.sender.flush(wait);
    for (;;) {
      if (direct && !source.holdsMessages) {
        await this.#forward(wait);
        continue;
      }
      const message = await this.#source.receiver.receive(wait);
      let output: unknown = message;
      try {
        if (this.#transform !== undefined) output = this.#transform.call(undefined, message as Buffer[]);
        if (isThenable(output)) output = await within(output, wait);
        if (output === undefined || output === null) continue;
        await this.#target.sender.send(output, wait);
      } catch (error) {
        source.putBack(message);
        throw error;
      }
      if (this.#capture !== undefined) await this.#capture.sender.send(output, wait);
    }
  }

  /** Moves messages in the addon, waiting for whatever stops it, until the source holds one in JavaScript. */
  async #forward(wait: Wait): Promise<void> {
    const source = this.#source.channel;
    const target = this.#target.channel;
    const capture = this.#capture?.channel;
    for (let awaited = SOURCE_EMPTY; !source.holdsMessages; ) {
      const reading = awaited === SOURCE_EMPTY;
      const runner = reading ? source : awaited === TARGET_FULL ? target : (capture as Channel);
      const direction = reading ? Ready.READABLE : Ready.WRITABLE;
      const attempt = () => {
        const stop = source.holdsMessages
          ? LIMIT_REACHED
          : source.forward(target, capture, runner, direction);
        if (stop === LIMIT_REACHED) return SOURCE_EMPTY;
        return stop === awaited ? runner.park(direction) : stop;
      };
      awaited = await (reading ? runner.io.readWith(attempt, wait) : runner.io.writeWith(attempt, wait));
    }
  }
}
