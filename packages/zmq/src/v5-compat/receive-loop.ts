import type { EventEmitter } from 'node:events';
import {
  clearInterval,
  nextTick,
  setImmediate,
  setInterval,
  throwLater,
  WOULD_BLOCK,
} from '@edgewise/core/internal';
import type { SocketIo } from '../io/socket-io.js';
import type { Message } from '../libzmq/message.js';

/** How many messages a socket emits before it lets the event loop turn. */
const BURST = 64;
const LONGEST_DELAY = 2 ** 31 - 1;

/** @internal Emits a socket's messages until it closes, and keeps the process alive so long. */
export class ReceiveLoop {
  readonly #io: SocketIo;
  readonly #emitter: EventEmitter;
  #paused = false;
  /** The message that the loop has received and not yet emitted. It stays here during a pause. */
  #held: Message[] | undefined = undefined;
  /** Ends the wait of a paused loop. */
  #wake: (() => void) | undefined = undefined;
  /** No receive is pending during that wait, so this timer keeps the process alive in its place. */
  #keepAlive: NodeJS.Timeout | undefined = undefined;

  constructor(io: SocketIo, emitter: EventEmitter) {
    this.#io = io;
    this.#emitter = emitter;
    this.#run().catch(throwLater);
  }

  get holdsMessage(): boolean {
    return this.#held !== undefined;
  }

  /** Takes the next message, if there is one, without emitting it. */
  read(): Message[] | null {
    if (this.#io.closed) return null;
    // `tryReceive` would give nothing while the loop is waiting, and a program may poll without ever yielding.
    const message = this.#held ?? this.#io.input.pull();
    this.#held = undefined;
    return typeof message === 'symbol' ? null : (message as Message[]);
  }

  pause(): void {
    this.#paused = true;
  }

  resume(): void {
    this.#paused = false;
    this.#wake?.();
  }

  /** To be called after the socket's `ref` or `unref`. */
  followRef(): void {
    if (this.#io.evented.hasRef()) this.#keepAlive?.ref();
    else this.#keepAlive?.unref();
  }

  async #run(): Promise<void> {
    const io = this.#io;
    while (!io.closed) {
      try {
        // zeromq 5 never waited in libzmq, so ZMQ_RCVTIMEO has no effect here either.
        await io.evented.readWith(() => {
          this.#held = this.read() ?? undefined;
          return this.#held ?? WOULD_BLOCK;
        });
      } catch (error) {
        if (!io.closed) this.#fail(error);
      }
      // zeromq 5 emitted from an immediate too. A program that closes its socket in an immediate relies on that, to
      // hear no answer to its last message.
      await new Promise((resolve) => setImmediate(resolve));
      while (this.#paused && !io.closed) await this.#resumed();
      this.#emitBurst();
    }
  }

  /** A listener that throws ends the burst, so that its error is reported before the next message. */
  #emitBurst(): void {
    try {
      for (let count = 0; count < BURST && !this.#paused; count++) {
        const message = this.read();
        if (message === null) return;
        this.#emitter.emit('message', ...message);
      }
    } catch (error) {
      this.#fail(error);
    }
  }

  // With no listener for `error`, emit throws. On the next tick that is an uncaught exception and not a rejection.
  #fail(error: unknown): void {
    nextTick(() => this.#emitter.emit('error', error));
  }

  async #resumed(): Promise<void> {
    this.#keepAlive = setInterval(() => {}, LONGEST_DELAY);
    this.followRef();
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    clearInterval(this.#keepAlive);
  }
}
