import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { Ready, Registration, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { PollEvented } from '../../../poll-evented.js';
import type { Lane } from '../../../reactor/lane.js';
import type { PipeServer } from '../transport.js';
import { PipeSource, pipeError } from './pipe-source.js';

/** libuv connects each client at once, so the backlog is kept here. Nothing is read from those in it. */
export class WindowsPipeServer implements PipeServer {
  readonly #io = new PollEvented(new Registration());
  readonly #server = createServer({ allowHalfOpen: true, pauseOnConnect: true }).unref();
  readonly #waiting = new Set<Socket>();

  static async listen(path: string, backlog: number): Promise<WindowsPipeServer> {
    const self = new WindowsPipeServer();
    self.#server.on('connection', (pipe) => {
      if (self.#waiting.size >= backlog) return void pipe.destroy();
      self.#waiting.add(pipe.unref());
      self.#io.source.setReadiness(Ready.READABLE);
    });
    // Once the server listens, an error only means that one client has left.
    self.#server.on('error', () => {});
    try {
      // In a cluster's worker, Node would otherwise ask the primary to listen.
      await once(self.#server.listen({ path, exclusive: true }), 'listening');
      return self;
    } catch (error) {
      self.close();
      throw pipeError(error as Error, 'bind', { path });
    }
  }

  get lane(): Lane {
    return this.#io.state.reads;
  }

  accept(): PipeSource | WouldBlock {
    const [pipe] = this.#waiting;
    if (this.#waiting.delete(pipe)) return new PipeSource(pipe);
    this.#io.source.setReadiness(Ready.NONE);
    this.#io.state.drained(this.lane);
    return WOULD_BLOCK;
  }

  close(): void {
    this.#io.deregister().close();
    if (this.#server.listening) this.#server.close();
    for (const pipe of this.#waiting) pipe.destroy();
    this.#waiting.clear();
  }
}
