export {
  configureTerminal,
  END,
  type End,
  type HostPort,
  type IpAddress,
  ioctl,
  Ready,
  type Source,
  type SystemError,
  type TerminalSettings,
  type UnixAddress,
  type Wait,
  WOULD_BLOCK,
  type WouldBlock,
} from '@edgewise/core';
export * from './codec/index.js';
export { type PacketOptions, PacketStream } from './device/packet-stream.js';
export { type Signals, signals } from './events/signals.js';
export { type Ticks, ticks } from './events/ticks.js';
export { Fanout, type FanoutOptions } from './fanout/fanout.js';
export type { Outlet, OutletOptions } from './fanout/outlet.js';
export type { Receiver, Subscribable } from './flow/receiver.js';
export type { Sender } from './flow/sender.js';
export * from './net/index.js';
export {
  PollEvented,
  type PollEventedOptions,
  type ReceiverOptions,
  type SenderOptions,
} from './poll-evented.js';
export { type ReactorStats, reactor, statsOf } from './reactor/stats.js';
export { type Selected, select } from './select/select.js';
export { type ServeOptions, serve } from './serve/serve.js';
export * from './stream/index.js';
export * from './threads/index.js';
