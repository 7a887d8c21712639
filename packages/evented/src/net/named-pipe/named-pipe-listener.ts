import type { End, Wait, WouldBlock } from '@edgewise/core';
import { Handle } from '../../flow/handle.js';
import type { Lane } from '../../reactor/lane.js';
import type { ByteSource } from '../../stream/byte-source.js';
import { CONNECTIONS_PER_BATCH } from '../socket/listener.js';
import type { NamedPipe } from './named-pipe.js';
import type { PipeServer } from './transport.js';

const unreachable = new FinalizationRegistry<PipeServer>((server) => server.close());

/** A receiver of the clients of a named pipe. `NamedPipe.listen` makes one. */
export class NamedPipeListener extends Handle<NamedPipe> {
  /** The name as the system knows it, for programs that do not use `NamedPipe`. */
  readonly path: string;
  readonly #server: PipeServer;
  readonly #wrap: (source: ByteSource) => NamedPipe;

  private constructor(server: PipeServer, path: string, wrap: (source: ByteSource) => NamedPipe) {
    super();
    this.path = path;
    this.#server = server;
    this.#wrap = wrap;
    unreachable.register(this, this.#server);
  }

  /** @internal */
  static from(server: PipeServer, path: string, wrap: (source: ByteSource) => NamedPipe): NamedPipeListener {
    return new NamedPipeListener(server, path, wrap);
  }

  /** @internal */
  get lane(): Lane {
    return this.#server.lane;
  }

  /** @internal */
  override get batchLimit(): number {
    return CONNECTIONS_PER_BATCH;
  }

  /** The next client. Safe to cancel. */
  accept(wait?: Wait): Promise<NamedPipe> {
    return this.receive(wait);
  }

  /** Stops listening, and drops the clients that wait. Those that have been accepted stay connected. */
  close(): void {
    this.#server.close();
  }

  /** @internal */
  protected pull(): NamedPipe | WouldBlock | End {
    const source = this.#server.accept();
    return typeof source === 'symbol' ? source : this.counted(this.#wrap(source));
  }
}
