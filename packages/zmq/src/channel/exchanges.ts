import { codeOf, systemError } from '@edgewise/core/internal';
import { Ready, type Wait, WOULD_BLOCK, type WouldBlock } from '@edgewise/evented';
import { REQ_CORRELATE, REQ_RELAXED } from '../constants.js';
import { zmqError } from '../errors.js';
import { toFrames } from '../message.js';
import type { Port } from './port.js';

/** The calls of `request` on one socket. They wait in its queue of sends, each until the last is answered. */
export class Exchanges {
  readonly #port: Port;
  #inProgress = false;

  constructor(port: Port) {
    this.#port = port;
  }

  async request(message: unknown, wait: Wait | undefined): Promise<unknown[]> {
    const port = this.#port;
    const { io } = port.channel;
    const began = performance.now();
    const frames = toFrames(message);
    if (frames.length === 0) {
      throw zmqError('EINVAL', 'request', 'A request needs at least one frame');
    }
    const sender = io.sender(() => this.#begin(frames), { queueLimit: port.queueLimit });
    await port.run('send', wait, (bounded) => sender.send(frames, bounded));
    const timeout = wait?.timeout;
    try {
      if (timeout === undefined) return await port.receive(wait);
      return await port.receive({
        signal: wait?.signal,
        timeout: Math.max(0, began + timeout - performance.now()),
      });
    } catch (error) {
      this.#abandon();
      if (codeOf(error) !== 'ETIMEDOUT' || error === wait?.signal?.reason) throw error;
      throw systemError('ETIMEDOUT', 'request', undefined, `timed out after ${timeout} ms: no reply arrived`);
    } finally {
      this.#inProgress = false;
      io.markReady(Ready.WRITABLE);
    }
  }

  #begin(message: unknown): undefined | WouldBlock {
    if (this.#inProgress || this.#port.channel.push(message) === WOULD_BLOCK) return WOULD_BLOCK;
    this.#inProgress = true;
    return undefined;
  }

  // Not done from the start, since `correlate` adds a frame that a hand-written Router may not expect.
  #abandon(): void {
    const { channel } = this.#port;
    if (channel.closed) return;
    channel.discard();
    for (const id of [REQ_CORRELATE, REQ_RELAXED]) {
      channel.control().setOption(id, 'Bool', 'relaxed', true);
      channel.noteOption(id, true);
    }
  }
}
