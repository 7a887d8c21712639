import type { Capability } from './driver/driver.js';
import { driver } from './driver/select.js';

export { type BridgeOptions, bridge } from './bridge/bridge.js';
export { Proxy } from './bridge/proxy.js';
export type { Event, EventOfType, EventType } from './libzmq/event.js';
export type { Message, MessageLike } from './libzmq/message.js';
export { metadataOf } from './libzmq/metadata.js';
export { Pair } from './patterns/pair.js';
export { Pull, Push } from './patterns/pipeline.js';
export { Publisher, Subscriber, XPublisher, XSubscriber } from './patterns/publish-subscribe.js';
export { Dealer, Reply, Request, Router, type RouterConnectOptions } from './patterns/request-reply.js';
export { Stream, type StreamConnectOptions } from './patterns/stream.js';
export { type AuthenticateOptions, type Authenticator, authenticate } from './security/authenticate.js';
export type { ClientCredentials } from './security/zap.js';
export { Context, context } from './socket/context.js';
export type { Readable, Writable } from './socket/messaging.js';
export { type EventSubscriber, Observer } from './socket/observer.js';
export { Socket, type SocketOptions } from './socket/socket.js';
export { type Wrapped, wrap } from './wrap.js';

/** The version of the libzmq in use, such as `4.3.5`. */
export const version: string = driver.version;

/** Which optional transports and features the libzmq in use has. */
export const capability: Capability = driver.capability;

/** A new CURVE key pair, each key as 40 characters of Z85. */
export function curveKeyPair(): { publicKey: string; secretKey: string } {
  return driver.curveKeyPair();
}
