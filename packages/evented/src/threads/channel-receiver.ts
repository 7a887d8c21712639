import type * as core from '@edgewise/core';
import { type End, Ready, WOULD_BLOCK, type WouldBlock } from '@edgewise/core';
import { finishChannel, hasOnlyLocalSenders } from '@edgewise/core/internal';
import { Handle } from '../flow/handle.js';
import { PollEvented } from '../poll-evented.js';
import type { Lane } from '../reactor/lane.js';

// A program that hands its sender's handle to workers may well forget to close that sender. Once only
// senders of this thread are left, the receiver stops holding the thread open. If the thread then runs out
// of work, none of them can ever send again, so the channel ends rather than hangs.
const localOnly = new Set<WeakRef<ChannelReceiver<unknown>>>();

/** The receiving end of a channel. It ends once every sender is gone and all their values are received. */
export class ChannelReceiver<T> extends Handle<T> {
  readonly #io: PollEvented<core.ChannelReceiver<T>>;
  readonly #self = new WeakRef<ChannelReceiver<unknown>>(this);
  #refed = true;

  // Only one channel is ended each time, because the code after the loop over it may send to another channel.
  static #beforeExit = () => {
    for (const reference of localOnly) {
      const receiver = reference.deref();
      if (receiver === undefined) localOnly.delete(reference);
      else if (receiver.#refed && !receiver.lane.idle) {
        if (hasOnlyLocalSenders(receiver.#io.source)) finishChannel(receiver.#io.source);
        receiver.#setLocalOnly(false);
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
    this.#setLocalOnly(false);
  }

  /** @internal */
  protected pull(): T | WouldBlock | End {
    return this.counted(this.#io.state.tryIo(this.lane, ChannelReceiver.#take, this, undefined));
  }

  static #take<T>(receiver: ChannelReceiver<T>): T | WouldBlock | End {
    const { source } = receiver.#io;
    const value = source.tryReceive();
    if (value === WOULD_BLOCK) receiver.#setLocalOnly(hasOnlyLocalSenders(source));
    return value;
  }

  #setLocalOnly(on: boolean): void {
    if (on === localOnly.has(this.#self)) return;
    process.off('beforeExit', ChannelReceiver.#beforeExit);
    if (on) localOnly.add(this.#self);
    else localOnly.delete(this.#self);
    if (localOnly.size > 0) process.on('beforeExit', ChannelReceiver.#beforeExit);
    this.#setRefed(this.#refed);
  }

  #setRefed(refed: boolean): this {
    this.#refed = refed;
    this.#io.state.refed = refed && !localOnly.has(this.#self);
    return this;
  }
}
