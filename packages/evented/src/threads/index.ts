export type { SenderHandle } from '@edgewise/core';
export { Pool, type PoolOptions } from '../pool/pool.js';
export { type ChannelOptions, channel } from './channel.js';
export type { ChannelReceiver } from './channel-receiver.js';
export { ChannelSender, type ChannelSenderOptions } from './channel-sender.js';
