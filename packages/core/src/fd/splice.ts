// Linux's calls that move bytes between descriptors inside the kernel. They never wait or raise SIGPIPE, and
// throw EINVAL for a descriptor of the wrong kind, or whose blocking mode would make them wait.
import { checked } from '../errors/errors.js';
import { WOULD_BLOCK, type WouldBlock } from '../operation/sentinel.js';
import { EAGAIN, native, selector } from '../platform/native.js';
import { type Fd, pipe } from './fd.js';

/** The portable selector keeps to the calls that every system has. */
export const canSplice: boolean = selector === 'epoll';

/** One of the two must be a pipe. Returns the count of bytes. */
export function splice(from: Fd, to: Fd, length: number): number | WouldBlock {
  return outcome(native.splice(from.fd, to.fd, length), 'splice');
}

/** Sends from a regular file's position on, and advances it. Returns the count of bytes. */
export function sendFile(from: Fd, to: Fd, length: number): number | WouldBlock {
  return outcome(native.sendFile(from.fd, to.fd, length), 'sendfile');
}

/** Roughly how many bytes a socket or a pipe would take now. Anything else has no such limit. */
export function writeRoom(to: Fd): number {
  const room = native.writeRoom(to.fd);
  return room < 0 ? Infinity : room;
}

/** A pipe that holds `size` bytes, or the default if the user's allowance for pipes is used up. */
export function largePipe(size: number): [reader: Fd, writer: Fd] {
  const ends = pipe();
  native.resizePipe(ends[0].fd, size);
  return ends;
}

function outcome(result: number, syscall: string): number | WouldBlock {
  return result === EAGAIN ? WOULD_BLOCK : checked(result, syscall);
}
