import { checked } from '../errors/errors.js';
import { WRITABLE } from '../operation/ready.js';
import { isSameFile } from '../platform/file-identity.js';
import { native } from '../platform/native.js';
import { isatty } from '../runtime/terminal.js';
import { Descriptor, ownerOf } from './descriptor.js';
import { Fd } from './fd.js';
import { fstatSync } from './stat.js';

// How a transfer keeps from waiting. Mirrors native/posix/shared.cc.
const FILE = 0;
const PIPE = 1;
const SOCKET = 2;
const DEVICE = 3;
const TERMINAL = 4;

/** Linux's `PIPE_BUF`. No longer text can be written in one piece. */
const LONGEST_TEXT = 4096;

class SharedDescriptor extends Descriptor {
  override unblock(): boolean {
    return false;
  }
}

/**
 * A descriptor that other processes are meant to share. Its reads and writes never wait, but its blocking
 * mode is left alone, since most programs die of the `EAGAIN` that they would otherwise get.
 */
export class SharedFd extends Fd {
  readonly #kind: number;

  protected constructor(descriptor: Descriptor, kind: number) {
    super(descriptor);
    this.#kind = kind;
  }

  /** The two ends of a new pipe, in blocking mode. */
  static pipe(): [reader: SharedFd, writer: SharedFd] {
    const fds = new Int32Array(2);
    checked(native.pipe(fds), 'pipe');
    for (const fd of fds) native.setNonBlocking(fd, false);
    return [
      new SharedFd(new SharedDescriptor(fds[0]), PIPE),
      new SharedFd(new SharedDescriptor(fds[1]), PIPE),
    ];
  }

  /** Uses a descriptor that the process has inherited, without owning it. */
  static inherited(fd: number): SharedFd {
    const access = checked(native.access(fd), 'borrow');
    const stats = fstatSync(fd);
    const descriptor = new SharedDescriptor(fd, false);
    ownerOf(fd)?.lendTo(descriptor);
    if (stats.isSocket()) return new (isLogSocket(fd) ? SharedFd : SharedSocket)(descriptor, SOCKET);
    if (stats.isFIFO()) return new SharedFd(descriptor, PIPE);
    if (isatty(fd)) return new SharedFd(descriptor, TERMINAL);
    // A device that only takes output, such as /dev/null, is not worth a poll for every few bytes.
    const mayWait = stats.isCharacterDevice() && access !== WRITABLE;
    return new SharedFd(descriptor, mayWait ? DEVICE : FILE);
  }

  /** Tells a stream not to shut the descriptor after a write that failed, since that would reach the others. */
  get shared(): boolean {
    return true;
  }

  get isPipeOrSocket(): boolean {
    return this.#kind === PIPE || this.#kind === SOCKET;
  }

  /**
   * Writes a short text to a pipe without making a Buffer of it (row filter). Returns the count of bytes, or 0 if none
   * was written, in which case an ordinary write finds out why.
   */
  writeText(text: string): number {
    if (this.#kind !== PIPE || text.length > LONGEST_TEXT) return 0;
    return Math.max(0, native.writeTextToPipe(this.fd, text));
  }

  protected override readSome(fd: number, buffer: Uint8Array, offset: number, length: number): number {
    return native.transferShared(fd, this.#kind, false, buffer, offset, length);
  }

  protected override writeSome(fd: number, data: Uint8Array, offset: number, length: number): number {
    return native.transferShared(fd, this.#kind, true, data, offset, length);
  }

  protected override readVector(fd: number, buffers: Uint8Array[]): number {
    return native.transferSharedVector(fd, this.#kind, false, buffers);
  }

  protected override writeVector(fd: number, chunks: Uint8Array[]): number {
    return native.transferSharedVector(fd, this.#kind, true, chunks);
  }
}

class SharedSocket extends SharedFd {
  /** Closes the writing side. */
  shutdown(): void {
    checked(native.shutdown(this.live('shutdown'), false, true), 'shutdown');
  }
}

/**
 * Under systemd, standard output and standard error are one socket, so ending either must not shut it. Under inetd
 * it is standard input too, and is then a connection whose peer waits for the end.
 */
function isLogSocket(fd: number): boolean {
  return fd > 0 && isSameFile(1, 2) && !isSameFile(0, 1);
}

/**
 * The terminal of an inherited descriptor, opened anew, or undefined if it is none or cannot be opened. It has a
 * blocking mode of its own, which the shell never sees.
 */
export function reopenTerminal(fd: number, writing: boolean): Fd | undefined {
  const own = native.reopenTerminal(fd, writing);
  return own < 0 ? undefined : Fd.from(new Descriptor(own));
}

/** Whether Node has made a stream, such as `process.stdout`, on a pipe or a socket. Asking Node would make one. */
export function hasNodeStream(fd: number): boolean {
  // Bun and Deno have no libuv.
  return !process.versions.bun && !process.versions.deno && native.hasNodeStream(fd) === 1;
}
