import type { Sender } from '../flow/sender.js';
import type { Outlet } from './outlet.js';
import type { Subscriber } from './subscriptions.js';
import { checkTopic, keyOf, type Topic } from './topic.js';

/** What an outlet needs of its Fanout in order to subscribe. */
interface Owner<T> {
  requireTopics(feature: string): void;
  toggle(subscriber: Subscriber<T>, prefix: string): void;
}

/** The `Outlet` that a user holds. */
export class OutletHandle<T> implements Outlet<T> {
  readonly sender: Sender<T>;
  readonly done: Promise<Error | undefined>;
  readonly #owner: Owner<T>;
  readonly #subscriber: Subscriber<T>;

  constructor(owner: Owner<T>, subscriber: Subscriber<T>) {
    this.#owner = owner;
    this.#subscriber = subscriber;
    this.sender = subscriber.queue.sender;
    this.done = subscriber.queue.done;
  }

  get sent(): number {
    return this.#updatedCounts().sent;
  }

  get dropped(): number {
    return this.#updatedCounts().dropped;
  }

  get queued(): number {
    return this.#updatedCounts().queued;
  }

  subscribe(prefix: Topic): void {
    this.#setSubscribed('subscribe', prefix, true);
  }

  unsubscribe(prefix: Topic): void {
    this.#setSubscribed('unsubscribe', prefix, false);
  }

  remove(): void {
    this.#subscriber.queue.end(undefined);
  }

  #setSubscribed(method: string, prefix: Topic, wanted: boolean): void {
    const subscriber = this.#subscriber;
    this.#owner.requireTopics(method);
    const key = keyOf(checkTopic('prefix', prefix));
    if (!subscriber.queue.ended && subscriber.prefixes.has(key) !== wanted)
      this.#owner.toggle(subscriber, key);
  }

  /** Values that the outlet's audience has only gathered count too, and may be more than the outlet has room for. */
  #updatedCounts(): { sent: number; dropped: number; queued: number } {
    const { audience, queue } = this.#subscriber;
    audience?.collect(queue);
    if (queue.counts.queued > queue.capacity) queue.serve();
    return queue.counts;
  }
}
