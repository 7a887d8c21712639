import type { Ready, Source, WouldBlock } from '@edgewise/core';

/** What a `ByteStream` needs of its source. An `Fd` and a `Socket` have it all. */
export type ByteSource = Source & {
  /** Returns the count of bytes, which is 0 at the end of input. */
  read(buffer: Uint8Array, offset: number, length: number): number | WouldBlock;
  /** Returns the count of bytes that it took. */
  write(data: Uint8Array, offset: number, length: number): number | WouldBlock;
  writev?(chunks: readonly Uint8Array[]): number | WouldBlock;
  /** Tells the peer that no more will be written. */
  shutdown?(how: 'write'): void;
  close(): void;
  /** The directions that it is open for. Defaults to both. */
  readonly access?: Ready;
};
