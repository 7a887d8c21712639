import { END, WOULD_BLOCK } from '../operation/sentinel.js';
import { type ChannelReceiver, type ChannelSender, channel } from '../threads/channel.js';
import { Waker } from '../threads/waker.js';
import type { EventLoopHandle } from './event-loop-sender.js';

/**
 * The queue and the waker through which other threads reach a loop. A stop uses the waker, so a full queue cannot
 * refuse it.
 */
export class Mailbox<Message> {
  readonly stop = new Waker();
  readonly messages: ChannelReceiver<Message>;
  readonly handle: EventLoopHandle<Message>;
  /** A channel ends when its last sender closes, so the mailbox keeps one open. */
  readonly #sender: ChannelSender<Message>;
  readonly #onError: (error: unknown) => void;
  handler: ((message: Message) => void) | undefined;

  /** @param onError Hears of each message that cannot be deserialized. */
  constructor(capacity: number, onError: (error: unknown) => void) {
    this.#onError = onError;
    try {
      [this.#sender, this.messages] = channel<Message>({ capacity });
    } catch (error) {
      this.stop.close();
      throw error;
    }
    this.handle = Object.freeze({ messages: this.#sender.handle, stop: this.stop.handle });
  }

  /** Hands up to `limit` messages to the handler, for as long as there is one. */
  deliver(limit: number): void {
    for (let left = limit; left > 0 && this.handler; left--) {
      try {
        const message = this.messages.tryReceive();
        if (message === WOULD_BLOCK || message === END) return;
        this.handler(message);
      } catch (error) {
        this.#onError(error);
      }
    }
  }

  close(): void {
    this.handler = undefined;
    this.stop.close();
    this.messages.close();
    this.#sender.close();
  }
}
