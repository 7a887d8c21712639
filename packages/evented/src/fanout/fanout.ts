import type { Wait } from '@edgewise/core';
import {
  checkChoice,
  checkFunction,
  checkLimit,
  checkObject,
  closedError,
  typeError,
  WRITER,
} from '@edgewise/core/internal';
import type { Sender } from '../flow/sender.js';
import { FanoutWriter } from './fanout-writer.js';
import { type Outlet, type OutletOptions, OVERFLOWS } from './outlet.js';
import { keysOf } from './topic.js';

const CAPACITY = 1024;

export interface FanoutOptions<T> {
  /**
   * Gives the topic of a value, which `topics`, `subscribe` and `'conflate'` need. A string means its UTF-8. If it
   * throws, the send rejects and no outlet gets the value.
   */
  readonly topicOf?: ((value: T) => string | Uint8Array) | undefined;
}

/**
 * A sender to several others. Each outlet has a queue of its own, and gets its values in order and in batches.
 * An outlet whose sender fails or closes is removed, and the others go on. It closes no sender.
 *
 * A send resolves once its value is queued, so call `flush` before ending or closing the senders. The value may
 * then be reused: bytes, arrays and plain objects are copied, though instances of other classes are not.
 *
 * @example
 * const fanout = new Fanout<string>({ topicOf: (line) => line.split(' ', 1)[0] });
 * fanout.add(log);
 * fanout.add(client.framed(lines()), { topics: ['trade.'], overflow: 'conflate' });
 * await fanout.sendAll(events);
 * await fanout.flush();
 */
export class Fanout<T> implements Sender<T>, Disposable, AsyncDisposable {
  readonly #writer: FanoutWriter<T>;

  constructor(options: FanoutOptions<T> = {}) {
    const { topicOf } = checkObject('options', options);
    if (topicOf !== undefined) checkFunction('topicOf', topicOf);
    this.#writer = new FanoutWriter(topicOf);
  }

  /** @internal */
  get [WRITER](): FanoutWriter<T> {
    return this.#writer;
  }

  /** A new array of the outlets that have not been removed, in the order of adding. */
  get outlets(): Outlet<T>[] {
    return this.#writer.outlets();
  }

  get closed(): boolean {
    return this.#writer.lane.closed;
  }

  /**
   * The most sends that may be held back; further ones reject with `ENOBUFS`. It is also the most topics on which a
   * `'conflate'` outlet may be behind. Defaults to 65,536.
   */
  get queueLimit(): number {
    return this.#writer.queueLimit;
  }

  set queueLimit(limit: number) {
    this.#writer.queueLimit = limit;
  }

  /** The ms without progress after which `await using` gives up on the `'wait'` outlets. Defaults to 5,000. */
  get disposeTimeout(): number {
    return this.#writer.lane.group.disposeTimeout;
  }

  set disposeTimeout(timeout: number) {
    this.#writer.lane.group.disposeTimeout = timeout;
  }

  /** Makes a sender an outlet for the values that are sent from now on. Throws if it is one already. */
  add(sender: Sender<T>, options: OutletOptions<T> = {}): Outlet<T> {
    const { topics, when, overflow = 'wait', capacity = CAPACITY } = checkObject('options', options);
    for (const method of ['sendAll', 'trySend', 'flush'] as const) {
      if (typeof sender?.[method] !== 'function') throw typeError('sender', 'a Sender', sender);
    }
    if (sender === this) throw typeError('sender', 'another sender than the Fanout itself', sender);
    if (when !== undefined) checkFunction('when', when);
    checkChoice('overflow', overflow, OVERFLOWS);
    checkLimit('capacity', capacity);
    if (topics !== undefined) this.#writer.requireTopics('"topics"');
    if (overflow === 'conflate') this.#writer.requireTopics("'conflate'");
    const prefixes = keysOf(topics === undefined ? [''] : topics);
    if (this.closed) throw closedError('add');
    return this.#writer.add({ sender, prefixes, when, overflow, capacity });
  }

  /**
   * Queues the value for each outlet that wants it, once all the `'wait'` outlets among those have room. A send
   * that is cancelled reaches none. If a `when` throws, the other outlets get the value and the send rejects.
   */
  send(value: T, wait?: Wait): Promise<void> {
    return this.#writer.send(value, wait);
  }

  trySend(value: T): boolean {
    return this.#writer.trySend(value);
  }

  sendAll(values: Iterable<T> | AsyncIterable<T>, wait?: Wait): Promise<void> {
    return this.#writer.sendAll(values, wait);
  }

  /**
   * Resolves once each `'wait'` outlet has sent all that came before, or has been removed. The other outlets are
   * given what they can take at once. Cancelling it affects no value.
   */
  flush(wait?: Wait): Promise<void> {
    return this.#writer.flush(wait);
  }

  /** Removes every outlet, and leaves the senders open. Pending and later sends reject with `EBADF`. */
  close(): void {
    this.#writer.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** Flushes, within `disposeTimeout`, then closes. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.#writer.dispose(this);
  }
}
