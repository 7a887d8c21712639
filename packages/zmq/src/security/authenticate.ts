import { inspect } from 'node:util';
import {
  checkFunction,
  checkInteger,
  checkObject,
  clearTimeout,
  codedError,
  now,
  rangeError,
  setTimeout,
  throwLater,
  typeError,
} from '@edgewise/core/internal';
import { type Context, context as sharedContext } from '../socket/context.js';
import { admittedAs, type ClientCredentials, FAILED, REFUSED, type Verdict } from './zap.js';
import { type Judge, ZapHandler } from './zap-handler.js';

const DEFAULT_TIMEOUT = 10_000;

type Decision = string | boolean | null | undefined;
type Decide = (client: ClientCredentials) => Decision | PromiseLike<Decision>;

export interface AuthenticateOptions {
  /** The context whose sockets are guarded. Defaults to the shared one. */
  readonly context?: Context | undefined;
  /** Milliseconds after which a client that has not been decided on is refused. Defaults to 10,000. */
  readonly timeout?: number | undefined;
  /** Hears why a decision failed, such as an exception or `ETIMEDOUT`. By default that is a process warning. */
  readonly onError?: ((error: unknown, client: ClientCredentials) => void) | undefined;
}

/** What `authenticate` returns. */
export interface Authenticator extends Disposable {
  /**
   * Refuses every new client, and those not yet decided on, until `authenticate` is called again. Clients
   * that were admitted stay connected.
   */
  close(): void;
}

/**
 * Decides which clients may connect to the server sockets of a context: those with `curveServer`, `plainServer`
 * or a `zapDomain`. Call it before they bind.
 *
 * `decide` admits a client by returning `true`, or a string that becomes the client's `User-Id`. It refuses by
 * returning `false`, `undefined`, `null` or an empty string. An exception, a rejection, any other value and a
 * decision that takes too long refuse too. Decisions run concurrently, and do not keep the process alive.
 *
 * Throws `EADDRINUSE` if the context has an authenticator or another ZAP handler. The context is kept, with one
 * socket, until the thread ends, because libzmq admits every NULL and CURVE client where there is no handler.
 *
 * @example
 * authenticate(({ publicKey }) => namesByKey.get(publicKey));
 */
export function authenticate(decide: Decide, options: AuthenticateOptions = {}): Authenticator {
  checkFunction('decide', decide);
  const {
    context = sharedContext,
    timeout = DEFAULT_TIMEOUT,
    onError = warn,
  } = checkObject('options', options);
  checkInteger('timeout', timeout, 1);
  checkFunction('onError', onError);

  let closed = false;
  const judge: Judge = async (client) => {
    try {
      return toVerdict(await within(timeout, () => decide(client)));
    } catch (error) {
      try {
        if (!closed) onError(error, client);
      } catch (failure) {
        throwLater(failure);
      }
      return FAILED;
    }
  };
  const handler = ZapHandler.of(context);
  handler.appoint(judge);
  const close = () => {
    closed = true;
    handler.dismiss(judge);
  };
  return { close, [Symbol.dispose]: close };
}

// An empty string refuses, or `username && isRight(password)` would admit a client that gives no name.
function toVerdict(decision: Decision): Verdict {
  if (decision === true) return admittedAs('');
  if (decision === false || decision === undefined || decision === null || decision === '') return REFUSED;
  if (typeof decision !== 'string') throw typeError('decision', 'a string or a boolean', decision);
  // libzmq hands out a User-Id as a C string, so "admin\0x" would be read as "admin".
  if (decision.includes('\0')) throw rangeError('decision', 'free of zero bytes', decision);
  return admittedAs(decision);
}

async function within<T>(timeout: number, work: () => T | PromiseLike<T>): Promise<T> {
  const deadline = now() + timeout;
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), timeout).unref();
  });
  try {
    const done = await Promise.race([Promise.resolve(work()).then((value) => ({ value })), expiry]);
    // Work that blocks the thread ends before the timer can fire.
    if (done !== undefined && now() <= deadline) return done.value;
    throw codedError('ETIMEDOUT', `The decision took more than ${timeout} ms`);
  } finally {
    clearTimeout(timer);
  }
}

function warn(error: unknown, { mechanism, address }: ClientCredentials): void {
  const detail = inspect(error);
  process.emitWarning(`A ${mechanism} client at ${address} was refused because its decision failed`, {
    detail,
  });
}
