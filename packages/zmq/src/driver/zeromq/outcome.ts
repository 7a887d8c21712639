// Learns at once how a call into zeromq ended.
import { inspect } from 'node:util';
import { type ErrnoError, libzmqError } from '../../libzmq/errors.js';

const GLANCE = { depth: 1, colors: false, customInspect: false };

/**
 * The error of a promise that zeromq has already rejected, if it has.
 *
 * With a timeout of 0, zeromq sends before it returns, but tells the outcome only through a promise. Until
 * that is known a send could be neither withdrawn nor followed, and `inspect` is the one public way to see
 * into a promise without waiting. Node does not promise its text, so test/zmq/send-outcome.test.ts watches that.
 */
export function rejectionOf(promise: Promise<unknown>, action: string): ErrnoError | undefined {
  const text = inspect(promise, GLANCE);
  if (!text.includes('<rejected>')) return undefined;
  promise.catch(() => {});
  return libzmqError(Number(/\berrno: (\d+)/.exec(text)?.[1]), action, /Error: ([^\n\]]*)/.exec(text)?.[1]);
}

/**
 * Runs a call whose errors need no stack trace. Making and printing one is three quarters of the cost of a refused
 * send, which is paid for each stalled peer again and again.
 */
export function withoutStacks<T>(call: () => T): T {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    return call();
  } finally {
    Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  }
}

/** Runs a call, and words its error as the addon's driver does. */
export function attempt<T>(action: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    const { errno, code, message } = error as Partial<ErrnoError>;
    if (errno === undefined) throw error;
    throw Object.assign(libzmqError(errno, action, message), code && { code });
  }
}
