import { Ready, type Wait } from '@edgewise/core';
import {
  addAwaiters,
  armWait,
  checkObject,
  checkTimeout,
  clearInterval,
  closedError,
  codeOf,
  DirectController,
  enterWait,
  queueMicrotask,
  systemError,
  timeoutError,
  typeError,
} from '@edgewise/core/internal';
import { watchForStall } from '../flow/stall.js';
import { ByteStream } from './byte-stream.js';
import { Copy } from './copy/copy.js';

export interface TunnelOptions extends Wait {
  /** Rejects with `ETIMEDOUT` after this many ms in which neither peer has taken a byte. By default there is none. */
  readonly idleTimeout?: number | undefined;
}

/** The bytes that a tunnel has carried. */
export interface TunnelCounts {
  /** From `a` to `b`. */
  sent: number;
  /** From `b` to `a`. */
  received: number;
}

/** How long the last bytes of a peer that has failed may wait for the other peer to take some. */
const LAST_BYTES_MS = 1000;

/**
 * Copies both ways and passes on each half-close, until both directions have ended. If either stream fails or is
 * closed, it closes both, with a reset for a peer that has not had its end, and rejects. What a failing peer had
 * sent is delivered first. If the other peer is seen to take none of it for a second, the tunnel waits no longer.
 * What the kernel already holds for that peer then lingers, and the reset follows it, unless the peer is still sending.
 *
 * Otherwise it closes nothing. Cancelling it, by `idleTimeout` too, is as for `sendAll`: what was not written can
 * still be read, and a stream that was stalled midway is shut for writing. Closing a stream that has not had its
 * end then resets it, unless you first write more to it or end it.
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
  return new Tunnel(a, b, idleTimeout).run(options);
}

function checkTwoWay(name: string, stream: ByteStream): void {
  if (!(stream instanceof ByteStream)) throw typeError(name, 'a ByteStream', stream);
  if (stream.closed) throw closedError('tunnel');
  const { access = Ready.READABLE | Ready.WRITABLE } = stream.output.source;
  if (!Ready.isReadable(access) || !Ready.isWritable(access))
    throw typeError(name, 'open for reading and writing', Ready.format(access));
}

/** One direction of a tunnel. */
interface Direction {
  readonly to: ByteStream;
  /** Resolves to the count of bytes when the direction has ended, failed or been cancelled. */
  readonly done: Promise<number>;
}

class Tunnel {
  readonly #streams: readonly ByteStream[];
  readonly #idleTimeout: number;
  readonly #cancelled = new DirectController();
  /** The streams that have been given all their bytes, if not yet their end. */
  readonly #supplied = new Set<ByteStream>();
  /** Each is at the index of the stream that it reads. */
  readonly #directions: readonly Direction[];
  /** The first failure. `handled` resolves when both streams have been closed for it. */
  #failure: { stream: ByteStream; error: unknown; handled: Promise<void> } | undefined = undefined;
  /** False once the streams are the caller's again, whose closing of one must then leave the other alone. */
  #watching = true;
  #stallTimer: NodeJS.Timeout | undefined = undefined;

  constructor(a: ByteStream, b: ByteStream, idleTimeout: number) {
    this.#streams = [a, b];
    this.#idleTimeout = idleTimeout;
    this.#directions = [
      { to: b, done: this.#forward(a, b) },
      { to: a, done: this.#forward(b, a) },
    ];
  }

  async run(wait: Wait): Promise<TunnelCounts> {
    const [a, b] = this.#streams;
    const idleTimeout = this.#idleTimeout;
    const cancel = (reason: unknown) => {
      this.#watching = false;
      if (this.#failure) this.#closeBoth();
      else this.#cancelled.abort(reason);
    };
    const cleanUps = [
      armWait(wait, cancel, () => cancel(timeoutError('tunnel', wait.timeout))),
      ...this.#streams.flatMap((stream) => this.#watch(stream)),
    ];
    this.#stallTimer = watchForStall(
      idleTimeout,
      () => a.output.peer.progress() + b.output.peer.progress(),
      () => cancel(systemError('ETIMEDOUT', 'tunnel', undefined, `idle for ${idleTimeout} ms`)),
    );
    const [sent, received] = await Promise.all(this.#directions.map(({ done }) => done));
    this.#watching = false;
    if (this.#failure) await this.#failure.handled;
    for (const cleanUp of cleanUps) cleanUp();
    clearInterval(this.#stallTimer);
    if (this.#failure) throw addAwaiters(this.#failure.error);
    const { signal } = this.#cancelled;
    if (!signal.aborted || (a.output.finished && b.output.finished)) return { sent, received };
    for (const { output } of this.#streams) output.markCutShort();
    throw addAwaiters(signal.reason, wait.signal);
  }

  async #forward(from: ByteStream, to: ByteStream): Promise<number> {
    const { signal } = this.#cancelled;
    const copy = new Copy(from.input, to.output);
    try {
      await copy.run({ signal });
      if (from.lane.closed) throw closedError('tunnel');
      this.#supplied.add(to);
      await to.end(undefined, { signal }).catch(unlessGone);
    } catch (error) {
      if (!signal.aborted || error !== signal.reason) this.#fail(copy.writing ? to : from, error);
    }
    return copy.count;
  }

  /** A copy hears only of the stream that it waits for, and a direction that has ended hears of neither. */
  #watch(stream: ByteStream): (() => void)[] {
    const fail = (error: unknown) => this.#watching && this.#fail(stream, error);
    const onFailure = (error: unknown) => {
      // A peer that has had all its bytes may leave once it has sent all its own, which is what EPIPE says. It then
      // answers TLS's closing message with a reset.
      const harmless = this.#supplied.has(stream) && (codeOf(error) === 'EPIPE' || this.#supplied.size === 2);
      if (!harmless) fail(error);
    };
    const onClose = () => queueMicrotask(() => fail(closedError('tunnel')));
    return [stream.output.peer.onFailure(onFailure), stream.lane.onClose(onClose)];
  }

  #fail(stream: ByteStream, error: unknown): void {
    this.#failure ??= { stream, error, handled: this.#deliverLastBytes(stream) };
    // Nothing more can be delivered if both peers have failed, or if the program has closed a stream.
    if (stream !== this.#failure.stream || this.#streams.some(({ lane }) => lane.closed)) this.#closeBoth();
  }

  /** A reset destroys what the kernel has not yet sent, so the other peer first gets all that `failed` had sent. */
  async #deliverLastBytes(failed: ByteStream): Promise<void> {
    const { to, done } = this.#directions[this.#streams.indexOf(failed)];
    const { output } = to;
    clearInterval(this.#stallTimer);
    this.#stallTimer = watchForStall(
      Math.min(this.#idleTimeout, LAST_BYTES_MS),
      () => output.peer.progress(),
      () => {
        // A slow reader opens its window only every few seconds, so it may not have stalled.
        to.delayReset();
        this.#closeBoth();
      },
    );
    await done;
    if (!output.finished && !this.#cancelled.signal.aborted) await output.peer.delivered();
    this.#closeBoth();
  }

  #closeBoth(): void {
    for (const stream of this.#streams) stream.cutOff();
  }
}

// An end that finds the peer gone has lost no bytes. If the peer failed, reading from it says so.
function unlessGone(error: unknown): void {
  if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'ECONNRESET') throw error;
}
