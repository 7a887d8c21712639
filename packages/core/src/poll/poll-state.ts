import { closedError } from '../errors/errors.js';
import type { Entry } from '../pollable/entry.js';
import type { EventBatch } from '../pollable/event-batch.js';
import { setImmediate } from '../runtime/clock.js';
import type { Source } from '../source/source.js';
import { Registry, type RegistryOwner } from './registry.js';

export interface PendingPoll {
  readonly batch: EventBatch<number>;
  readonly resolve: (count: number) => void;
  readonly reject: (reason: unknown) => void;
  disarm?: () => void;
  expired: boolean;
}

/** All of a Poll's state. It refers to the Poll only during a call, so that an unreachable one can be collected. */
export class PollState implements RegistryOwner<number> {
  readonly reportsDraining = false;
  readonly registry: Registry<number> = new Registry(this);
  /** Keeps each registered source from being collected, which would close it. */
  readonly sources = new Map<Entry<number>, Source>();
  /** Each pending call, oldest first, with the Poll that it keeps from being collected. */
  readonly pending = new Map<PendingPoll, object>();
  refed = true;
  closed = false;

  onClosed(entry: Entry<number>): void {
    this.sources.delete(entry);
  }

  // Only the oldest call is served, so that its caller handles its events before any more are collected.
  onEvents(): void {
    const [first] = this.pending.keys();
    if (first.expired) this.registry.tickClocks();
    const count = this.registry.collect(first.batch, 0);
    if (count > 0 || first.expired) this.finish(first).resolve(count);
  }

  expire(call: PendingPoll): void {
    call.expired = true;
    const [first] = this.pending.keys();
    if (call === first) this.registry.schedule();
    else setImmediate(this.finish(call).resolve, 0);
  }

  finish(call: PendingPoll): PendingPoll {
    call.disarm?.();
    this.pending.delete(call);
    this.update();
    return call;
  }

  update(): void {
    if (this.closed) return;
    this.registry.listening = this.pending.size > 0;
    this.registry.keepAlive(this.refed && this.pending.size > 0);
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    for (const call of this.pending.keys()) this.finish(call).reject(closedError('poll'));
    this.sources.clear();
    this.registry.close();
  }
}
