import { READABLE, type Ready, WRITABLE } from '../operation/ready.js';
import { identify } from '../platform/file-identity.js';
import type { Entry } from './entry.js';

const NO_ENTRIES: readonly Entry[] = [];

/** The other end of a connection: an `IpAddress` or a `UnixAddress`. */
export type PeerAddress =
  | { readonly host: string; readonly port: number; readonly family: 'IPv4' | 'IPv6' }
  | { readonly path: string };

/** A source whose readiness changes with time alone. */
export interface Clock {
  /** Brings its readiness up to date, and returns the milliseconds until that next changes. */
  tick(): number;
  close(): void;
}

/**
 * What every kind of source comes down to: a descriptor, or readiness that is set by hand. It does not
 * refer to the object that the user holds, so being registered does not keep that from being collected.
 */
export class Pollable {
  entries = NO_ENTRIES;
  closed = false;
  /** For a pollable that no selector watches. */
  readiness: Ready = 0;
  /** The file that `fd` named, where that had to be noted. */
  identity: string | undefined = undefined;
  /** Runs as an event is collected. A source that resets itself, such as a waker, does it here. */
  acknowledge: (() => void) | undefined = undefined;
  clock: Clock | undefined = undefined;
  /** Whom it is connected to, for errors and statistics. It is kept because the kernel forgets it on a reset. */
  peer: PeerAddress | undefined = undefined;
  /** How many sends in a row have found no room although the system calls it writable. */
  refusals = 0;

  /**
   * @param fd The descriptor, or -1 for none.
   * @param owned Whether the descriptor is closed only through this object.
   */
  constructor(
    readonly fd: number,
    readonly owned: boolean,
  ) {}

  // The list is replaced, never changed, so it can be walked while entries end. It rarely exceeds one.
  attach<Token>(entry: Entry<Token>): void {
    this.entries = this.entries.concat(entry as Entry);
  }

  detach<Token>(entry: Entry<Token>): void {
    this.entries = this.entries.length === 1 ? NO_ENTRIES : this.entries.filter((other) => other !== entry);
  }

  setReadiness(ready: Ready): void {
    this.readiness = ready;
    const { entries } = this;
    for (let i = 0; i < entries.length; i++) entries[i].registry.enqueue(entries[i]);
  }

  markAlwaysReady(): void {
    this.readiness = READABLE | WRITABLE;
    this.identity ??= identify(this.fd);
  }

  /** Tells each poll that the source is no longer ready in these directions. */
  drained(directions: Ready): void {
    const { entries } = this;
    for (let i = 0; i < entries.length; i++) {
      const entry = entries[i];
      if (!entry.registry.reportsDraining) entry.registry.drained(entry, directions);
    }
  }

  /** Ends every registration. */
  close(): void {
    this.closed = true;
    this.clock?.close();
    for (const entry of this.entries) entry.registry.end(entry);
  }

  toString(): string {
    return this.fd < 0 ? 'a registration' : `fd ${this.fd}`;
  }
}
