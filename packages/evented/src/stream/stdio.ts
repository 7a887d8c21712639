import { constants, readlinkSync } from 'node:fs';
import { ByteStream } from './byte-stream.js';

const streams: (ByteStream | undefined)[] = [];

/**
 * Standard input, be it a terminal, pipe, socket or file. Each call gives the same stream until that is
 * closed, which leaves the descriptor open. Do not also read `process.stdin`.
 */
export function stdin(): ByteStream {
  return standard(0, constants.O_RDONLY);
}

/** Standard output, like `stdin`. Await a write before a `console.log` that must come after it. */
export function stdout(): ByteStream {
  return standard(1, constants.O_WRONLY);
}

/** Standard error, like `stdout`. */
export function stderr(): ByteStream {
  return standard(2, constants.O_WRONLY);
}

function standard(fd: number, flags: number): ByteStream {
  if (streams[fd]?.closed !== false) streams[fd] = reopenTerminal(fd, flags) ?? ByteStream.fromFd(fd);
  return streams[fd];
}

// A terminal that is opened again has a blocking mode of its own, which the shell never sees. It is also
// safe from libuv, which replaces descriptor 1 on the first `console.log`: after that, the mode of the
// original could not be put back.
function reopenTerminal(fd: number, flags: number): ByteStream | undefined {
  try {
    const path = readlinkSync(`/proc/self/fd/${fd}`);
    // Not the master side of a pseudo-terminal, where opening makes a new one.
    return /^\/dev\/(pts\/\d+|tty\w*)$/.test(path)
      ? ByteStream.open(`/proc/self/fd/${fd}`, flags)
      : undefined;
  } catch {
    // No /proc, or a terminal that belongs to another user.
    return undefined;
  }
}
