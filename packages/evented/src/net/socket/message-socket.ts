import {
  type MessageInfo,
  type OutgoingDatagram,
  Ready,
  type SystemError,
  type Wait,
  WOULD_BLOCK,
  type WouldBlock,
} from '@edgewise/core';
import { checkInteger, checkObject, QUEUE_LIMIT, type SocketTransfers } from '@edgewise/core/internal';
import { FunctionWriter } from '../../flow/function-writer.js';
import { Duplex } from '../../flow/handle.js';
import type { Sender } from '../../flow/sender.js';
import { PollEvented } from '../../poll-evented.js';
import type { Lane } from '../../reactor/lane.js';
import type { SourceLanes } from '../../reactor/source-lanes.js';
import { keepScratch, scratchOf } from './scratch.js';
import { checkQueueLimit } from './socket-stream.js';

export interface MessageOptions {
  /** The longest message to receive whole, in bytes, up to 8 MiB. The default fits any that Linux can carry. */
  readonly maxLength?: number | undefined;
  /** The most sends that may be pending; further ones reject with `ENOBUFS`. Defaults to 65,536. */
  readonly queueLimit?: number | undefined;
}

/** The most messages in one system call. */
export const BATCH = 64;
const LONGEST = 8 * 1024 * 1024;

/** @internal Core's socket, whatever form its addresses have. Each subclass declares the one that it uses. */
export type CoreSocket = SocketTransfers<unknown, unknown>;

export function checkMessageOptions(options: MessageOptions): MessageOptions {
  const { maxLength } = checkObject('options', options);
  if (maxLength !== undefined) checkInteger('maxLength', maxLength, 1, LONGEST);
  return { ...checkQueueLimit(options), maxLength };
}

/** A step, such as a connect or a shutdown, that waits in the queue of sends to keep its order among them. */
class QueuedStep {
  constructor(readonly run: () => unknown) {}
}

/** The base class of the sockets on which each value is one message: datagram, seqpacket and raw sockets. */
export abstract class MessageSocket<In, Out, Address> extends Duplex<In, Out> {
  /** @internal */
  protected readonly socket: CoreSocket;
  /** @internal */
  protected readonly maxLength: number | undefined;
  readonly #io: PollEvented<CoreSocket>;
  readonly #writer: FunctionWriter<Out>;

