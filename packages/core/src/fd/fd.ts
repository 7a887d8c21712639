import { fileURLToPath } from 'node:url';
import {
  checkArray,
  checkBytes,
  checkFunction,
  checkInteger,
  checkString,
  rangeError,
  toBytes,
} from '../errors/arguments.js';
import { checked, closedError, errnoOf, systemError, type Target } from '../errors/errors.js';
import { checkMayOpen } from '../loading/permission.js';
import { checkInterest, READABLE, type Ready, WRITABLE } from '../operation/ready.js';
import { WOULD_BLOCK, type WouldBlock } from '../operation/sentinel.js';
import { catchWouldBlock } from '../operation/would-block.js';
import { EAGAIN, native } from '../platform/native.js';
import { Descriptor } from './descriptor.js';
import { ForeignDescriptor } from './foreign-descriptor.js';
import { type OpenFlags, toOpenFlags } from './open-flags.js';

const IOV_MAX = 1024;
const ENXIO = errnoOf('ENXIO');

const unreachable = new FinalizationRegistry<Descriptor>((descriptor) => descriptor.close());

/** The length of a range of `bytes`, which by default runs to the end. */
function checkRange(bytes: Uint8Array, offset: number, length: number | undefined): number {
  const rest = bytes.length - checkInteger('offset', offset, 0, bytes.length);
  return length === undefined ? rest : checkInteger('length', length, 0, rest);
}

const totalLength = (chunks: readonly Uint8Array[]) => chunks.reduce((sum, chunk) => sum + chunk.length, 0);

/**
 * A file descriptor in non-blocking mode. No method waits: each returns `WOULD_BLOCK` instead.
 *
 * An owned descriptor is closed by `close()`, on collection, and when its thread ends. A borrowed one
 * never is. One from elsewhere gets its blocking mode back on `close()`, `release()` and exit.
 */
export class Fd implements Disposable, AsyncDisposable {
  /** @internal */
  readonly descriptor: Descriptor;

  /** Not for direct use: call `adopt`, `borrow` or `open`. */
  protected constructor(descriptor: object) {
    if (!(descriptor instanceof Descriptor))
      throw new TypeError(`Use a static method to make a ${new.target.name}`);
    this.descriptor = descriptor;
    unreachable.register(this, descriptor, this);
  }

  /** Takes ownership of a descriptor. Nothing else may close it from now on. */
  static adopt(fd: number): Fd {
    return new Fd(ForeignDescriptor.from(fd, true));
  }

  /** Uses a descriptor that something else owns. Close the result before the owner closes it. */
  static borrow(fd: number): Fd {
    return new Fd(ForeignDescriptor.from(fd, false));
  }

  /** Opens a file, FIFO or device without waiting. For writing, a FIFO must have a reader. */
  static open(path: string | URL, flags: OpenFlags = 'r', mode = 0o666): Fd {
    const name = path instanceof URL ? fileURLToPath(path) : checkString('path', path);
    if (name.includes('\0')) throw rangeError('path', 'free of NUL characters', name);
    const bits = toOpenFlags(flags);
    checkMayOpen(name, bits);
    const fd = native.open(name, bits, checkInteger('mode', mode, 0, 0o7777));
    if (fd === ENXIO)
      throw systemError(fd, 'open', { path: name }, 'no such device, or a FIFO with no reader');
    return new Fd(new Descriptor(checked(fd, 'open', { path: name })));
  }

  /** @internal */
  static from(descriptor: Descriptor): Fd {
    return new Fd(descriptor);
  }

  /** The descriptor's number, or -1 once it is closed or released. */
  get fd(): number {
    return this.descriptor.closed ? -1 : this.descriptor.fd;
  }

  /** Whether `close()` closes the descriptor itself. */
  get owned(): boolean {
    return this.descriptor.owned;
  }

  get closed(): boolean {
    return this.descriptor.closed;
  }

  /** The directions that it is open for: `Ready.READABLE`, `Ready.WRITABLE` or both. */
  get access(): Ready {
    return checked(native.access(this.live('fcntl')), 'fcntl');
  }

  /** Reads into `buffer`, or a range of it. Returns the count of bytes, which is 0 at the end of input. */
  read(buffer: Uint8Array, offset = 0, length?: number): number | WouldBlock {
    const room = checkRange(checkBytes('buffer', buffer), offset, length);
    return this.transferred(this.readSome(this.live('read'), buffer, offset, room), room, READABLE, 'read');
  }

