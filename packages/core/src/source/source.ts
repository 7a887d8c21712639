import { checkInteger, typeError } from '../arguments.js';
import { closedError, systemError } from '../errors.js';
import { Descriptor, ownerOf } from '../fd/descriptor.js';
import { Fd } from '../fd/fd.js';
import { Origin } from '../pollable/pollable.js';
import { Registration } from './registration.js';

/** Whatever a poll can watch: anything with a descriptor, a `Registration`, or an object that has one. */
export type Source = { readonly fd: number } | Registration | { readonly registration: Registration };

/** Throws `EBADF` for a source that is closed. */
export function originOf(source: Source, syscall: string): Origin {
  const origin = resolve(source, syscall);
  if (origin.closed) throw closedError(syscall);
  return origin;
}

function resolve(source: Source, syscall: string): Origin {
  if (source instanceof Fd) return source.descriptor;
  if (source instanceof Registration) return source.origin;
  if (typeof source === 'object' && source !== null) {
    if ('registration' in source && source.registration instanceof Registration)
      return source.registration.origin;
    if ('fd' in source) {
      const fd = checkInteger('source.fd', source.fd, Number.MIN_SAFE_INTEGER);
      if (fd < 0) throw systemError('EBADF', syscall);
      return ownerOf(fd) ?? new Origin(fd, false);
    }
  }
  throw typeError('source', 'a Registration, or an object with an "fd" or a "registration"', source);
}

/** Makes sure that a source will not block. If no `Fd` stands behind it, returns one borrowed to that end. */
export function unblock(source: Source): Fd | undefined {
  const origin = originOf(source, 'register');
  if (origin instanceof Descriptor) origin.unblock();
  else if (origin.fd >= 0) return Fd.borrow(origin.fd);
  return undefined;
}
