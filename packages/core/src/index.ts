import './runtime/dispose-symbols.js';

export { ioctl } from './device/ioctl.js';
export { configureTerminal, type TerminalSettings } from './device/terminal.js';
export type { SystemError } from './errors/errors.js';
export { EventLoop, type EventLoopConfig, type RunOptions } from './event-loop/event-loop.js';
export { type EventLoopHandle, EventLoopSender } from './event-loop/event-loop-sender.js';
export { Fd, pipe } from './fd/fd.js';
export type { OpenFlags } from './fd/open-flags.js';
export { Ready } from './operation/ready.js';
export { END, type End, WOULD_BLOCK, type WouldBlock } from './operation/sentinel.js';
export type { Wait } from './operation/wait.js';
export { selector } from './platform/native.js';
export { Events, type PollEvent } from './poll/events.js';
export { Poll, type PollMode, type RegisterOptions } from './poll/poll.js';
export type { Family, HostPort, IpAddress, UnixAddress } from './socket/address.js';
export type { Datagram, MessageInfo, OutgoingDatagram } from './socket/message.js';
export type { PeerCredentials } from './socket/options.js';
export {
  type BindOptions,
  type ListenOptions,
  Socket,
  type SocketType,
} from './socket/socket.js';
export type { ReceiveOptions, SendOptions } from './socket/transfers.js';
export { Registration } from './source/registration.js';
export type { Source } from './source/source.js';
export { type Timeout, Timer } from './source/timer.js';
export { type ChannelOptions, ChannelReceiver, ChannelSender, channel } from './threads/channel.js';
export type { SenderHandle } from './threads/sender-handle.js';
export { Waker, type WakerHandle } from './threads/waker.js';
