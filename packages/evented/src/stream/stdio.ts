import { isMainThread } from 'node:worker_threads';
import { codeOf, isatty, reopenTerminal, SharedFd } from '@edgewise/core/internal';
import { ByteStream, buildOn } from './byte-stream.js';
import { ConsoleOrder } from './write/console-order.js';

const streams: (ByteStream | undefined)[] = [];
const orders: (ConsoleOrder | undefined)[] = [];
/** The errors that say that whoever read standard output has left. */
const readerLeft = new WeakSet<object>();

/**
 * Standard input, be it a terminal, pipe, socket or file. Each call gives the same stream until that is
 * closed, which leaves the descriptor open. Do not also read `process.stdin`.
 *
 * The descriptor stays in blocking mode. Outside Linux, and on a pipe that Linux neither serves with `RWF_NOWAIT`
 * nor lets the process open anew, each read and write polls first. The thread can then block if another process
 * takes the input, or the room, in between. The same holds for the other standard streams, and for `pipe()`.
 *
 * A terminal is opened anew, so the stream's `fd` is then not 0, 1 or 2. One that the process may not open is written
 * a byte at a time.
 */
export function stdin(): ByteStream {
  return standard(0);
}

/**
 * Standard output, like `stdin`. A write follows every earlier `console.log`, and no log cuts into it. Await a
 * write before a log that must come after it. If the reader has left, a write rejects with `EPIPE`; when nothing
 * catches that, the process ends quietly.
 */
export function stdout(): ByteStream {
  return standard(1);
}

/** Standard error, like `stdout`, except that an `EPIPE` which nothing catches is an ordinary uncaught error. */
export function stderr(): ByteStream {
  return standard(2);
}

function standard(fd: number): ByteStream {
  if (streams[fd]?.closed !== false) streams[fd] = open(fd);
  return streams[fd];
}

function open(fd: number): ByteStream {
  if (process.platform === 'win32') return ByteStream.fromFd(fd);
  return buildOn(reopenTerminal(fd, fd !== 0) ?? SharedFd.inherited(fd), (source) => {
    // A file takes each write whole. A worker's console writes through its parent, which also judges its exceptions.
    const mayWait = isatty(fd) || (source instanceof SharedFd && source.isPipeOrSocket);
    const order = fd !== 0 && mayWait && isMainThread ? orderOf(fd) : undefined;
    const stream = new ByteStream(source);
    stream.output.consoleOrder = order;
    if (fd === 1 && isMainThread) stream.output.onFailure = endQuietlyIfUncaught;
    return stream;
  });
}

function orderOf(fd: number): ConsoleOrder {
  orders[fd] ??= new ConsoleOrder(fd);
  return orders[fd];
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
