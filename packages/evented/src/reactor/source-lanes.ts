import type { IpAddress, Ready, UnixAddress, WouldBlock } from '@edgewise/core';
import type { Lane } from './lane.js';
import type { Counts } from './lane-group.js';

/** What a built-in stream, socket or channel may use of its `PollEvented`, beyond the public methods. */
export interface SourceLanes extends Counts {
  readonly reads: Lane;
  readonly writes: Lane;
  /** Reported flags such as `PRIORITY`, which make neither a read nor a write worth trying. */
  readonly extra: Ready;
  /** Whether waiting keeps the process alive. */
  refed: boolean;
  /** Names the other end for errors and statistics, where the source is not a `Socket`, which names its own. */
  setPeer(peer: IpAddress | UnixAddress | undefined): void;
  /** Notes readiness that is known without an event. It does not attempt the waiters. */
  mark(ready: Ready): void;
  /** Runs a non-blocking operation if its direction may be ready, and clears that on would-block. */
  tryIo<S, V, T>(
    lane: Lane,
    op: (source: S, value: V) => T | WouldBlock,
    source: S,
    value: V,
  ): T | WouldBlock;
  /** Clears a direction that is known not to be ready. */
  drained(lane: Lane): void;
  /** Calls `listener` at each report of `ERROR` or `HUP`, also with nothing waiting. The reactor keeps it. */
  watchErrors(listener: () => void): void;
  /** Stops the reports of data and of room, for a descriptor that something else now reads and writes. */
  watchOnlyErrors(): void;
  /** Closes every lane that waits to write, and leaves the reads alone. */
  closeWrites(): void;
}
