import { checkInteger, checkObject, INT32_MAX, rangeError, typeError } from '../errors/arguments.js';
import { checked, closedError, errnoOf, systemError } from '../errors/errors.js';
import { READABLE } from '../operation/ready.js';
import { END, type End, WOULD_BLOCK, type WouldBlock } from '../operation/sentinel.js';
import { EAGAIN, native } from '../platform/native.js';
import { decode, encodeSimple, scratch, serialize } from './clone.js';
import { newKey } from './key.js';
import { createHandle, revokingOnFailure, type SenderHandle } from './sender-handle.js';
import { WakeableSource, WakeFlag } from './wake-flag.js';

const EOF = errnoOf('EOF');
const EPIPE = errnoOf('EPIPE');

export interface ChannelOptions {
  /** The most values that may be waiting to be received. Defaults to 1,024. */
  readonly capacity?: number | undefined;
}

/**
 * A sending end of a channel. As a source it becomes readable when a refused value is worth trying again.
 * It is gone once it is closed or collected, or its thread ends.
 */
export class ChannelSender<T> extends WakeableSource {
  /** Post this to another thread, for `ChannelSender.from`. Each copy counts as a sender until it is opened. */
  readonly handle: SenderHandle<T>;

  private constructor(flag: object, key: string) {
    super(flag);
    this.handle = createHandle(key);
  }

  /** A new sender, in any thread. If the receiver is gone, its sends fail with `EPIPE`. */
  static from<T>(handle: SenderHandle<T>): ChannelSender<T> {
    const key = handle?.channel;
    const ticket = handle?.ticket;
    if (typeof key !== 'string' || typeof ticket !== 'number' || (ticket | 0) !== ticket) {
      throw typeError('handle', "the handle of a channel's sender", handle);
    }
    return new ChannelSender(new WakeFlag('channel', (out) => native.senderOpen(key, ticket, out)), key);
  }

  /**
   * Sends a copy of the value, or returns false if the channel is full. Throws `EPIPE` if the receiver is
   * gone, and a `DataCloneError` if the value cannot be copied.
   */
  trySend(value: T): boolean {
    const { flag } = this;
    const length = encodeSimple(value);
    const result = length > 0 ? native.senderPut(flag.id, scratch, 0, length) : this.#putClone(value);
    if (result === 0) return true;
    if (flag.closed) throw closedError('send');
    if (result === EPIPE) throw systemError(result, 'send', undefined, "the channel's receiver is gone");
    if (result !== EAGAIN) throw systemError(result, 'send');
    flag.drained(READABLE);
    return false;
  }

  #putClone(value: T): number {
    const { id } = this.flag;
    // Checking for room first avoids serializing a large value again each time that the channel is full.
    return (
      native.senderCheck(id) ||
      revokingOnFailure(() => {
        const bytes = serialize(value);
        if (bytes.length > INT32_MAX) throw rangeError('value', 'under 2 GiB when serialized', bytes.length);
        return native.senderPut(id, bytes, 0, bytes.length);
      })
    );
  }
}

let makeReceiver: <T>(flag: WakeFlag) => ChannelReceiver<T>;

/**
 * The receiving end of a channel. As a source it is readable from when a value or the end arrives until
 * `tryReceive` returns `WOULD_BLOCK`. Closing it drops what is queued, and makes the senders fail.
 */
export class ChannelReceiver<T> extends WakeableSource {
  static {
    makeReceiver = (flag) => new ChannelReceiver(flag);
  }

  private constructor(flag: object) {
    super(flag);
  }

  /**
   * The next value, or `END` once there are none left and every sender is gone. In the place of a value that
   * cannot be deserialized it throws `ERR_CANNOT_DESERIALIZE`, and the next call goes on with the rest.
   */
  tryReceive(): T | WouldBlock | End {
    const { flag } = this;
    if (flag.closed) throw closedError('receive');
    const length = native.receiverTake(flag.id, scratch);
    if (length === EAGAIN) {
      flag.drained(READABLE);
      return WOULD_BLOCK;
    }
    if (length === EOF) return END;
    if (checked(length, 'receive') <= scratch.length) return decode(scratch, length) as T;
    const bytes = Buffer.allocUnsafeSlow(length);
    return decode(bytes, native.receiverTake(flag.id, bytes)) as T;
  }
}

/**
 * A bounded queue from any number of threads to this one. Values are structured clones, and those of one
 * sender arrive in order.
 */
export function channel<T>(
  options: ChannelOptions = {},
): [sender: ChannelSender<T>, receiver: ChannelReceiver<T>] {
  const { capacity = 1024 } = checkObject('options', options);
  checkInteger('capacity', capacity, 1);
  const key = newKey();
  const receiver = makeReceiver<T>(new WakeFlag('channel', (out) => native.receiverOpen(key, capacity, out)));
  try {
    return [ChannelSender.from({ channel: key, ticket: 0 }), receiver];
  } catch (error) {
    receiver.close();
    throw error;
  }
}

/** Whether the channel has been shared, and only senders of the receiver's own thread are left. */
export function hasOnlyLocalSenders(receiver: ChannelReceiver<unknown>): boolean {
  return native.receiverOnlyLocal(receiver.flag.id) === 1;
}

/** Ends a channel as if those senders had gone too. */
export function finishChannel(receiver: ChannelReceiver<unknown>): void {
  native.receiverFinish(receiver.flag.id);
}
