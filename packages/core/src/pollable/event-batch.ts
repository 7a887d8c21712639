import type { Ready } from '../operation/ready.js';
import { type Entry, ONESHOT } from './entry.js';

/** The events of one poll, in storage that is allocated once. */
export class EventBatch<Token> {
  length = 0;
  readonly entries: (Entry<Token> | undefined)[];
  readonly ready: Uint8Array;

  constructor(readonly capacity: number) {
    this.entries = new Array(capacity).fill(undefined);
    this.ready = new Uint8Array(capacity);
  }

  get room(): number {
    return this.capacity - this.length;
  }

  /** Adds an event, less the flags that the entry has no interest in. */
  add(entry: Entry<Token>, ready: Ready): void {
    if ((ready & entry.mask) === 0 || entry.spent) return;
    entry.spent = entry.mode === ONESHOT;
    entry.pollable.acknowledge?.();
    this.entries[this.length] = entry;
    this.ready[this.length++] = ready & entry.mask;
  }

  clear(): void {
    while (this.length > 0) this.entries[--this.length] = undefined;
  }
}
