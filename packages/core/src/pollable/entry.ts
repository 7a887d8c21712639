import type { Registry } from '../poll/registry.js';
import type { Ready } from '../ready.js';
import type { Linked } from './linked-queue.js';
import type { Origin } from './pollable.js';

export const EDGE = 0;
export const LEVEL = 1;
export const ONESHOT = 2;

/** What a registration asks for. */
export interface Terms<Token> {
  readonly token: Token;
  readonly interest: Ready;
  readonly mode: number;
}

/**
 * One registration of one source. Reregistering makes a new entry, so an event holds the entry that it
 * was for and is void once that is no longer live, whatever has since become of its token or descriptor.
 */
export interface Entry<Token = unknown> extends Linked<Entry<Token>> {
  readonly registry: Registry<Token>;
  readonly origin: Origin;
  readonly token: Token;
  /** The flags that can be reported. */
  readonly mask: Ready;
  readonly mode: number;
  /** Tells this entry from earlier ones for the same descriptor number. */
  readonly serial: number;
  /** Whether the selector hears when the source has been drained. */
  readonly tracked: boolean;
  /** Whether the selector watches it. If not, its readiness is `origin.readiness`. */
  selected: boolean;
  /** Whether it is a oneshot that has had its event. */
  spent: boolean;
  live: boolean;
}
