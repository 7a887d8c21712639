import type * as core from '@edgewise/core';
import { type End, Ready, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { finishStranded, isStranded } from '@edgewise/core/internal';
import { Handle } from '../flow/handle.js';
import { PollEvented } from '../poll-evented.js';
import type { Lane } from '../reactor/lane.js';

// A program that hands its sender's handle to workers may well forget to close that sender. Once only
// senders of this thread are left, the receiver stops holding the thread open. If the thread then runs out
// of work, none of them can ever send again, so the channel ends rather than hangs.
const stranded = new Set<WeakRef<ChannelReceiver<unknown>>>();

/** The receiving end of a channel. It ends once every sender is gone and all their values are received. */
export class ChannelReceiver<T> extends Handle<T> {
  readonly #io: PollEvented<core.ChannelReceiver<T>>;
  readonly #self = new WeakRef<ChannelReceiver<unknown>>(this);
  #refed = true;

  // One at a time, since the code after one's loop may send to another.
  static #beforeExit = () => {
    for (const reference of stranded) {
      const receiver = reference.deref();
      if (receiver === undefined) stranded.delete(reference);
      else if (receiver.#refed && !receiver.lane.idle) {
        if (isStranded(receiver.#io.source)) finishStranded(receiver.#io.source);
        receiver.#setStranded(false);
        return;
      }
    }
  };

  private constructor(source: core.ChannelReceiver<T>) {
    super();
    this.#io = new PollEvented(source, { interest: Ready.READABLE });
  }

  /** @internal */
  static on<T>(source: core.ChannelReceiver<T>): ChannelReceiver<T> {
    return new ChannelReceiver(source);
  }

  /** @internal */
  get lane(): Lane {
    return this.#io.state.reads;
  }

  override ref(): this {
    return this.#setRefed(true);
  }

  override unref(): this {
    return this.#setRefed(false);
  }

  override hasRef(): boolean {
    return this.#refed;
  }

  /** Drops what is queued and makes the senders fail. Pending reads reject with `EBADF`; loops end normally. */
  close(): void {
    this.#io.deregister().close();
    this.#setStranded(false);
  }

  /** @internal */
  protected pull(): T | WouldBlock | End {
    return this.#io.state.tryIo(this.lane, ChannelReceiver.#take, this, undefined);
  }

  static #take<T>(receiver: ChannelReceiver<T>): T | WouldBlock | End {
    const { source } = receiver.#io;
    const value = source.tryReceive();
    if (value === WOULD_BLOCK) receiver.#setStranded(isStranded(source));
    return value;
  }

  #setStranded(on: boolean): void {
    if (on === stranded.has(this.#self)) return;
    process.off('beforeExit', ChannelReceiver.#beforeExit);
    if (on) stranded.add(this.#self);
    else stranded.delete(this.#self);
    if (stranded.size > 0) process.on('beforeExit', ChannelReceiver.#beforeExit);
    this.#setRefed(this.#refed);
  }

  #setRefed(refed: boolean): this {
    this.#refed = refed;
    this.#io.state.refed = refed && !stranded.has(this.#self);
    return this;
  }
}
