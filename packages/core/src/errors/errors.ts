import { constants } from 'node:os';
import { getSystemErrorMap } from 'node:util';

/** An error from the system, shaped like Node's own. */
export interface SystemError extends Error {
  code: string;
  errno: number;
  syscall: string;
  address?: string;
  port?: number;
  path?: string;
  /** The ms of the `{ timeout }` that has passed. No other error has it, not even the system's `ETIMEDOUT`. */
  timeout?: number;
}

/** What an operation was aimed at. */
export type Target = { readonly host?: string; readonly port?: number; readonly path?: string };

const byNumber = getSystemErrorMap();
// libuv has no name for some of the system's errors, such as EDQUOT. Outside Windows it only negates them.
for (const [code, errno] of Object.entries(process.platform === 'win32' ? {} : constants.errno)) {
  if (!byNumber.has(-errno)) byNumber.set(-errno, [code, `system error ${errno}`]);
}
const byName = new Map([...byNumber].map(([errno, [code]]) => [code, errno]));

/** libuv's number for an error code, as the addon returns it. */
export function errnoOf(code: string): number {
  return byName.get(code) ?? (byName.get('UNKNOWN') as number);
}

/** The errors that Edgewise may add to, each with whether it is known which handle the error belongs to. */
const ownErrors = new WeakMap<object, boolean>();

/** Marks an error as made by Edgewise, or by a part of Node on its behalf, as opposed to by the user's code. */
export function ownError<E extends Error>(error: E): E {
  if (!ownErrors.has(error)) ownErrors.set(error, false);
  return error;
}

export function isOwnError(error: unknown): error is Error {
  return ownErrors.has(error as object);
}

/**
 * Gives an error of Edgewise's the `address` and `port`, or the `path`, of a handle's peer, and returns the error.
 * Only the first call for an error counts: an error that one handle passes on to another, as in `sendAll`, must not
 * name the second handle's peer. A handle that has no peer therefore calls this too.
 */
export function attribute<E>(error: E, peer: Target | undefined): E {
  if (ownErrors.get(error as object) !== false) return error;
  ownErrors.set(error as object, true);
  const { address, path } = error as Partial<SystemError>;
  if (peer !== undefined && address === undefined && path === undefined)
    Object.assign(error as object, fieldsOf(peer));
  return error;
}

// The peer of a Unix socket that has no name has an empty path, which would tell the reader nothing.
function fieldsOf({ host, port, path }: Target): Pick<SystemError, 'address' | 'port' | 'path'> {
  if (path) return { path };
  if (host === undefined) return {};
  return port === undefined ? { address: host } : { address: host, port };
}

function describeTarget({ host, port, path }: Target): string {
  if (path) return ` '${path.replace(/^\0/, '@')}'`;
  if (host === undefined) return '';
  return port === undefined ? ` ${host}` : ` ${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Builds a system error from libuv's number for it or from its code. `reason` replaces the stock text. */
export function systemError(
  cause: number | string,
  syscall: string,
  target: Target = {},
  reason?: string,
): SystemError {
  const errno = typeof cause === 'number' ? cause : errnoOf(cause);
  const [known, text] = byNumber.get(errno) ?? ['UNKNOWN', `system error ${-errno}`];
  const code = typeof cause === 'string' ? cause : known;
  const error = new Error(`${code}: ${reason ?? text}, ${syscall}${describeTarget(target)}`);
  return ownError(Object.assign(error, { code, errno, syscall }, fieldsOf(target)));
}

/** Passes on the result of a native call, or throws the error that a negative one stands for. */
export function checked(result: number, syscall: string, target?: Target): number {
  if (result < 0) throw systemError(result, syscall, target);
  return result;
}

/** The error of an operation on a handle that is closed. */
export function closedError(syscall: string, peer?: Target): SystemError {
  return systemError('EBADF', syscall, peer, 'the handle is closed');
}

/** An error that has a `code` but no system call behind it. */
export function codedError(code: string, message: string, options?: ErrorOptions): Error & { code: string } {
  return ownError(Object.assign(new Error(message, options), { code }));
}

/** The `code` of whatever was thrown, if it has one. */
export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null | undefined)?.code;
}
