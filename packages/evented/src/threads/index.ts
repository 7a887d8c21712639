export type { SenderHandle } from '@edgewise/core';
export { type ChannelOptions, channel } from './channel.js';
export { ChannelReceiver } from './channel-receiver.js';
export { ChannelSender, type ChannelSenderOptions } from './channel-sender.js';
