import type { AddressInfo } from 'node:net';
import { Duplex } from 'node:stream';
import { type IpAddress, Ready } from '@edgewise/core';
import { checkTimeout, clearTimeout, codeOf, setTimeout, throwLater } from '@edgewise/core/internal';
import type { ByteStream } from './byte-stream.js';

type Callback = (error?: Error | null) => void;

/** A `ByteStream` as a Node stream, with those parts of `net.Socket` that libraries rely on. */
export class NodeStream extends Duplex {
  readonly connecting = false;
  readonly pending = false;
  /** What `setTimeout` was last given. */
  timeout: number | undefined = undefined;
  bytesRead = 0;
  readonly #stream: ByteStream;
  #bytesHandedOn = 0;
  #idleTimer: NodeJS.Timeout | undefined = undefined;
  /** The peer's progress when the idle timer last fired. */
  #progressSeen: number | undefined = undefined;

  constructor(stream: ByteStream, access: Ready) {
    // Node has documented `readable` and `writable` since version 15, but its declarations lack them.
    const sides = { readable: Ready.isReadable(access), writable: Ready.isWritable(access) };
    super({ allowHalfOpen: true, ...sides });
    this.#stream = stream;
  }

  get remoteAddress(): string | undefined {
    return this.#address('peerAddress')?.host;
  }

  get remotePort(): number | undefined {
    return this.#address('peerAddress')?.port;
  }

  get remoteFamily(): string | undefined {
    return this.#address('peerAddress')?.family;
  }

  get localAddress(): string | undefined {
    return this.#address('localAddress')?.host;
  }

  get localPort(): number | undefined {
    return this.#address('localAddress')?.port;
  }

  get localFamily(): string | undefined {
    return this.#address('localAddress')?.family;
  }

  get bytesWritten(): number {
    return this.#bytesHandedOn + this.writableLength;
  }

  get readyState(): 'open' | 'readOnly' | 'writeOnly' | 'closed' {
    if (this.readable) return this.writable ? 'open' : 'readOnly';
    return this.writable ? 'writeOnly' : 'closed';
  }

  /** The local address of a TCP stream, and an empty object for any other. */
  address(): Partial<AddressInfo> {
    const { host, family, port } = this.#address('localAddress') ?? {};
    return host && family && port !== undefined ? { address: host, family, port } : {};
  }

  setNoDelay(noDelay = true): this {
    this.#setOption('noDelay', Boolean(noDelay));
    return this;
  }

  /** As with `net.Socket`, a delay under a second leaves the delay as it is. */
  setKeepAlive(enable = false, initialDelay = 0): this {
    this.#setOption('keepAlive', Boolean(enable));
    if (enable && initialDelay >= 1000)
      this.#setOption('keepAliveDelay', Math.floor(initialDelay / 1000) * 1000);
    this.off('end', this.#endIfUnheard);
    if (enable) this.prependListener('end', this.#endIfUnheard);
    return this;
  }

  /** Closes so that the peer sees a reset, where the stream has a way to say so. */
  resetAndDestroy(): this {
    this.#stream.abort();
    return this.destroy();
  }

  /** Emits `timeout` after this long with nothing read or written. An HTTP server drops idle clients by it. */
  setTimeout(timeout: number, listener?: () => void): this {
    checkTimeout('timeout', timeout);
    this.timeout = timeout;
    clearTimeout(this.#idleTimer);
    const on = timeout > 0 && timeout < Infinity && !this.destroyed;
    this.#idleTimer = on ? setTimeout(() => this.#onIdle(), timeout).unref() : undefined;
    if (listener) this[on ? 'once' : 'off']('timeout', listener);
    return this;
  }

  /** A slow peer takes bytes for a long time before a write finishes, and is not idle meanwhile. */
  #onIdle(): void {
    const { peer } = this.#stream.output;
    const progress = peer.progress();
    const taking = progress !== this.#progressSeen && peer.undelivered() > 0;
    this.#progressSeen = progress;
    if (taking) this.#idleTimer?.refresh();
    else this.emit('timeout');
  }

  /** Closes once all is written. Without it an HTTP server would wait for the client to close first. */
  destroySoon(): void {
    if (this.writable) this.end();
    if (this.writableFinished) this.destroy();
    else this.once('finish', () => this.destroy());
  }

  ref(): this {
    this.#stream.ref();
    return this;
  }

  unref(): this {
    this.#stream.unref();
    return this;
  }

  override _read(): void {
    this.#follow(
      this.#stream.read(),
      (chunk) => {
        this.bytesRead += chunk?.length ?? 0;
        this.push(chunk);
      },
      (error) => this.destroy(this.#stream.closed && codeOf(error) === 'EBADF' ? undefined : error),
    );
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    this.#followWrite(this.#stream.write(chunk), chunk.length, callback);
  }

  override _writev(entries: { chunk: Buffer }[], callback: Callback): void {
    const chunks = entries.map(({ chunk }) => chunk);
    const size = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    this.#followWrite(this.#stream.writev(chunks), size, callback);
  }

  override _final(callback: Callback): void {
    this.#follow(this.#stream.end(), () => callback(), callback);
  }

  override _destroy(error: Error | null, callback: Callback): void {
    clearTimeout(this.#idleTimer);
    this.#idleTimer = undefined;
    this.#stream.close();
    callback(error);
  }

  // Both callbacks run listeners, whose exceptions are uncaught ones as with any other stream.
  #follow<T>(operation: Promise<T>, done: (result: T) => void, failed: (error: Error) => void): void {
    const progressed = (result: T) => {
      this.#idleTimer?.refresh();
      done(result);
    };
    operation.then(progressed, failed).catch(throwLater);
  }

  // An HTTP message on Node 24 counts its own buffer with this one, so it can be full when this one never was.
  // It then waits for a `drain` that is not due, unless the write ended within its call, as a `net.Socket`'s mostly does.
  // So `drain` is emitted whenever the buffer has emptied.
  #followWrite(write: Promise<void>, size: number, callback: Callback): void {
    const written = () => {
      const due = this.writableNeedDrain;
      this.#bytesHandedOn += size;
      callback();
      if (!due && this.writable && this.writableLength === 0) this.emit('drain');
    };
    this.#follow(write, written, callback);
  }

  // What keeps a connection alive, such as an `http.Agent` or ioredis, listens only for `close` while it is idle,
  // because a `net.Socket` does not stay half-open. It would otherwise go on using a connection that has ended.
  readonly #endIfUnheard = () => {
    if (this.listenerCount('end') === 1) this.allowHalfOpen = false;
  };

  #setOption(name: 'noDelay' | 'keepAlive' | 'keepAliveDelay', value: boolean | number): void {
    try {
      if (name in this.#stream) Object.assign(this.#stream, { [name]: value });
    } catch {
      // A `net.Socket` also ignores the failure on a connection that is closed or reset.
    }
  }

  #address(side: 'peerAddress' | 'localAddress'): Partial<IpAddress> | undefined {
    try {
      return (this.#stream as { [key in typeof side]?: Partial<IpAddress> })[side];
    } catch {
      // A socket that is closed or reset has none, and `net.Socket` then gives undefined too.
      return undefined;
    }
  }
}
