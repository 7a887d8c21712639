import { type Socket, type SystemError, type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { codeOf } from '@edgewise/core/internal';
import { FunctionReader } from '../../flow/function-reader.js';
import { Handle } from '../../flow/handle.js';
import type { Reader } from '../../flow/reader.js';
import { PollEvented } from '../../poll-evented.js';
import type { Lane } from '../../reactor/lane.js';
import { buildOn, type StreamOptions } from '../../stream/byte-stream.js';
import { type BackgroundErrorOptions, BackgroundErrors } from './background-errors.js';
import { LaneRetry } from './lane-retry.js';

// The most connections in one array of `batches()`. Each takes a descriptor before the program can refuse it.
export const CONNECTIONS_PER_BATCH = 64;

/** The errors of accept(2) after which the listener tries again. */
const TEMPORARY = new Set<unknown>([
  // Out of descriptors, memory or epoll watches.
  ...['EMFILE', 'ENFILE', 'ENOBUFS', 'ENOMEM', 'ENOSPC'],
  // The failure of one connection, which Linux passes up as the result of accept(2).
  ...['ENETDOWN', 'ENETUNREACH', 'ENONET', 'EHOSTDOWN', 'EHOSTUNREACH', 'ENOPROTOOPT', 'ENOTSUP'],
  ...['EPROTO', 'EPERM', 'ETIMEDOUT', 'ECONNRESET'],
]);

const accept = (socket: Socket) => socket.accept();

/**
 * A receiver of connections. Running out of descriptors does not fail it: connections stay in the backlog,
 * and are accepted once there is room.
 */
export abstract class Listener<Connection, Address> extends Handle<Connection> {
  /** Where it listens, with the port that the system chose. */
  readonly localAddress: Address;
  /** @internal What each connection is made with. It is plain data, so it can go to another thread. */
  abstract readonly streamOptions: StreamOptions;
  readonly #io: PollEvented<Socket>;
  readonly #backgroundErrors: BackgroundErrors;
  readonly #retry: LaneRetry;
  /** The code of the last accept, if it failed. `onError` is not called again while retries fail with the same code. */
  #failing: unknown = undefined;

  /** @internal */
  protected constructor(socket: Socket, options: BackgroundErrorOptions) {
    super();
    this.#backgroundErrors = new BackgroundErrors(options);
    this.localAddress = socket.localAddress as Address;
    this.#io = new PollEvented(socket);
    this.#retry = new LaneRetry(this.lane);
  }

  /** @internal */
  protected abstract wrap(socket: Socket): Connection;

  /** @internal Sets options on a socket that has just been accepted. */
  protected prepare(_socket: Socket): void {}

  /** @internal */
  get lane(): Lane {
    return this.#io.state.reads;
  }

  /** @internal */
  override get batchLimit(): number {
    return CONNECTIONS_PER_BATCH;
  }

  /** The descriptor's number, or -1 once it is closed. */
  get fd(): number {
    return this.#io.source.fd;
  }

  /** Sets any option, by the numbers that `setsockopt` takes on this system. A number is passed as a C `int`. */
  setOption(level: number, name: number, value: number | Uint8Array): void {
    this.#io.source.setOption(level, name, value);
  }

  /** Reads any option that is a C `int`, by the numbers that `getsockopt` takes on this system. */
  getOption(level: number, name: number): number;
  /** Reads up to `length` bytes of any option. */
  getOption(level: number, name: number, length: number): Buffer;
  getOption(level: number, name: number, length?: number): number | Buffer {
    return this.#io.source.getOption(level, name, length as number);
  }

  /** The next connection. Safe to cancel. */
  accept(wait?: Wait): Promise<Connection> {
    return this.receive(wait);
  }

  /** Returns and clears the latest error that accepting has carried on past, such as `EMFILE`, or `null`. */
  takeError(): SystemError | null {
    return this.#io.source.takeError() ?? this.#backgroundErrors.take();
  }

  /** Stops listening. Connections that have been accepted stay open. */
  close(): void {
    this.#io.deregister().close();
  }

  /** @internal The connections as sockets that no reactor knows, to hand to another thread. */
  sockets(): Reader<Socket> {
    return new FunctionReader<Socket>(this.lane, () => this.#accept((socket) => socket), this.batchLimit);
  }

  /** @internal */
  protected pull(): Connection | WouldBlock {
    return this.#accept((socket) => this.wrap(socket));
  }

  #accept<T>(build: (socket: Socket) => T): T | WouldBlock {
    const { state, source } = this.#io;
    try {
      const socket = state.tryIo(state.reads, accept, source, undefined);
      this.#failing = undefined;
      this.#retry.reset();
      if (socket === WOULD_BLOCK) return socket;
      return buildOn(socket, () => {
        this.prepare(socket);
        return this.counted(build(socket));
      });
    } catch (error) {
      const code = codeOf(error);
      if (!TEMPORARY.has(code)) throw error;
      if (code !== this.#failing) this.#backgroundErrors.note(error as SystemError);
      this.#failing = code;
      return this.#retry.later();
    }
  }
}
