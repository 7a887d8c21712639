import type { Wait, WouldBlock } from '@edgewise/core';
import { codeOf, now, Ready, timeoutError, WOULD_BLOCK } from '@edgewise/core/internal';
import { REQ_CORRELATE, REQ_RELAXED } from '../libzmq/constants.js';
import { zmqError } from '../libzmq/errors.js';
import { toFrames } from '../libzmq/message.js';
import type { Calls } from './calls.js';

/** The calls of `request` on one socket. Each waits in the socket's queue of sends until the one before it is answered. */
export class RequestQueue {
  readonly #calls: Calls;
  #inProgress = false;

  constructor(calls: Calls) {
    this.#calls = calls;
  }

  async request(message: unknown, wait: Wait | undefined): Promise<unknown[]> {
    const calls = this.#calls;
    const { evented } = calls.io;
    const began = now();
    const frames = toFrames(message);
    if (frames.length === 0) {
      throw zmqError('EINVAL', 'request', 'A request needs at least one frame');
    }
    const sender = evented.sender(() => this.#begin(frames), {
      queueLimit: calls.queueLimit,
      mapError: (error, bounded) => calls.explain('send', error, bounded),
    });
    await sender.send(frames, calls.enter('send', wait));
    const timeout = wait?.timeout;
    try {
      if (timeout === undefined) return await calls.receive(wait);
      return await calls.receive({ signal: wait?.signal, timeout: Math.max(0, began + timeout - now()) });
    } catch (error) {
      this.#abandon();
      if (codeOf(error) !== 'ETIMEDOUT' || error === wait?.signal?.reason) throw error;
      throw timeoutError('request', timeout, undefined, 'no reply arrived');
    } finally {
      this.#inProgress = false;
      evented.markReady(Ready.WRITABLE);
    }
  }

  #begin(message: unknown): undefined | WouldBlock {
    if (this.#inProgress || this.#calls.io.output.push(message) === WOULD_BLOCK) return WOULD_BLOCK;
    this.#inProgress = true;
    return undefined;
  }

  // Makes the socket usable after a request that was cancelled, and has it drop the late reply. These two options are
  // not on from the start, because `correlate` adds a frame that a hand-written Router may not expect.
  #abandon(): void {
    const { io } = this.#calls;
    if (io.closed) return;
    io.input.inbox.clear();
    for (const id of [REQ_CORRELATE, REQ_RELAXED]) io.setOption(id, 'Bool', 'relaxed', true);
  }
}
