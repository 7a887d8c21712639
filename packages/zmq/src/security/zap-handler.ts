import { codedError, codeOf, throwLater } from '@edgewise/core/internal';
import type { SocketDriver } from '../driver/driver.js';
import { SocketIo } from '../io/socket-io.js';
import { LINGER, ROUTER, ZAP_ADDRESS } from '../libzmq/constants.js';
import { Calls } from '../socket/calls.js';
import { type Context, openSocket } from '../socket/context.js';
import { type ClientCredentials, FAILED, keyOf, readRequest, replyTo, type Verdict } from './zap.js';

/** Decides on one client. It never rejects, since a failure is a verdict too. */
export type Judge = (client: ClientCredentials) => Promise<Verdict>;

const handlers = new Map<Context, ZapHandler>();

function taken(reason: string): Error {
  return codedError('EADDRINUSE', `A context can have one authenticator, and ${reason}`);
}

function openBound(context: Context): SocketDriver {
  const driver = openSocket(context, ROUTER);
  try {
    if (driver.bindZap) driver.bindZap();
    else driver.bind(ZAP_ADDRESS);
    return driver;
  } catch (error) {
    driver.close();
    if (codeOf(error) !== 'EADDRINUSE') throw error;
    throw taken(`another thread or another ZAP handler has bound ${ZAP_ADDRESS}`);
  }
}

/**
 * Answers the ZAP requests of one context, and refuses them all while it has no judge. It is never closed or
 * collected: where libzmq finds no handler, it admits every NULL and CURVE client.
 */
export class ZapHandler {
  readonly #router: Calls;
  /** The requests that are still to be answered, by `keyOf`. */
  readonly #open = new Map<string, Buffer[]>();
  #judge: Judge | undefined = undefined;

  static of(context: Context): ZapHandler {
    const handler = handlers.get(context) ?? new ZapHandler(context);
    handlers.set(context, handler);
    return handler;
  }

  private constructor(context: Context) {
    const io = new SocketIo(openBound(context), true);
    io.setOption(LINGER, 'Int32', 'linger', 0);
    io.output.noteAddress(ZAP_ADDRESS, 'bind');
    io.evented.unref();
    this.#router = new Calls(io);
    this.#serve().catch(throwLater);
  }

  appoint(judge: Judge): void {
    if (this.#judge !== undefined) throw taken('this one has one: close that first');
    this.#judge = judge;
  }

  /** Removes the judge, and refuses the clients that it has not yet decided on. */
  dismiss(judge: Judge): void {
    if (this.#judge !== judge) return;
    this.#judge = undefined;
    for (const request of this.#open.values()) this.#answer(request, FAILED);
  }

  async #serve(): Promise<void> {
    for await (const request of this.#router.receiver as AsyncIterable<Buffer[]>) {
      // A server socket that connects asks about each new peer by the same connection and id. The answer for a
      // peer that has left would admit its successor, so the newer request takes the place of the older.
      this.#open.set(keyOf(request), request);
      const client = readRequest(request);
      if (client === undefined || this.#judge === undefined) this.#answer(request, FAILED);
      else this.#judge(client).then((verdict) => this.#answer(request, verdict));
    }
  }

  // libzmq aborts on a second answer to one request.
  #answer(request: Buffer[], verdict: Verdict): void {
    const key = keyOf(request);
    if (this.#open.get(key) !== request) return;
    this.#open.delete(key);
    this.#router.send(replyTo(request, verdict), undefined).catch(throwLater);
  }
}
