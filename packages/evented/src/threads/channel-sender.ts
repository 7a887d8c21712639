import * as core from '@edgewise/core';
import { type SenderHandle, type Wait, WOULD_BLOCK } from '@edgewise/core';
import { checkObject, WRITER } from '@edgewise/core/internal';
import { flushAndClose } from '../flow/dispose.js';
import type { Sender } from '../flow/sender.js';
import { PollEvented } from '../poll-evented.js';

export interface ChannelSenderOptions {
  /** The most sends that may wait for room; further ones reject with `ENOBUFS`. Defaults to 65,536. */
  readonly queueLimit?: number | undefined;
}

/**
 * A sending end of a channel. Sends wait while the channel is full, and fail with `EPIPE` once the receiver
 * is gone. A value is copied when it enters the channel, so a cancelled send leaves nothing behind.
 */
export class ChannelSender<T> implements Sender<T>, Disposable, AsyncDisposable {
  readonly #io: PollEvented<core.ChannelSender<T>>;
  readonly #sender: Sender<T>;

  private constructor(source: core.ChannelSender<T>, options: ChannelSenderOptions) {
    const { queueLimit } = checkObject('options', options);
    this.#io = new PollEvented(source, { doorbell: true });
    this.#sender = this.#io.sender((end, value: T) => (end.trySend(value) ? undefined : WOULD_BLOCK), {
      queueLimit,
    });
  }

  /** A new sender, in any thread. */
  static from<T>(handle: SenderHandle<T>, options: ChannelSenderOptions = {}): ChannelSender<T> {
    const source = core.ChannelSender.from(handle);
    try {
      return new ChannelSender(source, options);
    } catch (error) {
      source.close();
      throw error;
    }
  }

  /** @internal */
  static on<T>(source: core.ChannelSender<T>, options: ChannelSenderOptions): ChannelSender<T> {
    return new ChannelSender(source, options);
  }

  /** Post this to another thread, for `ChannelSender.from`. Each copy counts as a sender until it is opened. */
  get handle(): SenderHandle<T> {
    return this.#io.source.handle;
  }

  /** @internal */
  get [WRITER](): unknown {
    return this.#sender;
  }

  get closed(): boolean {
    return this.#io.closed;
  }

  /** The ms without progress after which `await using` gives up on pending sends. Defaults to 5,000. */
  get disposeTimeout(): number {
    return this.#io.disposeTimeout;
  }

  set disposeTimeout(timeout: number) {
    this.#io.disposeTimeout = timeout;
  }

  send(value: T, wait?: Wait): Promise<void> {
    return this.#sender.send(value, wait);
  }

  trySend(value: T): boolean {
    return this.#sender.trySend(value);
  }

  sendAll(values: Iterable<T> | AsyncIterable<T>, wait?: Wait): Promise<void> {
    return this.#sender.sendAll(values, wait);
  }

  flush(wait?: Wait): Promise<void> {
    return this.#sender.flush(wait);
  }

  /** Lets a pending send keep the thread alive, which is the default. */
  ref(): this {
    this.#io.ref();
    return this;
  }

  /** Lets the thread exit while sends are pending. */
  unref(): this {
    this.#io.unref();
    return this;
  }

  hasRef(): boolean {
    return this.#io.hasRef();
  }

  /** Pending and later sends reject with `EBADF`. What is in the channel is still delivered. */
  close(): void {
    this.#io.deregister().close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** Flushes, within `disposeTimeout`, then closes. */
  [Symbol.asyncDispose](): Promise<void> {
    return flushAndClose(this, this.#io.state.writes);
  }
}
