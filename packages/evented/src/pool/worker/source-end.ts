// A source that has ended stays ready, so its handler would be called for ever. Readiness alone does not show
// the end: a file never hangs up, and neither does a terminal at its end-of-file key.
import { statSync } from 'node:fs';
import { type Fd, Ready, Socket, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { fileOffset, fstatSync, isatty, typedBytes } from '@edgewise/core/internal';

const { READABLE, WRITABLE, ERROR, HUP, READ_CLOSED, WRITE_CLOSED } = Ready;

/**
 * Tells whether a source has ended, so that its handler need not be called again. If the handler read through the
 * methods of the `Fd`, the result of its last read decides. If it read by the descriptor's number, or not at all, the
 * state of the source decides.
 */
export class SourceEnd {
  readonly #fd: Fd;
  readonly #wanted: Ready;
  readonly #kind: 'socket' | 'terminal' | 'file' | 'null' | 'other';
  /** Whether the latest read of this call found the end, if there was one that could tell. */
  #readEnd: boolean | undefined;
  #offset: number | undefined;

  constructor(fd: Fd, interest: Ready) {
    this.#fd = fd;
    this.#wanted = interest & fd.access;
    this.#kind = kindOf(fd);
    if (this.#kind === 'file') this.#offset = fileOffset(fd);
    this.#observeReads();
  }

  /** Call this just before the handler. Once the handler has finished, the function that it returns has the answer. */
  expect(ready: Ready): () => boolean {
    // A datagram socket reports WRITE_CLOSED with an ICMP error too, and can still send.
    const outputClosed = (ready & (this.#kind === 'socket' ? HUP : HUP | WRITE_CLOSED)) !== 0;
    // The end of input is not the end while the handler can go on writing.
    if (this.#wanted & WRITABLE && !outputClosed) return () => false;
    // A handler that waits for PRIORITY on a file of sysfs reads to the end each time.
    if (!(this.#wanted & READABLE)) return () => outputClosed || (ready & READ_CLOSED) !== 0;
    const wasAtEnd = this.#isAtEnd(ready);
    this.#readEnd = undefined;
    return () => this.#readEnd ?? (this.#kind === 'file' ? this.#hasStayedAtFileEnd() : wasAtEnd);
  }

  #observeReads(): void {
    const fd = this.#fd;
    const { read, readv } = fd;
    fd.read = (buffer, offset = 0, length) =>
      this.#note(read.call(fd, buffer, offset, length), (length ?? buffer.length - offset) > 0);
    fd.readv = (buffers) =>
      this.#note(
        readv.call(fd, buffers),
        buffers.some(({ length }) => length > 0),
      );
    if (!(fd instanceof Socket)) return;
    const { receiveMessage } = fd;
    fd.receiveMessage = (buffer, options) => {
      const message = receiveMessage.call(fd, buffer, options);
      if (message !== WOULD_BLOCK && !options?.peek) this.#readEnd = message.end;
      return message;
    };
  }

  #note(count: number | WouldBlock, hadRoom: boolean): number | WouldBlock {
    if (count === WOULD_BLOCK || !hadRoom) return count;
    if (count > 0) this.#readEnd = false;
    // A raw terminal can give 0 in the place of would-block, but not for the read that it was ready for.
    else if (this.#kind === 'terminal' && typedBytes(this.#fd) === undefined) this.#readEnd ??= true;
    // On a socket of messages 0 can be an empty packet, so it tells nothing.
    else this.#readEnd = this.#fd instanceof Socket && this.#fd.type !== 'stream' ? undefined : true;
    return count;
  }

  /** Whether the next read would find the end. */
  #isAtEnd(ready: Ready): boolean {
    const fd = this.#fd;
    // A finished line with no bytes is the end-of-file key.
    if (this.#kind === 'terminal' && ready & READABLE && typedBytes(fd) === 0) return true;
    if (!(ready & READ_CLOSED)) return this.#kind === 'null';
    if (!(ready & READABLE)) return true;
    // A terminal that has been hung up reports everything at once.
    if (!(fd instanceof Socket)) return (ready & ERROR) !== 0;
    // A socket is readable at its end too. Peeking would take a pending error from the handler.
    if (ready & ERROR) return false;
    const next = fd.receiveMessage(Buffer.alloc(1), { peek: true });
    // A datagram socket that is shut down has no end to read.
    return next === WOULD_BLOCK || next.end;
  }

  // The size alone would not do: the files of /proc have none.
  #hasStayedAtFileEnd(): boolean {
    const before = this.#offset;
    this.#offset = fileOffset(this.#fd);
    return before !== undefined && before === this.#offset && before >= fstatSync(this.#fd.fd).size;
  }
}

function kindOf(fd: Fd) {
  if (fd instanceof Socket) return 'socket';
  if (isatty(fd.fd)) return 'terminal';
  const stats = fstatSync(fd.fd);
  if (stats.isFile()) return 'file';
  return stats.isCharacterDevice() && stats.rdev === attempt(() => statSync('/dev/null').rdev)
    ? 'null'
    : 'other';
}

function attempt(find: () => number): number | undefined {
  try {
    return find();
  } catch {
    return undefined;
  }
}
