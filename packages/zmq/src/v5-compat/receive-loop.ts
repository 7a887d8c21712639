import type { EventEmitter } from 'node:events';
import { clearInterval, nextTick, setInterval, throwLater } from '@edgewise/core/internal';
import type { Message, Readable, Socket } from '../api.js';
import { BURST, turn } from './burst.js';

const LONGEST_DELAY = 2 ** 31 - 1;

/** Emits a socket's messages until it closes, and keeps the process alive so long. */
export class ReceiveLoop {
  readonly #socket: Socket & Readable;
  readonly #emitter: EventEmitter;
  #paused = false;
  /** Ends the wait of a paused loop. */
  #wake: (() => void) | undefined = undefined;

  constructor(socket: Socket & Readable, emitter: EventEmitter) {
    this.#socket = socket;
    this.#emitter = emitter;
    this.#run().catch(throwLater);
  }

  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    this.#paused = false;
    this.#wake?.();
  }

  async #run(): Promise<void> {
    const socket = this.#socket;
    while (!socket.closed) {
      try {
        const first = await socket.receive();
        while (this.#paused && !socket.closed) await this.#resumed();
        if (this.#emitBurst(first) === BURST) await turn();
      } catch (error) {
        if (!socket.closed) nextTick(() => this.#emitter.emit('error', error));
        // A failure that repeats must not starve the event loop.
        await turn();
      }
    }
  }

  /** Returns how many messages it emitted. */
  #emitBurst(first: Message[]): number {
    const socket = this.#socket;
    let count = 0;
    for (let message: Message[] | symbol = first; typeof message !== 'symbol' && !socket.closed; ) {
      try {
        this.#emitter.emit('message', ...message);
      } catch (error) {
        throwLater(error);
      }
      if (++count === BURST || this.#paused || socket.closed) break;
      message = socket.tryReceive();
    }
    return count;
  }

  // No receive is pending meanwhile, so a timer keeps the process alive in its place.
  async #resumed(): Promise<void> {
    const timer = setInterval(() => {}, LONGEST_DELAY);
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    clearInterval(timer);
  }
}
