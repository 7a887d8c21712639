// An operation that has waited fails inside the reactor, so the stack of its error shows no line of the program.
// V8 can list the async functions that await a promise, but only from a microtask on which that promise depends.
import { isOwnError } from './errors.js';

/** Several operations can fail with one error, and each adds its frames until the stack is this long. */
const LONGEST_STACK = 8192;

/**
 * Adds the async functions that await the running microtask to the stack of an error, and returns the error.
 * Call it in the `catch` of an async function. It leaves alone any error that Edgewise did not make, and the
 * reason of `signal`.
 */
export function addAwaiters<E>(error: E, signal?: AbortSignal): E {
  if (!isOwnError(error) || error === signal?.reason) return error;
  const site: { stack?: unknown } = {};
  Error.captureStackTrace(site, addAwaiters);
  if (typeof site.stack !== 'string') return error;
  const start = site.stack.indexOf('\n    at async ');
  if (start < 0) return error;
  const frames = site.stack.slice(start);
  const { stack } = error;
  if (typeof stack === 'string' && stack.length < LONGEST_STACK && !stack.includes(frames))
    Reflect.set(error, 'stack', stack + frames);
  return error;
}
