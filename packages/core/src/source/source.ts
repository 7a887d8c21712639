import { checkInteger, typeError } from '../errors/arguments.js';
import { closedError, systemError } from '../errors/errors.js';
import { Descriptor, ownerOf } from '../fd/descriptor.js';
import { Fd } from '../fd/fd.js';
import { Pollable } from '../pollable/pollable.js';
import { Registration } from './registration.js';

/**
 * Whatever a poll can watch: anything with a descriptor, a `Registration`, or an object that has one.
 *
 * If a bare `{ fd }` is closed while it is registered, its token can still be reported for as long as a duplicate keeps
 * the file open. That ends when the number is deregistered or registered again.
 */
export type Source = { readonly fd: number } | Registration | { readonly registration: Registration };

/** Throws `EBADF` for a source that is closed. */
export function pollableOf(source: Source, syscall: string): Pollable {
  const pollable = resolve(source, syscall);
  if (pollable.closed) throw closedError(syscall);
  return pollable;
}

function resolve(source: Source, syscall: string): Pollable {
  if (source instanceof Fd) return source.descriptor;
  if (source instanceof Registration) return source.pollable;
  if (typeof source === 'object' && source !== null) {
    if ('registration' in source && source.registration instanceof Registration)
      return source.registration.pollable;
    if ('fd' in source) {
      const fd = checkInteger('source.fd', source.fd, Number.MIN_SAFE_INTEGER);
      if (fd < 0) throw systemError('EBADF', syscall);
      return ownerOf(fd) ?? new Pollable(fd, false);
    }
  }
  throw typeError('source', 'a Registration, or an object with an "fd" or a "registration"', source);
}

/**
 * Puts a source's descriptor in non-blocking mode. For a bare `{ fd }` it returns a borrowed `Fd`, which the caller
 * closes to put the old mode back.
 */
export function unblock(source: Source): Fd | undefined {
  const pollable = pollableOf(source, 'register');
  if (pollable instanceof Descriptor) pollable.unblock();
  else if (pollable.fd >= 0) return Fd.borrow(pollable.fd);
  return undefined;
}
