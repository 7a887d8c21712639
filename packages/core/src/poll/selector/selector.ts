import type { Ready } from '../../operation/ready.js';
import type { Entry } from '../../pollable/entry.js';
import type { EventBatch } from '../../pollable/event-batch.js';

/** What a selector needs of the registry that owns it. */
export interface SelectorOwner<Token> {
  /** Whether anything would come of `notify`. */
  readonly listening: boolean;
  /** Says, from the event loop, that `select` may find something. */
  notify(): void;
  /** The same, later in this turn of the loop, and once for many calls. */
  schedule(): void;
  entryAt(fd: number): Entry<Token> | undefined;
  entries(): Iterable<Entry<Token>>;
}

/** Finds the descriptors that are ready. A negative result is libuv's number for an error. */
export interface Selector<Token> {
  /** `EPERM` means a descriptor that is always ready. */
  add(entry: Entry<Token>): number;
  /** Changes the terms for the entry's descriptor, and reports it if it is ready now. */
  modify(entry: Entry<Token>): number;
  /** Registers the entry's descriptor with the kernel anew. `modify` would keep the old registration. */
  renew(entry: Entry<Token>): number;
  remove(entry: Entry<Token>): void;
  /** Whether the entry's descriptor number still names the file that was added. */
  holds(entry: Entry<Token>): boolean;
  /** Hears that the source is no longer ready in these ways, so the next readiness is a new edge. */
  drained(entry: Entry<Token>, directions: Ready): void;
  /** Hears that something waits for these flags themselves, rather than to read or to write. */
  attend(entry: Entry<Token>, interest: Ready): void;
  /** Hears that an error must be reported even while nothing reads or writes. */
  watchErrors(entry: Entry<Token>): void;
  /** The descriptor to ask what the entry is ready for. */
  watched(entry: Entry<Token>): { readonly fd: number };
  /** Adds to a batch that has room. It may return early with nothing. A timeout of -1 is none. */
  select(batch: EventBatch<Token>, timeout: number): void;
  /** Hears that the owner has begun to listen. */
  listen(): void;
  keepAlive(alive: boolean): void;
  close(): void;
}