  /** @internal */
  protected constructor(socket: CoreSocket, options: MessageOptions) {
    super();
    const { maxLength, queueLimit = QUEUE_LIMIT } = checkMessageOptions(options);
    this.socket = socket;
    this.maxLength = maxLength;
    this.#io = new PollEvented(socket);
    // `io.sender` would take every would-block to mean a full socket, but a send can also wait for a lookup or a
    // timer.
    this.#writer = new FunctionWriter<Out>(this.state.writes, queueLimit, {
      push: (value) => (value instanceof QueuedStep ? value.run() : this.#pushOne(value)),
      pushMany: (values, start) => this.#pushMany(values, start),
    });
    // A new socket has room, so its first send need not wait for an event.
    this.state.mark(Ready.WRITABLE);
  }

  /** @internal Sends one value. If it returns `WOULD_BLOCK`, it has arranged for the lane to be served again. */
  protected abstract push(value: Out): unknown;

  /** @internal The value as part of a batch, or `undefined` if it must go through `push`. */
  protected abstract batchable(value: Out): OutgoingDatagram<unknown> | undefined;

  /** @internal Makes a system call that may report the error of an earlier one. */
  protected abstract call<T>(syscall: () => T): T;

  /** @internal */
  protected get state(): SourceLanes {
    return this.#io.state;
  }

  /** @internal */
  get lane(): Lane {
    return this.#io.state.reads;
  }

  /** @internal */
  override get batchLimit(): number {
    return BATCH;
  }

  /** @internal */
  protected get sender(): Sender<Out> {
    return this.#writer;
  }

  /** The descriptor's number, or -1 once it is closed. */
  get fd(): number {
    return this.socket.fd;
  }

  get localAddress(): Address {
    return this.socket.localAddress as Address;
  }

  /** Throws `ENOTCONN` unless the socket is connected. */
  get peerAddress(): Address {
    return this.socket.peerAddress as Address;
  }

  /** The most sends that may be pending; further ones reject with `ENOBUFS`. */
  get queueLimit(): number {
    return this.#writer.queueLimit;
  }
  set queueLimit(limit: number) {
    this.#writer.queueLimit = limit;
  }

  /** `SO_RCVBUF` in bytes. Linux doubles what is set, and caps it. */
  get receiveBufferSize(): number {
    return this.socket.receiveBufferSize;
  }
  set receiveBufferSize(bytes: number) {
    this.socket.receiveBufferSize = bytes;
  }

  /** `SO_SNDBUF` in bytes, which also bounds one Unix message. Linux doubles what is set, and caps it. */
  get sendBufferSize(): number {
    return this.socket.sendBufferSize;
  }
  set sendBufferSize(bytes: number) {
    this.socket.sendBufferSize = bytes;
  }

  /** Sets any option, by the numbers that `setsockopt` takes on this system. A number is passed as a C `int`. */
  setOption(level: number, name: number, value: number | Uint8Array): void {
    this.socket.setOption(level, name, value);
  }

  /** Reads any option that is a C `int`, by the numbers that `getsockopt` takes on this system. */
  getOption(level: number, name: number): number;
  /** Reads up to `length` bytes of any option. */
  getOption(level: number, name: number, length: number): Buffer;
  getOption(level: number, name: number, length?: number): number | Buffer {
    return this.socket.getOption(level, name, length as number);
  }

  /** Returns and clears the error that the socket has met in the background, or `null`. */
  takeError(): SystemError | null {
    return this.socket.takeError();
  }

  /** Does not wait for queued sends: await `flush` first, or use `await using`. */
  close(): void {
    this.#io.deregister().close();
  }

  /** @internal Runs `step` after the sends that are pending, as if it were one of them. */
  protected afterSends(step: () => unknown, wait: Wait | undefined): Promise<void> {
    return this.#writer.send(new QueuedStep(step) as Out, wait);
  }

  /** @internal Makes a call if the lane may be ready, and waits for an event if it would block. */
  protected whenReady<T>(lane: Lane, syscall: () => T | WouldBlock): T | WouldBlock {
    return this.state.tryIo(lane, () => this.call(syscall), undefined, undefined);
  }

  /** @internal Receives one message, with any descriptors that came with it. A batched receive would drop those. */
  protected receiveMessage(): [data: Buffer, info: MessageInfo<unknown>] | WouldBlock {
    const { maxLength = LONGEST } = this;
    const info = this.whenReady(this.lane, () => this.socket.receiveMessage(scratchOf(maxLength)));
    return info === WOULD_BLOCK ? info : [keepScratch(info.length), info];
  }

  #pushOne(value: Out): unknown {
    const result = this.push(value);
    if (result !== WOULD_BLOCK) this.state.sent++;
    return result;
  }

  // If the batch would block or has an invalid value, its first value is sent alone by `push`, which knows how to
  // wait. So an invalid value is refused only once the values before it have gone.
  #pushMany(values: readonly Out[], start: number): number | WouldBlock {
    try {
      const batch: OutgoingDatagram<unknown>[] = [];
      for (const value of values.slice(start, start + BATCH)) {
        const datagram = this.batchable(value);
        if (datagram === undefined) break;
        batch.push(datagram);
      }
      const count = batch.length > 1 ? this.call(() => this.socket.sendMany(batch)) : WOULD_BLOCK;
      if (count !== WOULD_BLOCK) {
        this.state.sent += count;
        return count;
      }
    } catch (error) {
      if (!(error instanceof TypeError || error instanceof RangeError)) throw error;
    }
    return this.#pushOne(values[start]) === WOULD_BLOCK ? WOULD_BLOCK : 1;
  }
}
