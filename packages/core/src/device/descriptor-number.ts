import { checkInteger, INT32_MAX, typeError } from '../errors/arguments.js';
import { closedError } from '../errors/errors.js';

/**
 * A connection takes a read of its `fd` as a sign that a child may share the socket, and then closes with less
 * care. Under this key it gives the same number to a caller that will not pass it on.
 */
export const UNSHARED_FD: unique symbol = Symbol('unshared fd');

/** The number of a descriptor, for one system call. Throws `EBADF` for a handle that is closed. */
export function numberOf(source: number | { readonly fd: number }, syscall: string): number {
  if (typeof source === 'number') return checkInteger('source', source, -INT32_MAX);
  const fd: unknown = (source as { [UNSHARED_FD]?: number } | undefined)?.[UNSHARED_FD] ?? source?.fd;
  if (typeof fd !== 'number') throw typeError('source', 'a descriptor, or an object with an "fd"', source);
  if (fd === -1) throw closedError(syscall);
  return checkInteger('source.fd', fd, -INT32_MAX);
}
