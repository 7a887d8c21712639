import { Audience } from './audience.js';
import type { OutletQueue } from './outlet-queue.js';
import { PrefixTree } from './prefix-tree.js';
import type { Topic } from './topic.js';

/** An outlet with more prefixes has an audience of its own, so that one more subscription takes constant time. */
const MOST_SHARED_PREFIXES = 8;

/** What decides the audience of an outlet. */
export interface Subscriber<T> {
  readonly queue: OutletQueue<T>;
  /** The keys of its prefixes. An outlet that gets everything has the empty one. */
  readonly prefixes: Set<string>;
  readonly when: ((value: T) => boolean) | undefined;
  audience: Audience<T> | undefined;
}

/** Keeps each outlet of a Fanout in the audience that its subscriptions call for, and finds the audiences of a topic. */
export class Subscriptions<T> {
  readonly #tree = new PrefixTree<Audience<T>>();
  readonly #shared = new Map<string, Audience<T>>();
  /** Goes up whenever an earlier result of `match` may have become wrong. */
  version = 0;

  match(topic: Topic): readonly Audience<T>[] {
    return this.#tree.match(topic);
  }

  add(outlet: Subscriber<T>): void {
    const { prefixes, when, queue } = outlet;
    const { overflow, batchSize } = queue;
    const sharing = when === undefined && prefixes.size <= MOST_SHARED_PREFIXES;
    const key = sharing ? JSON.stringify([overflow, batchSize, ...[...prefixes].sort()]) : undefined;
    let audience = key === undefined ? undefined : this.#shared.get(key);
    if (audience === undefined) {
      audience = new Audience(key, when, overflow === 'conflate', batchSize);
      if (key !== undefined) this.#shared.set(key, audience);
      for (const prefix of prefixes) this.#tree.add(prefix, audience);
    }
    audience.join(queue);
    outlet.audience = audience;
    this.version++;
  }

  remove(outlet: Subscriber<T>): void {
    const audience = outlet.audience as Audience<T>;
    this.version++;
    // An outlet stays in an audience of its own, to count a value that is held back and that its `when` has asked for.
    if (audience.key === undefined) audience.collect(outlet.queue);
    else {
      audience.leave(outlet.queue);
      if (!audience.empty) return;
      this.#shared.delete(audience.key);
    }
    for (const prefix of outlet.prefixes) this.#tree.delete(prefix, audience);
  }

  /** Gives an outlet a prefix that it lacks, or takes away one that it has. */
  toggle(outlet: Subscriber<T>, prefix: string): void {
    const audience = outlet.audience as Audience<T>;
    const { prefixes } = outlet;
    if (audience.key !== undefined) {
      this.remove(outlet);
      if (!prefixes.delete(prefix)) prefixes.add(prefix);
      this.add(outlet);
      return;
    }
    this.version++;
    if (prefixes.delete(prefix)) this.#tree.delete(prefix, audience);
    else {
      prefixes.add(prefix);
      this.#tree.add(prefix, audience);
    }
  }
}
