import { checkObject } from '../errors/arguments.js';
import { closedError } from '../errors/errors.js';
import { ChannelSender } from '../threads/channel.js';
import type { SenderHandle } from '../threads/sender-handle.js';
import { Waker, type WakerHandle } from '../threads/waker.js';

/** Names an `EventLoop` in any thread of this process. */
export interface EventLoopHandle<Message = unknown> {
  /** The loop's queue, as the handle of a channel. Open it in `@edgewise/evented` to wait for room. */
  readonly messages: SenderHandle<Message>;
  readonly stop: WakerHandle;
}

/** Reaches an `EventLoop` from any thread. */
export class EventLoopSender<Message = unknown> implements Disposable, AsyncDisposable {
  readonly #messages: ChannelSender<Message>;
  readonly #stop: { wake(): void };

  private constructor(handle: EventLoopHandle<Message>) {
    this.#stop = Waker.from(checkObject('handle', handle).stop);
    this.#messages = ChannelSender.from(handle.messages);
  }

  /** Opens a loop's `handle`, in any thread. */
  static from<Message>(handle: EventLoopHandle<Message>): EventLoopSender<Message> {
    return new EventLoopSender(handle);
  }

  get closed(): boolean {
    return this.#messages.closed;
  }

  /** Queues a structured clone, or returns false if the queue is full. Throws `EPIPE` if the loop is closed. */
  trySend(message: Message): boolean {
    return this.#messages.trySend(message);
  }

  /**
   * Ends the loop's run, once it has handled the messages sent so far. A sender cannot know whether that
   * run has begun, so if none has, this ends the next.
   */
  stop(): void {
    if (this.closed) throw closedError('stop');
    this.#stop.wake();
  }

  /** Frees the sender's descriptor. The loop carries on. */
  close(): void {
    this.#messages.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }
}
