import type { Wait } from '@edgewise/core';
import { checkInteger, checkString, checkWait, enterWait, rangeError } from '@edgewise/core/internal';
import type { ByteSource } from '../../stream/byte-source.js';
import { ByteStream, buildOn, type StreamOptions } from '../../stream/byte-stream.js';
import { checkQueueLimit } from '../socket/socket-stream.js';
import { NamedPipeListener } from './named-pipe-listener.js';
import { type PendingListener, pendingListener } from './pending-listener.js';
import { LOCAL_PREFIX } from './transport.js';
import { unixTransport } from './unix-transport.js';
import { windowsTransport } from './windows/transport.js';

export interface NamedPipeListenOptions extends StreamOptions, Wait {
  /** The most clients waiting to be accepted. Defaults to 4,096. On Windows further ones are disconnected. */
  readonly backlog?: number | undefined;
}

const BACKLOG = 4096;

const transport = process.platform === 'win32' ? windowsTransport : unixTransport;

function pathOf(name: string): string {
  if (checkString('name', name).replace(LOCAL_PREFIX, '') === '' || name.includes('\0'))
    throw rangeError('name', 'at least one character long, and free of NUL characters', name);
  return transport.pathOf(name);
}

/**
 * A connection between local processes: a named pipe on Windows, and a Unix socket elsewhere. A Windows pipe
 * has no half-close, so there `end()` ends both directions.
 *
 * @example
 * using listener = await NamedPipe.listen('greeter');
 * for await (const client of listener) {
 *   await client.write('hello');
 *   await client.disconnect();
 * }
 */
export class NamedPipe extends ByteStream {
  /** The name as the system knows it. */
  readonly path: string;

  private constructor(source: ByteSource, path: string, options: StreamOptions) {
    super(source, options);
    this.path = path;
    if (this.incoming.guard) this.incoming.guard.sole = true;
  }

  /** Takes a name, without waiting for a client. Rejects with `EADDRINUSE` if another server has it. */
  static listen(name: string, options: NamedPipeListenOptions = {}): PendingListener {
    return pendingListener(NamedPipe.#listen(name, options));
  }

  static async #listen(name: string, options: NamedPipeListenOptions): Promise<NamedPipeListener> {
    const path = pathOf(name);
    const settings = checkQueueLimit(options);
    const backlog = checkInteger('backlog', options.backlog ?? BACKLOG, 1);
    enterWait(options);
    const server = await transport.listen(path, backlog);
    return NamedPipeListener.from(server, path, (source) => NamedPipe.#on(source, path, settings));
  }

  /** Connects to a server. Rejects with `ENOENT` if there is none. Cancelling leaves nothing open. */
  static async connect(name: string, options: StreamOptions & Wait = {}): Promise<NamedPipe> {
    const path = pathOf(name);
    const settings = checkQueueLimit(options);
    return NamedPipe.#on(await transport.connect(path, options), path, settings);
  }

  static #on(source: ByteSource, path: string, options: StreamOptions): NamedPipe {
    return buildOn(source, () => new NamedPipe(source, path, options));
  }

  /**
   * Waits for the pending writes, which the peer can still read, and closes. It closes on a failure too,
   * and when it is cancelled, so a timeout bounds the wait for a peer that does not read.
   */
  async disconnect(wait?: Wait): Promise<void> {
    checkWait(wait);
    try {
      if (!this.closed) await this.flush(wait);
    } finally {
      this.close();
    }
  }
}
