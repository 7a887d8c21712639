export {
  END,
  type End,
  type HostPort,
  type IpAddress,
  Ready,
  type Source,
  type SystemError,
  type UnixAddress,
  type Wait,
  WOULD_BLOCK,
  type WouldBlock,
} from '@edgewise/core';
export * from './codec/index.js';
export type { Receiver, Subscribable } from './flow/receiver.js';
export type { Sender } from './flow/sender.js';
export * from './join/index.js';
export * from './net/index.js';
export {
  PollEvented,
  type PollEventedOptions,
  type ReceiverOptions,
  type SenderOptions,
} from './poll-evented.js';
export { type ReactorStats, reactor } from './reactor/reactor.js';
export * from './stream/index.js';
export * from './threads/index.js';
