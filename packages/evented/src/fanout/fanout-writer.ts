// A value that is sent to a Fanout takes this way:
//
// 1. `Subscriptions` finds the audiences of its topic. An `Audience` is a set of outlets that are due the same values.
// 2. Each of those gathers the value, as an `Item`, into its next `Batch`.
// 3. An audience hands the batch to each of its outlets when it is full, or else when `ShortBatches` says so.
// 4. The `OutletQueue` of an outlet writes the batch through its `Link`, or keeps it in a `Backlog` while an earlier
//    write is pending. It applies `overflow` to what it keeps.
import { type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { QUEUE_LIMIT, typeError } from '@edgewise/core/internal';
import { flushAndClose } from '../flow/dispose.js';
import type { Sender } from '../flow/sender.js';
import { Writer } from '../flow/writer.js';
import { LaneGroup } from '../reactor/lane-group.js';
import type { Audience } from './audience.js';
import { Item } from './batch.js';
import type { Outlet, Overflow } from './outlet.js';
import { OutletHandle } from './outlet-handle.js';
import { OutletQueue, type QueueOwner } from './outlet-queue.js';
import { ShortBatches } from './short-batches.js';
import { snapshot } from './snapshot.js';
import { type Subscriber, Subscriptions } from './subscriptions.js';
import { checkTopic, keyOf, type Topic } from './topic.js';

/** The arguments of `add`, checked and with their defaults. */
interface OutletSettings<T> extends Pick<Subscriber<T>, 'prefixes' | 'when'> {
  readonly sender: Sender<T>;
  readonly overflow: Overflow;
  readonly capacity: number;
}

/** What the `when` functions have said of one value: the audiences that want it, and the first error. */
interface Answers<T> {
  readonly wanting: readonly Audience<T>[];
  readonly failure: { error: unknown } | undefined;
}

/** What is kept of a value that is being held back. Its topic is matched anew at each attempt. */
interface Held<T> {
  /** A `when` is asked only once. */
  readonly answers: Answers<T> | undefined;
  /** The audiences that it was due to at the last attempt. */
  readonly audiences: readonly Audience<T>[];
  /** The outlets without a `when` that have been removed from those. They count it as dropped once it is sent. */
  readonly removed: OutletQueue<T>[];
}

/** The inside of a `Fanout`. */
export class FanoutWriter<T> extends Writer<T> implements QueueOwner<T> {
  readonly #topicOf: ((value: T) => Topic) | undefined;
  readonly #outlets = new Map<Sender<T>, Outlet<T>>();
  readonly #subscriptions = new Subscriptions<T>();
  readonly #shortBatches = new ShortBatches();
  /** The queues that have had values since a flush last finished with them. */
  readonly #unflushed = new Set<OutletQueue<T>>();
  #held: Held<T> | undefined = undefined;
  #retrying = false;

  constructor(topicOf: ((value: T) => Topic) | undefined) {
    super(new LaneGroup().writes, QUEUE_LIMIT, 'values');
    this.#topicOf = topicOf;
  }

  outlets(): Outlet<T>[] {
    return [...this.#outlets.values()];
  }

  requireTopics(feature: string): void {
    if (this.#topicOf === undefined)
      throw typeError('topicOf', `given to the Fanout for ${feature}`, undefined);
  }

  add({ sender, prefixes, when, overflow, capacity }: OutletSettings<T>): Outlet<T> {
    if (this.#outlets.has(sender)) throw typeError('sender', 'one that is not already an outlet', sender);
    const queue = new OutletQueue(this, sender, overflow, capacity);
    const subscriber: Subscriber<T> = { queue, prefixes, when, audience: undefined };
    const outlet = new OutletHandle(this, subscriber);
    this.#outlets.set(sender, outlet);
    this.#subscriptions.add(subscriber);
    queue.start(() => {
      const held = this.#held;
      if (!when && held?.audiences.includes(subscriber.audience as Audience<T>)) held.removed.push(queue);
      this.#outlets.delete(sender);
      this.#subscriptions.remove(subscriber);
      this.#unflushed.delete(queue);
      this.progressed();
    });
    return outlet;
  }

  /** Gives an outlet a prefix that it lacks, or takes away one that it has. */
  toggle(subscriber: Subscriber<T>, prefix: string): void {
    this.#subscriptions.toggle(subscriber, prefix);
    // It may have left its audience with some values of a batch.
    if (subscriber.queue.counts.queued > 0) this.#shortBatches.add(subscriber.queue);
    this.progressed();
  }

  used(queue: OutletQueue<T>): void {
    this.#unflushed.add(queue);
  }

  progressed(): void {
    if (this.#retrying || this.lane.first === undefined) return;
    // One attempt serves all the outlets that finish a write together.
    this.#retrying = true;
    void Promise.resolve().then(() => {
      this.#retrying = false;
      this.lane.serve();
    });
  }

  override trySend(value: T): boolean {
    const { idle } = this.lane;
    try {
      return super.trySend(value);
    } finally {
      if (idle) this.interrupted();
    }
  }

  override flush(wait?: Wait): Promise<void> {
    const attempt = () => {
      this.#shortBatches.serveAll();
      for (const queue of this.#unflushed) if (queue.flush()) this.#unflushed.delete(queue);
      return this.#unflushed.size === 0 ? undefined : WOULD_BLOCK;
    };
    return this.submit({ attempt }, 0, wait);
  }

  dispose(fanout: Parameters<typeof flushAndClose>[0]): Promise<void> {
    let seen = -1;
    const noteProgress = () => {
      let progress = 0;
      for (const { overflow, counts, link } of this.#unflushed) {
        if (overflow === 'wait') progress += counts.sent + link.progress();
      }
      if (progress !== seen) this.lane.advance();
      seen = progress;
    };
    // Only a lane that has something pending is watched for a stall, and queued values are not in the lane.
    this.flush().catch(() => {});
    return flushAndClose(fanout, this.lane, noteProgress);
  }

  close(): void {
    this.lane.group.close();
    for (const outlet of this.#outlets.values()) outlet.remove();
  }

  protected push(value: T): undefined | WouldBlock {
    const subscriptions = this.#subscriptions;
    const held = this.#held;
    let answers = held?.answers;
    this.#held = undefined;
    const topic = this.#topicOf ? checkTopic('the result of topicOf', this.#topicOf(value)) : '';
    let audiences: readonly Audience<T>[];
    let version: number;
    // A `when` and a sender can be a user's code, which may add, remove or subscribe. The value is then routed again.
    do {
      version = subscriptions.version;
      audiences = subscriptions.match(topic);
      if (answers !== undefined || audiences.some(isSelective)) {
        answers ??= ask(audiences, value);
        audiences = audiences.filter((audience) => !isSelective(audience)).concat(answers.wanting);
      }
      for (let i = 0; i < audiences.length; i++) {
        if (audiences[i].makeRoom()) continue;
        this.#held = { answers, audiences, removed: held?.removed ?? [] };
        return WOULD_BLOCK;
      }
    } while (version !== subscriptions.version);
    if (audiences.length > 0) this.#gather(value, topic, audiences);
    this.lane.group.sent++;
    if (held) for (const { counts } of held.removed) counts.dropped++;
    if (answers?.failure) throw answers.failure.error;
    return undefined;
  }

  protected override interrupted(): void {
    this.#held = undefined;
  }

  #gather(value: T, topic: Topic, audiences: readonly Audience<T>[]): void {
    const item = new Item(snapshot(value), audiences.some(conflates) ? keyOf(topic) : undefined);
    for (let i = 0; i < audiences.length; i++) {
      if (audiences[i].gather(item)) this.#shortBatches.add(audiences[i]);
    }
    this.#shortBatches.growing = true;
  }
}

const isSelective = <T>(audience: Audience<T>) => audience.when !== undefined;
const conflates = <T>(audience: Audience<T>) => audience.conflates;

function ask<T>(audiences: readonly Audience<T>[], value: T): Answers<T> {
  const wanting = [];
  let failure: Answers<T>['failure'];
  for (const audience of audiences) {
    const { when } = audience;
    try {
      if (when?.(value)) wanting.push(audience);
    } catch (error) {
      failure ??= { error };
    }
  }
  return { wanting, failure };
}
