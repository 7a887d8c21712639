import type { Fd, Ready, Source, WouldBlock } from '@edgewise/core';

/**
 * What a `ByteStream` needs of its source. An `Fd` and a `Socket` have it all. A method that would block
 * returns `WOULD_BLOCK` or, like `fs.readSync`, throws an `EAGAIN` error.
 */
export type ByteSource = Source & {
  /** Returns the count of bytes, which is 0 at the end of input. */
  read(buffer: Uint8Array, offset: number, length: number): number | WouldBlock;
  /** Returns the count of bytes that it took, which is at least 1. */
  write(data: Uint8Array, offset: number, length: number): number | WouldBlock;
  writev?(chunks: readonly Uint8Array[]): number | WouldBlock;
  /** Tells the peer that no more will be written. */
  shutdown?(how: 'write'): void;
  /** For a source whose writes complete later: whether the system has yet to take what `write` took. */
  writing?(): boolean;
  close(): void;
  /** @internal Gives a chunk that the source holds and nothing will write to again, which spares `read`'s copy. */
  readChunk?(): Buffer | undefined;
  /** @internal Whether other processes write to it too, so that only `end()` may call `shutdown`. */
  readonly shared?: boolean;
  /** @internal A shortcut that writes all of a text or none of it. Returns the count of bytes, and never throws. */
  writeText?(text: string): number;
  /** @internal The failure of the connection, if any. It is asked for when the source reports `ERROR` or `HUP`. */
  takeError?(): unknown;
  /** @internal Hears, once, that a failure must from now on be reported as `ERROR` even while nothing waits. */
  watchPeer?(): void;
  /** @internal How many written bytes the peer has yet to take, where the kernel's count for `fd` is not all. */
  undelivered?(): number;
  /** @internal How many bytes the peer has acknowledged, for a source that writes to the kernel in steps of its own. */
  acknowledged?(): number;
  /** @internal Makes the `close` that follows look like a failure to the peer. */
  abort?(): void;
  /** @internal The descriptor that `write` passes plain bytes to, where a copy may write to it directly. */
  readonly writesTo?: Fd;
  /** The directions that it is open for. Defaults to both. */
  readonly access?: Ready;
};
