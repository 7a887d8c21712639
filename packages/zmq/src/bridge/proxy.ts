import { zmqError } from '../libzmq/errors.js';
import { addressesOf, type Socket } from '../socket/socket.js';
import { callsOf, checkSocket } from '../socket/socket-handle.js';
import { bridge } from './bridge.js';

/** zeromq's interface to a `bridge`: it can be paused, and closes both sockets when it ends. */
// biome-ignore lint/suspicious/noShadowRestrictedNames: zeromq exports it under this name
export class Proxy<F extends Socket = Socket, B extends Socket = Socket> {
  readonly #frontEnd: F;
  readonly #backEnd: B;
  #state: 'new' | 'running' | 'paused' | 'ended' = 'new';
  /** Aborted at each change of state. */
  #phase = new AbortController();

  constructor(frontEnd: F, backEnd: B) {
    checkSocket('frontEnd', frontEnd);
    checkSocket('backEnd', backEnd);
    this.#frontEnd = frontEnd;
    this.#backEnd = backEnd;
  }

  get frontEnd(): F {
    return this.#frontEnd;
  }

  get backEnd(): B {
    return this.#backEnd;
  }

  /** Passes messages until `terminate` is called or a socket is closed. Both must be bound or connected. */
  async run(): Promise<void> {
    const { frontEnd, backEnd } = this;
    if (this.#state === 'running' || this.#state === 'paused')
      throw zmqError('EBUSY', 'run', 'Proxy is running already');
    if (
      frontEnd.closed ||
      backEnd.closed ||
      !addressesOf(frontEnd).attached ||
      !addressesOf(backEnd).attached
    ) {
      const which = frontEnd.closed || !addressesOf(frontEnd).attached ? 'Front-end' : 'Back-end';
      throw zmqError('EINVAL', 'run', `${which} socket must be bound or connected`);
    }
    this.#state = 'running';
    try {
      while (await this.#runPhase());
    } finally {
      this.#state = 'ended';
      frontEnd.close();
      backEnd.close();
    }
  }

  /** Leaves messages in their queues until `resume`. */
  pause(): void {
    this.#enter('paused', 'pause');
  }

  resume(): void {
    this.#enter('running', 'resume');
  }

  /** Makes `run` close both sockets and resolve. */
  terminate(): void {
    this.#enter('ended', 'terminate');
  }

  /** Returns whether another phase follows. */
  async #runPhase(): Promise<boolean> {
    const { frontEnd, backEnd } = this;
    if (this.#state === 'ended' || frontEnd.closed || backEnd.closed) return false;
    this.#phase = new AbortController();
    const { signal } = this.#phase;
    try {
      await (this.#state === 'running'
        ? bridge(frontEnd, backEnd, { signal })
        : idle(frontEnd, backEnd, signal));
    } catch (error) {
      if (error !== signal.reason) throw error;
    }
    return true;
  }

  #enter(state: 'running' | 'paused' | 'ended', action: string): void {
    if (this.#state === 'new' || (this.#state === 'ended' && this.#frontEnd.closed)) {
      throw zmqError('EBADF', action, 'Proxy is not running');
    }
    if (this.#state === state || this.#state === 'ended') return;
    this.#state = state;
    this.#phase.abort();
  }
}

const SILENCE: AsyncIterable<never> = {
  [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }),
};

/** Waits on both sockets without using them, which keeps the process alive, until one closes or `signal` aborts. */
async function idle(frontEnd: Socket, backEnd: Socket, signal: AbortSignal): Promise<void> {
  const waits = [frontEnd, backEnd].map((socket) => callsOf(socket).sender.sendAll(SILENCE, { signal }));
  await Promise.race(waits).catch(() => {});
}
