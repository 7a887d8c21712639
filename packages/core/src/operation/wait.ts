import { addAbortListener } from 'node:events';
import { checkObject, INT32_MAX, rangeError, typeError } from '../errors/arguments.js';
import { type SystemError, systemError, type Target } from '../errors/errors.js';
import { clearTimeout, now, setTimeout } from '../runtime/clock.js';

/** Bounds an operation that can wait. */
export interface Wait {
  /** Aborting rejects the operation with `signal.reason`. */
  readonly signal?: AbortSignal | undefined;
  /** Milliseconds, up to 2³¹ − 1 or `Infinity`, after which it rejects with an `ETIMEDOUT` that has this `timeout`. */
  readonly timeout?: number | undefined;
}

export function checkTimeout(name: string, value: unknown): number {
  if (typeof value !== 'number') throw typeError(name, 'a number', value);
  if ((value >= 0 && value <= INT32_MAX) || value === Infinity) return value;
  throw rangeError(name, `from 0 to ${INT32_MAX} ms, or Infinity`, value);
}

/** Throws if `wait` is malformed. */
export function checkWait(wait: Wait | undefined): void {
  if (wait === undefined) return;
  const { signal, timeout } = checkObject('wait', wait);
  // Two common slips are to pass a signal by itself, and to call `read(buffer)`. Neither argument has a `signal` or a
  // `timeout`, so without this check it would be ignored.
  if ('aborted' in wait || ArrayBuffer.isView(wait))
    throw typeError('wait', 'an object such as { signal }', wait);
  if (timeout !== undefined) checkTimeout('timeout', timeout);
  if (
    signal !== undefined &&
    (typeof signal?.aborted !== 'boolean' || typeof signal.addEventListener !== 'function')
  ) {
    throw typeError('signal', 'an AbortSignal', signal);
  }
}

/** The first step of an operation that can wait: throws if `wait` is malformed or already aborted. */
export function enterWait(wait: Wait | undefined): void {
  if (wait === undefined) return;
  checkWait(wait);
  if (wait.signal?.aborted) throw wait.signal.reason;
}

/**
 * The error of a caller's `{ timeout }`. Use it for no other limit: its `timeout` field is how a program tells a
 * harmless timeout from a dead link, for which the system also says `ETIMEDOUT`.
 * @param obstacle What the operation was waiting for, where the name of the call does not say.
 */
export function timeoutError(
  syscall: string,
  timeout: number | undefined,
  target?: Target,
  obstacle?: string,
): SystemError {
  const reason = `timed out after ${timeout} ms${obstacle === undefined ? '' : `: ${obstacle}`}`;
  return Object.assign(systemError('ETIMEDOUT', syscall, target, reason), { timeout });
}

/** The wait for a later step of a call, in which only a part of the caller's timeout is left. */
class RestOfWait implements Wait {
  constructor(
    readonly signal: AbortSignal | undefined,
    readonly timeout: number,
    readonly whole: number,
  ) {}
}

/** What is left now of a wait that began at the time `began`. */
export function restOfWait<W extends Wait | undefined>(wait: W, began: number): W | Wait {
  if (wait?.timeout === undefined) return wait;
  return new RestOfWait(wait.signal, Math.max(0, began + wait.timeout - now()), wait.timeout);
}

/** The timeout that the caller gave, which is the one to name in an error. */
export function wholeTimeout(wait: Wait): number | undefined {
  return wait instanceof RestOfWait ? wait.whole : wait.timeout;
}

type AbortHandler = (reason: unknown) => void;

// Each signal gets one listener, and has it only while something waits. Node scans a signal's listeners on each
// addition and warns at the eleventh, and one signal may well stop ten thousand connections.
const watched = new WeakMap<AbortSignal, { handlers: Set<AbortHandler>; listener: () => void }>();

const CONTROLLER = Symbol('the controller of the signal');

/**
 * An `AbortController` that tells Edgewise's waits of the abort directly. Adding and removing a listener for each wait
 * would take a fifth of the CPU of a server that passes its signal to every read (row serve-lines-2000).
 */
export class DirectController {
  readonly #controller = new AbortController();
  readonly signal: AbortSignal = Object.assign(this.#controller.signal, { [CONTROLLER]: this });
  #handlers: Set<AbortHandler> | undefined = undefined;

  abort(reason: unknown): void {
    if (this.signal.aborted) return;
    this.#controller.abort(reason);
    for (const handler of this.#handlers ?? []) handler(this.signal.reason);
  }

  watch(handler: AbortHandler): () => void {
    this.#handlers ??= new Set();
    this.#handlers.add(handler);
    return () => this.#handlers?.delete(handler);
  }
}

function watchSignal(
  signal: AbortSignal & { [CONTROLLER]?: DirectController },
  handler: AbortHandler,
): () => void {
  if (signal[CONTROLLER] !== undefined) return signal[CONTROLLER].watch(handler);
  let watch = watched.get(signal);
  if (watch === undefined) {
    const handlers = new Set<AbortHandler>();
    const listener = () => {
      for (const each of handlers) each(signal.reason);
    };
    addAbortListener(signal, listener);
    watch = { handlers, listener };
    watched.set(signal, watch);
  }
  const { handlers, listener } = watch;
  handlers.add(handler);
  return () => {
    if (!handlers.delete(handler) || handlers.size > 0) return;
    // The disposable that Node returned is not used, since a test runner's realm can have another `Symbol.dispose`.
    signal.removeEventListener('abort', listener);
    watched.delete(signal);
  };
}

/**
 * Arms a wait that `enterWait` has passed, and returns the function that disarms it, which the caller
 * must run however the operation ends. The timer does not keep the process alive: that is up to the
 * handle that is waited on.
 */
export function armWait({ signal, timeout }: Wait, onAbort: AbortHandler, onTimeout: () => void): () => void {
  const unwatch = signal && watchSignal(signal, (reason) => onAbort(reason));
  const timer =
    timeout === undefined || timeout === Infinity ? undefined : setTimeout(onTimeout, timeout).unref();
  return () => {
    unwatch?.();
    clearTimeout(timer);
  };
}
