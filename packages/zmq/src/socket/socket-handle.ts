import { STATS, typeError } from '@edgewise/core/internal';
import { statsOf } from '@edgewise/evented/internal';
import type { SocketIo } from '../io/socket-io.js';
import { Calls } from './calls.js';

/** @internal */
export let callsOf: (socket: SocketHandle) => Calls;

/** @internal Checks that an argument is a socket, and returns its `Calls`. */
export function checkSocket(name: string, value: unknown): Calls {
  if (value instanceof SocketHandle) return callsOf(value);
  throw typeError(name, 'a socket of @edgewise/zmq, or the result of wrap()', value);
}

/** What a socket and a wrapped zeromq socket have in common. */
export abstract class SocketHandle implements Disposable, AsyncDisposable {
  readonly #calls: Calls;

  static {
    callsOf = (socket) => socket.#calls;
  }

  /** @internal */
  constructor(io: SocketIo) {
    this.#calls = new Calls(io);
  }

  get closed(): boolean {
    return this.#calls.io.closed;
  }

  /** Whether a message can be received without waiting. */
  get readable(): boolean {
    return !this.closed && this.#calls.io.input.isReady();
  }

  /** Whether a message can be sent without waiting. */
  get writable(): boolean {
    return !this.closed && this.#calls.io.output.isReady();
  }

  /**
   * Closes the socket. libzmq goes on delivering what was sent, for as long as `linger` allows. Running
   * iterators and Observables end normally. A pending `send` or `receive` rejects with `EAGAIN`, as it does in
   * zeromq, and a later one with `EBADF`.
   *
   * The file of an `ipc://` address is removed, as it is by `unbind` or the end of the thread, unless another socket
   * has bound it since. Messages sent to an `inproc://` name that nobody has bound wait for a bind within `linger`.
   * Half of the context's `maxSockets` can wait so at one time.
   */
  close(): void {
    this.#calls.io.close();
  }

  /** Lets a pending operation keep the process alive, which is the default. */
  ref(): this {
    this.#calls.io.evented.ref();
    return this;
  }

  /** Lets the process exit while operations are pending. */
  unref(): this {
    this.#calls.io.evented.unref();
    return this;
  }

  hasRef(): boolean {
    return this.#calls.io.evented.hasRef();
  }

  /** @internal The socket keeps its own totals, since a bridge moves messages past its receiver and its sender. */
  [STATS](): ReturnType<typeof statsOf> {
    const { evented, input, commands } = this.#calls.io;
    return { ...statsOf(evented), received: input.received, sent: commands.totalSent };
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** Waits for pending sends, within `disposeTimeout`, then closes. */
  async [Symbol.asyncDispose](): Promise<void> {
    try {
      await this.#calls.io.evented[Symbol.asyncDispose]();
    } finally {
      this.close();
    }
  }
}
