import type { Ready } from '../operation/ready.js';
import type { Linked } from '../runtime/linked-queue.js';
import type { Pollable } from './pollable.js';

export const EDGE = 0;
export const LEVEL = 1;
export const ONESHOT = 2;

/** What a registration asks for. */
export interface Terms<Token> {
  readonly token: Token;
  readonly interest: Ready;
  readonly mode: number;
}

/** What can be asked of the registry that holds an entry. */
export interface EntryRegistry<Token> {
  /** Whether its owner calls `drained` itself, as the reactor does. */
  readonly reportsDraining: boolean;
  remove(entry: Entry<Token>): void;
  /** Removes the entry of a source that has been closed, and tells the owner. */
  end(entry: Entry<Token>): void;
  /** Hears that an operation would have blocked, so that the next readiness must be reported. */
  drained(entry: Entry<Token>, directions: Ready): void;
  /** Hears from an owner that reports draining that something waits for these flags themselves, rather than to read or to write. */
  attend(entry: Entry<Token>, interest: Ready): void;
  /** Hears from an owner that reports draining that an error must be reported even while nothing reads or writes. */
  watchErrors(entry: Entry<Token>): void;
  /** Reports the entry again if it is ready now, drained or not. */
  recheck(entry: Entry<Token>): void;
  /** Takes the entry's descriptor out of the selector and puts it back, so that its driver is asked anew. */
  renew(entry: Entry<Token>): void;
  /** What the entry is ready for at this moment. Its next event is unaffected. */
  probe(entry: Entry<Token>): Ready;
  /** Hears that the readiness of an entry outside the selector has been set. */
  enqueue(entry: Entry<Token>): void;
}

/**
 * One registration of one source. Reregistering makes a new entry, so an event holds the entry that it
 * was for and is void once that is no longer live, whatever has since become of its token or descriptor.
 */
export interface Entry<Token = unknown> extends Linked<Entry<Token>> {
  readonly registry: EntryRegistry<Token>;
  readonly pollable: Pollable;
  readonly token: Token;
  /** The flags that can be reported. */
  readonly mask: Ready;
  readonly mode: number;
  /** Tells this entry from earlier ones for the same descriptor number. */
  readonly serial: number;
  /** Whether the selector hears when the source has been drained. */
  readonly tracked: boolean;
  /** Whether the selector watches it. If not, its readiness is `pollable.readiness`. */
  selected: boolean;
  /** Whether it is a oneshot that has had its event. */
  spent: boolean;
  live: boolean;
}
