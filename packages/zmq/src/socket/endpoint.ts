import { typeError } from '@edgewise/core/internal';
import { Ready } from '@edgewise/evented';
import type { Channel } from '../channel/channel.js';
import { Port } from '../channel/port.js';

/** @internal */
export let portOf: (endpoint: Endpoint) => Port;

/** @internal The port of an argument that ought to be a socket. */
export function checkSocket(name: string, value: unknown): Port {
  if (value instanceof Endpoint) return portOf(value);
  throw typeError(name, 'a socket of @edgewise/zmq, or the result of wrap()', value);
}

/** What a socket and a wrapped zeromq socket have in common. */
export abstract class Endpoint implements Disposable, AsyncDisposable {
  readonly #port: Port;

  static {
    portOf = (endpoint) => endpoint.#port;
  }

  /** @internal */
  constructor(channel: Channel) {
    this.#port = new Port(channel);
  }

  get closed(): boolean {
    return this.#port.channel.closed;
  }

  /** Whether a message can be received without waiting. */
  get readable(): boolean {
    return this.#port.channel.isReady(Ready.READABLE);
  }

  /** Whether a message can be sent without waiting. */
  get writable(): boolean {
    return this.#port.channel.isReady(Ready.WRITABLE);
  }

  /**
   * Closes the socket. libzmq goes on delivering what was sent, for as long as `linger` allows. Running
   * iterators and Observables end normally. A pending `send` or `receive` rejects with `EAGAIN`, as it does in
   * zeromq, and a later one with `EBADF`.
   */
  close(): void {
    this.#port.channel.close();
  }

  /** Lets a pending operation keep the process alive, which is the default. */
  ref(): this {
    this.#port.channel.io.ref();
    return this;
  }

  /** Lets the process exit while operations are pending. */
  unref(): this {
    this.#port.channel.io.unref();
    return this;
  }

  hasRef(): boolean {
    return this.#port.channel.io.hasRef();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** Waits for pending sends, then closes. */
  async [Symbol.asyncDispose](): Promise<void> {
    // It fails only if the socket closes first.
    await this.#port.sender.flush().catch(() => {});
    this.close();
  }
}
