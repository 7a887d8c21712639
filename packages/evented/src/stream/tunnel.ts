import { Ready, type Wait } from '@edgewise/core';
import {
  armWait,
  checkObject,
  checkTimeout,
  clearInterval,
  closedError,
  codeOf,
  enterWait,
  setInterval,
  systemError,
  timeoutError,
  typeError,
} from '@edgewise/core/internal';
import { ByteStream } from './byte-stream.js';
import { Copy } from './copy/copy.js';

export interface TunnelOptions extends Wait {
  /** Rejects with `ETIMEDOUT` after this many ms in which no byte has moved either way. By default there is none. */
  readonly idleTimeout?: number | undefined;
}

/** The bytes that a tunnel has carried. */
export interface TunnelCounts {
  /** From `a` to `b`. */
  sent: number;
  /** From `b` to `a`. */
  received: number;
}

/** How long the last bytes of a peer that has left may wait for the other to take some. */
const LAST_WORDS_MS = 1000;
/** Idle time is counted in steps. A thread that is held up, and so sees no waiting bytes, then loses only one. */
const IDLE_STEPS = 8;

/**
 * Copies both ways and passes on each half-close, until both directions have ended. If either stream fails or is
 * closed, it closes both, with a reset for a peer that has not had its end, and rejects.
 *
 * Otherwise it closes nothing. Cancelling it, by `idleTimeout` too, is as for `sendAll`: what was not written can
 * still be read, and a stream that was stalled midway is shut for writing.
 */
export async function tunnel(
  a: ByteStream,
  b: ByteStream,
  options: TunnelOptions = {},
): Promise<TunnelCounts> {
  checkTwoWay('a', a);
  checkTwoWay('b', b);
  if (a === b) throw typeError('b', 'another stream than "a"', b);
  const idleTimeout = checkTimeout('idleTimeout', checkObject('options', options).idleTimeout ?? Infinity);
  enterWait(options);
  return new Tunnel(idleTimeout).run(a, b, options);
}

function checkTwoWay(name: string, stream: ByteStream): void {
  if (!(stream instanceof ByteStream)) throw typeError(name, 'a ByteStream', stream);
  if (stream.closed) throw closedError('tunnel');
  const { access = Ready.READABLE | Ready.WRITABLE } = stream.output.source;
  if (!Ready.isReadable(access) || !Ready.isWritable(access))
    throw typeError(name, 'open for reading and writing', Ready.format(access));
}

class Tunnel {
  readonly #idleTimeout: number;
  readonly #stop = new AbortController();
  /** The streams that have been given all their bytes, and their end. */
  readonly #ended = new Set<ByteStream>();
  #failure: { error: unknown } | undefined = undefined;
  #timer: NodeJS.Timeout | undefined = undefined;
  #idleSteps = 0;

  constructor(idleTimeout: number) {
    this.#idleTimeout = idleTimeout;
  }

  async run(a: ByteStream, b: ByteStream, wait: Wait): Promise<TunnelCounts> {
    const cancel = (reason: unknown) => this.#stop.abort(reason);
    const disarm = armWait(wait, cancel, () => cancel(timeoutError('tunnel', wait.timeout)));
    this.#stopWhenIdle(this.#idleTimeout);
    const [sent, received] = await Promise.all([this.#forward(a, b), this.#forward(b, a)]);
    disarm();
    clearInterval(this.#timer);
    if (this.#failure !== undefined) {
      // A reset would destroy what the kernel still holds of a direction that was complete.
      for (const stream of [a, b]) stream[this.#ended.has(stream) ? 'close' : 'abort']();
      throw this.#failure.error;
    }
    if (this.#ended.size < 2) throw this.#stop.signal.reason;
    return { sent, received };
  }

  async #forward(from: ByteStream, to: ByteStream): Promise<number> {
    const { signal } = this.#stop;
    const copy = new Copy(from.input, to.output, () => this.#noteProgress());
    try {
      await copy.run({ signal });
      if (from.lane.closed) throw closedError('tunnel');
      await to.end(undefined, { signal }).catch(unlessGone);
      this.#ended.add(to);
    } catch (error) {
      if (!signal.aborted || error !== signal.reason) this.#fail(error, copy.writing && !to.closed);
    }
    return copy.count;
  }

  // A peer may answer and leave without reading all. Writing to it then fails while its answer is on the way.
  #fail(error: unknown, inWriting: boolean): void {
    if (inWriting && this.#failure === undefined)
      this.#stopWhenIdle(Math.min(this.#idleTimeout, LAST_WORDS_MS));
    else this.#stop.abort();
    this.#failure ??= { error };
  }

  #noteProgress(): void {
    this.#idleSteps = 0;
    this.#timer?.refresh();
  }

  #stopWhenIdle(timeout: number): void {
    if (timeout === Infinity) return;
    const step = () => {
      if (++this.#idleSteps < IDLE_STEPS) return;
      this.#stop.abort(systemError('ETIMEDOUT', 'tunnel', undefined, `idle for ${timeout} ms`));
    };
    clearInterval(this.#timer);
    this.#idleSteps = 0;
    this.#timer = setInterval(step, Math.ceil(timeout / IDLE_STEPS)).unref();
  }
}

// An end that finds the peer gone has lost no bytes. If the peer failed, reading from it says so.
function unlessGone(error: unknown): void {
  if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'ECONNRESET') throw error;
}
