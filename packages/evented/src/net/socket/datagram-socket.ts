import { type OutgoingDatagram, Ready, type SystemError, type Wait, type WouldBlock } from '@edgewise/core';
import { checkObject, codeOf, dropErrorQueue, typeError } from '@edgewise/core/internal';
import { type BackgroundErrorOptions, BackgroundErrors } from './background-errors.js';
import { type CoreSocket, type MessageOptions, MessageSocket } from './message-socket.js';

export interface DatagramOptions extends MessageOptions, BackgroundErrorOptions {}

/** A datagram to send. On a connected socket the address may be left out, or the data given alone. */
export type Outgoing<Address, Extras = unknown> = Uint8Array | string | (Envelope<Address> & Extras);

interface Envelope<Address> {
  readonly data: Uint8Array | string;
  readonly address?: Address | undefined;
}

// The kernel clears a delayed error as it reports it. An error that comes this often in a row is the call's own.
const TRIES = 8;

/** What UDP, Unix datagram and raw sockets share. */
export abstract class DatagramSocket<In, To, Address, Extras = unknown> extends MessageSocket<
  In,
  Outgoing<To, Extras>,
  Address
> {
  readonly #backgroundErrors: BackgroundErrors;

  /** @internal */
  protected constructor(socket: CoreSocket, options: DatagramOptions) {
    const backgroundErrors = new BackgroundErrors(checkObject('options', options));
    super(socket, options);
    this.#backgroundErrors = backgroundErrors;
  }

  /** @internal The codes with which the kernel may report the fate of an earlier datagram. */
  protected abstract get delayedErrors(): ReadonlySet<unknown>;

  /** @internal */
  protected abstract pushDatagram(datagram: Envelope<To> & Partial<Extras>): unknown;

  /** @internal */
  protected abstract batchableDatagram(
    datagram: Envelope<To> & Partial<Extras>,
  ): OutgoingDatagram<unknown> | undefined;

  /** Sends one datagram. It goes whole or not at all, so it is safe to cancel. */
  sendTo(data: Uint8Array | string, address: To, wait?: Wait): Promise<void> {
    if (typeof address !== 'object' || address === null)
      return Promise.reject(typeError('address', 'an object', address));
    return this.send({ data, address } as Outgoing<To, Extras>, wait);
  }

  /** Returns and clears the latest error that belongs to an earlier datagram, such as `ECONNREFUSED`, or `null`. */
  override takeError(): SystemError | null {
    const pending = super.takeError();
    if (pending) {
      dropErrorQueue(this.socket);
      this.#backgroundErrors.note(pending);
    }
    return this.#backgroundErrors.take();
  }

  /** @internal Runs `connect` after the sends that are pending. */
  protected connectAfterSends(connect: () => unknown, wait: Wait | undefined): Promise<void> {
    return this.afterSends(() => {
      // The old peer may have been full, which says nothing about the new one.
      this.state.mark(Ready.WRITABLE);
      return connect();
    }, wait);
  }

  /** @internal */
  protected push(value: Outgoing<To, Extras>): unknown {
    return this.pushDatagram(this.#envelope(value));
  }

  /** @internal */
  protected batchable(value: Outgoing<To, Extras>): OutgoingDatagram<unknown> | undefined {
    return this.batchableDatagram(this.#envelope(value));
  }

  /**
   * @internal A system call that reports the error of an earlier datagram has done nothing else. So the error is
   * noted, and the call is made again.
   */
  protected call<T>(syscall: () => T): T {
    let delayed: SystemError | undefined;
    for (let tries = 1; ; tries++) {
      try {
        const result = syscall();
        if (delayed) this.#backgroundErrors.note(delayed);
        return result;
      } catch (error) {
        if (this.delayedErrors.has(codeOf(error))) dropErrorQueue(this.socket);
        if (delayed && delayed.code !== codeOf(error)) this.#backgroundErrors.note(delayed);
        if (tries === TRIES || !this.delayedErrors.has(codeOf(error))) throw error;
        delayed = error as SystemError;
      }
    }
  }

  /**
   * @internal Handles an error that `call` gave up on during a receive. A flood of delayed errors must not end a
   * loop, so such an error is noted and the lane tries again in the next turn. Any other error is thrown.
   */
  protected outlast(error: unknown): WouldBlock {
    if (!this.delayedErrors.has(codeOf(error))) throw error;
    this.#backgroundErrors.note(error as SystemError);
    return this.lane.pause();
  }

  #envelope(value: Outgoing<To, Extras>): Envelope<To> & Partial<Extras> {
    if (typeof value === 'string' || ArrayBuffer.isView(value))
      return { data: value } as Envelope<To> & Partial<Extras>;
    if (typeof value === 'object' && value !== null) return value;
    throw typeError('datagram', 'an object with data and an address, a string or a Buffer', value);
  }
}
