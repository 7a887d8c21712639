import { constants, readlinkSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';
import { codeOf, SharedFd } from '@edgewise/core/internal';
import { ByteStream, buildOn } from './byte-stream.js';
import { ConsoleOrder } from './write/console-order.js';

const streams: (ByteStream | undefined)[] = [];
const orders: (ConsoleOrder | undefined)[] = [];
/** The errors that say that whoever read a standard stream has left. */
const readerLeft = new WeakSet<object>();

/**
 * Standard input, be it a terminal, pipe, socket or file. Each call gives the same stream until that is
 * closed, which leaves the descriptor open. Do not also read `process.stdin`.
 *
 * The descriptor stays in blocking mode. Outside Linux, and on a pipe that Linux neither serves with `RWF_NOWAIT`
 * nor lets the process open anew, each read and write polls first. The thread can then block if another process
 * takes the input, or the room, in between. The same holds for the other standard streams, and for `pipe()`.
 */
export function stdin(): ByteStream {
  return standard(0, constants.O_RDONLY);
}

/**
 * Standard output, like `stdin`. A write follows every earlier `console.log`, and no log cuts into it. Await a
 * write before a log that must come after it. If the reader has left, a write rejects with `EPIPE`; when nothing
 * catches that, the process ends quietly.
 */
export function stdout(): ByteStream {
  return standard(1, constants.O_WRONLY);
}

/** Standard error, like `stdout`. */
export function stderr(): ByteStream {
  return standard(2, constants.O_WRONLY);
}

function standard(fd: number, flags: number): ByteStream {
  if (streams[fd]?.closed !== false) streams[fd] = reopenTerminal(fd, flags) ?? share(fd);
  return streams[fd];
}

function share(fd: number): ByteStream {
  if (process.platform === 'win32') return ByteStream.fromFd(fd);
  return buildOn(SharedFd.inherited(fd), (source) => {
    const stream = new ByteStream(source);
    // A worker's console writes through its parent, and its exceptions are the parent's to judge.
    if (fd === 0 || !source.isPipeOrSocket || !isMainThread) return stream;
    orders[fd] ??= new ConsoleOrder(fd);
    stream.output.consoleOrder = orders[fd];
    stream.output.onFailure = endQuietlyIfUncaught;
    return stream;
  });
}

// `filter | head` ends a C program by SIGPIPE, with no message. Node ignores that signal.
function endQuietlyIfUncaught(error: unknown): void {
  // A socket that is closed with data unread gives a reset.
  if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'ECONNRESET') return;
  readerLeft.add(error as object);
  process.off('uncaughtExceptionMonitor', onUncaught).on('uncaughtExceptionMonitor', onUncaught);
}

function onUncaught(error: Error): void {
  const handled =
    process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
  if (readerLeft.has(error) && !handled) process.exit();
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
