import * as core from '@edgewise/core';
import { ChannelReceiver } from './channel-receiver.js';
import { ChannelSender, type ChannelSenderOptions } from './channel-sender.js';

export interface ChannelOptions extends core.ChannelOptions, ChannelSenderOptions {}

/**
 * A bounded queue from any number of threads to this one. Values are structured clones, and those of one
 * sender arrive in order.
 *
 * @example
 * const [sender, receiver] = channel<number>({ capacity: 64 });
 * new Worker(file, { workerData: sender.handle }); // There: await ChannelSender.from(workerData).send(1)
 * sender.close();
 * for await (const value of receiver) console.log(value);
 */
export function channel<T>(
  options: ChannelOptions = {},
): [sender: ChannelSender<T>, receiver: ChannelReceiver<T>] {
  const [sender, receiver] = core.channel<T>(options);
  try {
    return [ChannelSender.on(sender, options), ChannelReceiver.on(receiver)];
  } catch (error) {
    sender.close();
    receiver.close();
    throw error;
  }
}
