import type { Wait } from '@edgewise/core';
import { WRITER } from '@edgewise/core/internal';
import { flushAndClose } from './dispose.js';
import { Reader } from './reader.js';
import type { Sender } from './sender.js';
import { writerOf } from './writer.js';

/** A receiver that has a lifetime. */
export abstract class Handle<In> extends Reader<In> implements Disposable, AsyncDisposable {
  /** Pending and later operations reject with `EBADF`; running iterators and Observables end normally. */
  abstract close(): void;

  get closed(): boolean {
    return this.lane.closed;
  }

  /** Lets a pending operation keep the process alive, which is the default. */
  ref(): this {
    this.lane.group.refed = true;
    return this;
  }

  /** Lets the process exit while operations are pending. */
  unref(): this {
    this.lane.group.refed = false;
    return this;
  }

  hasRef(): boolean {
    return this.lane.group.refed;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }
}

/** A handle that also sends. */
export abstract class Duplex<In, Out> extends Handle<In> implements Sender<Out> {
  /** @internal */
  protected abstract get sender(): Sender<Out>;

  /** @internal */
  get [WRITER](): unknown {
    return writerOf(this.sender);
  }

  /** The ms without progress after which `await using` gives up on pending sends. Defaults to 5,000. */
  get disposeTimeout(): number {
    return this.lane.group.disposeTimeout;
  }

  set disposeTimeout(timeout: number) {
    this.lane.group.disposeTimeout = timeout;
  }

  send(value: Out, wait?: Wait): Promise<void> {
    return this.sender.send(value, wait);
  }

  trySend(value: Out): boolean {
    return this.sender.trySend(value);
  }

  sendAll(values: Iterable<Out> | AsyncIterable<Out>, wait?: Wait): Promise<void> {
    return this.sender.sendAll(values, wait);
  }

  flush(wait?: Wait): Promise<void> {
    return this.sender.flush(wait);
  }

  /** Flushes, within `disposeTimeout`, then closes. */
  override [Symbol.asyncDispose](): Promise<void> {
    return flushAndClose(this, this.lane.group.writes);
  }
}
