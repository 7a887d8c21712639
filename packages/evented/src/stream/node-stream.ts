import { Duplex, type Writable } from 'node:stream';
import { type IpAddress, Ready } from '@edgewise/core';
import { checkTimeout, clearTimeout, codeOf, setTimeout, throwLater } from '@edgewise/core/internal';
import type { ByteStream } from './byte-stream.js';

type Callback = (error?: Error | null) => void;

/** A `ByteStream` as a Node stream, with those parts of `net.Socket` that `node:http` relies on. */
export class NodeStream extends Duplex {
  readonly #stream: ByteStream;
  #idleTimer: NodeJS.Timeout | undefined = undefined;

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

  get localAddress(): string | undefined {
    return this.#address('localAddress')?.host;
  }

  get localPort(): number | undefined {
    return this.#address('localAddress')?.port;
  }

  /** Emits `timeout` after this long with nothing read or written. An HTTP server drops idle clients by it. */
  setTimeout(timeout: number, listener?: () => void): this {
    checkTimeout('timeout', timeout);
    clearTimeout(this.#idleTimer);
    const on = timeout > 0 && timeout < Infinity && !this.destroyed;
    this.#idleTimer = on ? setTimeout(() => this.emit('timeout'), timeout).unref() : undefined;
    if (listener) this[on ? 'once' : 'off']('timeout', listener);
    return this;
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
      (chunk) => this.push(chunk),
      (error) => this.destroy(this.#stream.closed && codeOf(error) === 'EBADF' ? undefined : error),
    );
  }

  override _write(chunk: Buffer, _encoding: string, callback: Callback): void {
    this.#followWrite(this.#stream.write(chunk), callback);
  }

  override _writev(entries: { chunk: Buffer }[], callback: Callback): void {
    this.#followWrite(this.#stream.writev(entries.map(({ chunk }) => chunk)), callback);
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
  #followWrite(write: Promise<void>, callback: Callback): void {
    const written = () => {
      callback();
      const message = (this as { _httpMessage?: Writable | null })._httpMessage;
      if (message?.writableNeedDrain && message.writableLength === 0) this.emit('drain');
    };
    this.#follow(write, written, callback);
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
