import { constants } from 'node:os';
import { util } from '../runtime/node-util.js';

/** An error from the system, shaped like Node's own. */
export interface SystemError extends Error {
  code: string;
  errno: number;
  syscall: string;
  address?: string;
  port?: number;
  path?: string;
}

/** What an operation was aimed at. */
export type Target = { readonly host?: string; readonly port?: number; readonly path?: string };

const byNumber = util.getSystemErrorMap();
// libuv has no name for some of the system's errors, such as EDQUOT. Outside Windows it only negates them.
for (const [code, errno] of Object.entries(process.platform === 'win32' ? {} : constants.errno)) {
  if (!byNumber.has(-errno)) byNumber.set(-errno, [code, `system error ${errno}`]);
}
const byName = new Map([...byNumber].map(([errno, [code]]) => [code, errno]));

/** libuv's number for an error code, as the addon returns it. */
export function errnoOf(code: string): number {
  return byName.get(code) ?? (byName.get('UNKNOWN') as number);
}

/** Builds a system error from libuv's number for it or from its code. `reason` replaces the stock text. */
export function systemError(
  cause: number | string,
  syscall: string,
  { host, port, path }: Target = {},
  reason?: string,
): SystemError {
  const errno = typeof cause === 'number' ? cause : errnoOf(cause);
  const [known, text] = byNumber.get(errno) ?? ['UNKNOWN', `system error ${-errno}`];
  const code = typeof cause === 'string' ? cause : known;
  const error = { code, errno, syscall } as SystemError;
  let where = '';
  if (path !== undefined) {
    error.path = path;
    where = ` '${path.replace(/^\0/, '@')}'`;
  } else if (host !== undefined) {
    error.address = host;
    if (port !== undefined) error.port = port;
    where = port === undefined ? ` ${host}` : ` ${host.includes(':') ? `[${host}]` : host}:${port}`;
  }
  return Object.assign(new Error(`${code}: ${reason ?? text}, ${syscall}${where}`), error);
}

/** Passes on the result of a native call, or throws the error that a negative one stands for. */
export function checked(result: number, syscall: string, target?: Target): number {
  if (result < 0) throw systemError(result, syscall, target);
  return result;
}

/** The error of an operation on a handle that is closed. */
export function closedError(syscall: string): SystemError {
  return systemError('EBADF', syscall, undefined, 'the handle is closed');
}

/** An error that has a `code` but no system call behind it. */
export function codedError(code: string, message: string, options?: ErrorOptions): Error & { code: string } {
  return Object.assign(new Error(message, options), { code });
}

/** The `code` of whatever was thrown, if it has one. */
export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null | undefined)?.code;
}
