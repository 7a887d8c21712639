import { type Wait, WOULD_BLOCK } from '@edgewise/core';
import {
  armWait,
  checkFunction,
  checkLimit,
  checkObject,
  checkTimeout,
  checkWait,
  codeOf,
  DirectController,
  type Linked,
  LinkedQueue,
  setImmediate,
  throwLater,
  typeError,
} from '@edgewise/core/internal';
import type { Receiver } from '../flow/receiver.js';
import { LaneGroup } from '../reactor/lane-group.js';
import { cutOff, noteFailedReply } from './cut-off.js';
import { report } from './report.js';

const GRACE_MS = 5000;

export interface ServeOptions<Stream> {
  /** The most handlers that may run at once. Further connections stay in the backlog. Defaults to no limit. */
  readonly concurrency?: number | undefined;
  /**
   * Hears what a handler throws, while its stream is still open. By default that is printed to standard error: in
   * one line if the connection failed, and with its stack if the handler did.
   */
  readonly onError?: ((error: unknown, stream: Stream) => void) | undefined;
  /** Stops the server. */
  readonly signal?: AbortSignal | undefined;
  /** The ms that handlers have to finish once the server stops. Defaults to 5,000. */
  readonly grace?: number | undefined;
}

interface Closable {
  close(): void;
  [Symbol.asyncDispose]?(): PromiseLike<void>;
}

/**
 * Runs `handler` for each connection, and disposes of the stream when that settles: it is flushed and closed.
 * A handler's error goes to `onError`, and ends only its connection. If it is the error of a write or a
 * `sendAll` to the client, the client gets a reset. `serve` cannot tell whether any other error has cut a reply short.
 *
 * Aborting `signal` closes the listener and aborts the signal of each handler. After `grace` ms, or as soon as
 * all handlers are done, it closes the streams that are left, with a reset unless they were ended, and resolves.
 * Errors that the stop itself causes in a handler are not reported. If accepting fails, it stops in the same way and
 * rejects. If other code closes the listener, it resolves once the running handlers are done.
 *
 * @example
 * await serve(listener, (stream, signal) => stream.sendAll(stream, { signal }), { signal });
 */
export async function serve<Stream extends Closable>(
  listener: Receiver<Stream> & { close?(): void },
  handler: (stream: Stream, signal: AbortSignal) => unknown,
  options: ServeOptions<Stream> = {},
): Promise<void> {
  if (typeof listener?.values !== 'function' || typeof listener.tryReceive !== 'function') {
    throw typeError('listener', 'a listener, or another Receiver of connections', listener);
  }
  checkFunction('handler', handler);
  const {
    concurrency = Infinity,
    onError = report,
    signal,
    grace = GRACE_MS,
  } = checkObject('options', options);
  if ('aborted' in options) throw typeError('options', 'an object such as { signal }', options);
  checkLimit('concurrency', concurrency);
  checkFunction('onError', onError);
  checkTimeout('grace', grace);
  checkWait({ signal });

  const running = new RunningHandlers(handler, onError);
  const stop = (reason: unknown) => {
    listener.close?.();
    running.abort(reason);
  };
  const disarm = armWait({ signal }, stop, () => {});
  try {
    signal?.throwIfAborted();
    for await (const stream of listener.values({ signal })) {
      running.start(stream);
      if (running.count >= concurrency) await running.fewerThan(concurrency, { signal });
    }
    await running.fewerThan(1, { signal });
  } catch (error) {
    // This also reaches a connection that was accepted just before an abort, and whose handler began after it.
    stop(error);
    await running.finish(grace);
    if (!signal?.aborted) throw error;
  } finally {
    disarm();
  }
}

/** A connection whose handler is running, and the controller of that handler's signal. */
interface Running<Stream> extends Linked<Running<Stream>> {
  readonly stream: Stream;
  readonly controller: DirectController;
}

/** The connections of one server that are being handled. */
class RunningHandlers<Stream extends Closable> {
  readonly #running = new LinkedQueue<Running<Stream>>();
  /** `fewerThan` waits here, and is tried again whenever a handler is done. */
  readonly #lane = new LaneGroup().reads;
  #stopped: { reason: unknown } | undefined = undefined;
  #cutOff = false;

  constructor(
    readonly handler: (stream: Stream, signal: AbortSignal) => unknown,
    readonly onError: (error: unknown, stream: Stream) => void,
  ) {}

  get count(): number {
    return this.#running.size;
  }

  start(stream: Stream): void {
    // A signal is never used again, since work that outlives its handler may still hold it.
    const controller = new DirectController();
    void this.#run({ stream, controller, queued: false, previous: undefined, next: undefined });
  }

  fewerThan(count: number, wait: Wait): Promise<void> {
    return this.#lane.run({ attempt: () => (this.count < count ? undefined : WOULD_BLOCK) }, wait);
  }

  abort(reason: unknown): void {
    this.#stopped ??= { reason };
    for (const { controller } of this.#running.toArray()) controller.abort(reason);
  }

  /** Waits for the handlers, but for no longer than `grace` ms, since one may wait for something else for ever. */
  async finish(grace: number): Promise<void> {
    await this.fewerThan(1, { timeout: grace }).catch(async () => {
      this.#cutOff = true;
      for (const { stream } of this.#running.toArray()) {
        try {
          cutOff(stream);
        } catch (error) {
          this.#report(error, stream);
        }
      }
      // The handlers that this has woken get to run their `finally` blocks before `serve` resolves.
      await new Promise((resolve) => setImmediate(resolve));
    });
  }

  async #run(running: Running<Stream>): Promise<void> {
    const { stream, controller } = running;
    this.#running.add(running);
    const { handler } = this;
    let failed = false;
    try {
      await handler(stream, controller.signal);
    } catch (error) {
      failed = true;
      noteFailedReply(stream, error, this.#causedByStop(error));
      this.#report(error, stream);
    }
    try {
      await (stream[Symbol.asyncDispose] ?? stream.close).call(stream);
    } catch (error) {
      // A connection that has failed is likely to fail its flush too, which is no news.
      if (!failed) this.#report(error, stream);
    }
    this.#running.delete(running);
    this.#lane.serve();
  }

  #report(error: unknown, stream: Stream): void {
    if (this.#causedByStop(error)) return;
    const { onError } = this;
    try {
      onError(error, stream);
    } catch (thrown) {
      throwLater(thrown);
    }
  }

  // Node's own functions reject with an AbortError whose cause is the signal's reason.
  #causedByStop(error: unknown): boolean {
    if (this.#stopped === undefined) return false;
    const { reason } = this.#stopped;
    if (error === reason || (codeOf(error) === 'ABORT_ERR' && (error as Error).cause === reason)) return true;
    return this.#cutOff && codeOf(error) === 'EBADF';
  }
}
