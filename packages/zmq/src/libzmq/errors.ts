// Errors keep the `code` and the positive `errno` that zeromq gives them, under a message that says more.
import { constants } from 'node:os';
import { ownError } from '@edgewise/core/internal';

/** An error from libzmq or from the system below it. */
export interface ErrnoError extends Error {
  code: string;
  errno: number;
}

const NUMBERS: Record<string, number | undefined> = {
  ...constants.errno,
  EFSM: 156384763,
  ENOCOMPATPROTO: 156384764,
  ETERM: 156384765,
  EMTHREAD: 156384766,
};

// Of two names for one number, such as EAGAIN and EWOULDBLOCK, the first is the usual one.
const CODES = new Map(
  Object.entries(NUMBERS)
    .map(([code, errno]) => [errno, code] as const)
    .reverse(),
);

/** Messages for the codes by which libzmq means something other than the system's own text says. */
const MEANINGS: Record<string, string | undefined> = {
  EBADF: 'Socket is closed',
  EHOSTUNREACH: 'Host unreachable: no connected peer has that routing id',
  EMFILE: "Too many open sockets: raise the context's maxSockets, or the limit on open files",
  ENODEV: 'No such device: bind takes an IP address, an interface name or *, not a host name',
  ENOENT: 'No such endpoint',
};

function codeOfErrno(errno: number): string {
  return CODES.get(errno) ?? 'UNKNOWN';
}

/** @param action What was attempted, such as "bind tcp://*:80". */
export function zmqError(code: string, action: string, reason: string = code): ErrnoError {
  return ownError(Object.assign(new Error(`${reason} (${action})`), { code, errno: NUMBERS[code] ?? 0 }));
}

/** The error of a call into libzmq. `text` is libzmq's wording of it. */
export function libzmqError(errno: number, action: string, text: string | undefined): ErrnoError {
  const code = codeOfErrno(errno);
  return Object.assign(zmqError(code, action, MEANINGS[code] ?? text), { errno });
}

export function socketClosed(action: string): ErrnoError {
  return zmqError('EBADF', action, MEANINGS.EBADF);
}