  /** Writes as much as fits of `data`, or of a range of its bytes. Returns the count of bytes. */
  write(data: Uint8Array | string, offset = 0, length?: number): number | WouldBlock {
    const bytes = toBytes('data', data);
    const size = checkRange(bytes, offset, length);
    return this.transferred(this.writeSome(this.live('write'), bytes, offset, size), size, WRITABLE, 'write');
  }

  /** Fills the buffers in order, with one system call. It uses the first 1,024 at most. */
  readv(buffers: readonly Uint8Array[]): number | WouldBlock {
    const used = Array.from(checkArray('buffers', buffers).slice(0, IOV_MAX), (each) =>
      checkBytes('buffers[]', each),
    );
    return this.transferred(this.readVector(this.live('readv'), used), totalLength(used), READABLE, 'readv');
  }

  /** Writes the chunks in order, with one system call. It uses the first 1,024 at most. */
  writev(chunks: readonly (Uint8Array | string)[]): number | WouldBlock {
    const used = Array.from(checkArray('chunks', chunks).slice(0, IOV_MAX), (each) =>
      toBytes('chunks[]', each),
    );
    return this.transferred(
      this.writeVector(this.live('writev'), used),
      totalLength(used),
      WRITABLE,
      'writev',
    );
  }

  /**
   * Runs I/O of your own on the descriptor's number, such as `fs.readSync`. `op` says that it would block
   * by returning `WOULD_BLOCK` or throwing `EAGAIN`. The `libuv` selector has to hear that for its next edge.
   */
  tryIo<T>(interest: Ready, op: (fd: number) => T | WouldBlock): T | WouldBlock {
    checkInterest(interest);
    checkFunction('op', op);
    const fd = this.live('tryIo');
    this.descriptor.unblock();
    const result = catchWouldBlock(op, fd, undefined);
    if (result === WOULD_BLOCK) this.descriptor.drained(interest);
    return result;
  }

  /** A second descriptor for the same open file. It is owned, even if this one is borrowed. */
  dup(): Fd {
    return new Fd(this.duplicate());
  }

  /** Deregisters the descriptor and hands over its number, still open. This object is then closed. */
  release(): number {
    const fd = this.live('release');
    this.descriptor.release();
    return fd;
  }

  /** Deregisters the descriptor from every poll, and closes it if it is owned. */
  close(): void {
    // A registered object stays in memory until a full collection (row serve-short).
    unreachable.unregister(this);
    this.descriptor.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  /** @internal The number, which must be open. */
  protected live(syscall: string): number {
    if (this.descriptor.closed) throw closedError(syscall, this.descriptor.peer);
    return this.descriptor.fd;
  }

  /** @internal */
  protected duplicate(): Descriptor {
    this.descriptor.closeHook?.share();
    return this.descriptor.duplicate(checked(native.dup(this.live('dup')), 'dup'));
  }

  /** @internal Converts the result of a native call that can block to a number, `WOULD_BLOCK` or an exception. */
  protected outcome(result: number, direction: Ready, syscall: string, target?: Target): number | WouldBlock {
    if (result >= 0) return result;
    this.descriptor.drained(result === EAGAIN ? direction : READABLE | WRITABLE);
    if (result === EAGAIN) return WOULD_BLOCK;
    throw systemError(result, syscall, target ?? this.descriptor.peer);
  }

  /** @internal Like `outcome`. Many programs take a short transfer as would-block, so polls do too. */
  protected transferred(
    result: number,
    asked: number,
    direction: Ready,
    syscall: string,
    target?: Target,
  ): number | WouldBlock {
    if (result > 0 && result < asked) this.descriptor.drained(direction);
    return this.outcome(result, direction, syscall, target);
  }

  /** @internal */
  protected readSome(fd: number, buffer: Uint8Array, offset: number, length: number): number {
    this.descriptor.unblock();
    return native.read(fd, buffer, offset, length);
  }

  /** @internal */
  protected writeSome(fd: number, data: Uint8Array, offset: number, length: number): number {
    this.descriptor.unblock();
    return native.write(fd, data, offset, length);
  }

  /** @internal */
  protected readVector(fd: number, buffers: Uint8Array[]): number {
    this.descriptor.unblock();
    return native.readv(fd, buffers);
  }

  /** @internal */
  protected writeVector(fd: number, chunks: Uint8Array[]): number {
    this.descriptor.unblock();
    return native.writev(fd, chunks);
  }
}

/** The two ends of a new pipe. */
export function pipe(): [reader: Fd, writer: Fd] {
  const fds = new Int32Array(2);
  checked(native.pipe(fds), 'pipe');
  return [Fd.from(new Descriptor(fds[0])), Fd.from(new Descriptor(fds[1]))];
}
