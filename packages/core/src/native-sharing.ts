// The addon's calls for descriptors that others share, and for connections that linger.
export {};

declare module './native.js' {
  interface Native {
    /** Not on Windows. These two never wait, whatever the descriptor's mode. fd/shared-fd.ts has the kinds. */
    readShared(fd: number, kind: number, buffers: readonly Uint8Array[]): number;
    writeShared(fd: number, kind: number, chunks: readonly Uint8Array[]): number;
    /** Not on Windows. 1 if this thread's libuv loop has a pipe or TCP stream on the descriptor. */
    hasNodeStream(fd: number): number;
    /** How many descriptors the process may have open. */
    descriptorLimit(): number;
    /** The size of the socket's send queue. */
    undelivered(fd: number): number;
  }
}
