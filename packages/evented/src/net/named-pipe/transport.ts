import type { End, Wait, WouldBlock } from '@edgewise/core';
import type { Lane } from '../../reactor/lane.js';
import type { ByteSource } from '../../stream/byte-source.js';

/** How the names of local pipes begin on Windows: `\\.\pipe\` or `\\?\pipe\`. */
export const LOCAL_PREFIX = /^\\\\[.?]\\pipe\\/i;

export interface PipeServer {
  readonly lane: Lane;
  accept(): ByteSource | WouldBlock | End;
  close(): void;
}

/** What a system supplies to `NamedPipe`. */
export interface Transport {
  pathOf(name: string): string;
  listen(path: string, backlog: number): Promise<PipeServer>;
  connect(path: string, wait: Wait): Promise<ByteSource>;
}
