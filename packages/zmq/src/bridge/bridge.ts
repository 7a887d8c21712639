import {
  armWait,
  checkFunction,
  checkObject,
  enterWait,
  timeoutError,
  typeError,
} from '@edgewise/core/internal';
import type { Wait } from '@edgewise/evented';
import type { Port } from '../channel/port.js';
import { socketClosed } from '../errors.js';
import type { Message, MessageLike } from '../message.js';
import { checkSocket, type Endpoint } from '../socket/endpoint.js';
import { Link } from './link.js';

type Transformed = MessageLike | MessageLike[] | undefined;

export interface BridgeOptions extends Wait {
  /**
   * Gives what to send for each message from the frontend, or `undefined` or `null` to drop it. It may be
   * async. Messages from the backend pass unchanged.
   */
  readonly transform?: ((message: Message[]) => Transformed | PromiseLike<Transformed>) | undefined;
  /** Is sent a copy of each message that has been passed on, in either direction. It can hold the bridge back. */
  readonly capture?: Endpoint | undefined;
}

/**
 * Passes messages between two sockets, in each direction that their types allow, and takes none faster than
 * the other side accepts them. Without a `transform` they stay outside JavaScript, unless a draft socket is
 * involved or they go to a Stream. It closes no socket.
 *
 * It resolves when one of the sockets is closed, and rejects if it is cancelled or a transform or a send fails.
 * A message that it had taken and not passed on is then the next that its socket receives.
 *
 * @example
 * await bridge(router, dealer, { signal });
 */
export async function bridge(
  frontend: Endpoint,
  backend: Endpoint,
  options: BridgeOptions = {},
): Promise<void> {
  const { transform } = checkObject('options', options);
  const front = checkSocket('frontend', frontend);
  const back = checkSocket('backend', backend);
  const capture = options.capture === undefined ? undefined : checkSocket('capture', options.capture);
  if (capture && (!capture.channel.sends || capture === front || capture === back)) {
    throw typeError('capture', 'a third socket, and one that can send', options.capture);
  }
  const links = linksBetween(front, back, capture, transform);
  const channels = [front, back, capture].flatMap((port) => port?.channel ?? []);
  enterWait(options);
  if (channels.some(({ closed }) => closed)) throw socketClosed('bridge');

  const stop = new AbortController();
  let failure: { reason: unknown } | undefined;
  const end = () => stop.abort();
  const fail = (reason: unknown) => {
    if (!stop.signal.aborted && !channels.some(({ closed }) => closed)) failure = { reason };
    end();
  };
  const disarm = armWait(options, fail, () => fail(timeoutError('bridge', options.timeout)));
  for (const { onClose } of channels) onClose.add(end);
  await Promise.all(links.map((link) => link.run(stop.signal).catch(fail)));
  for (const { onClose } of channels) onClose.delete(end);
  disarm();
  if (failure) throw failure.reason;
}

function linksBetween(
  front: Port,
  back: Port,
  capture: Port | undefined,
  transform: BridgeOptions['transform'],
): Link[] {
  if (transform !== undefined) checkFunction('transform', transform);
  const links = [];
  if (front.channel.receives && back.channel.sends) links.push(new Link(front, back, capture, transform));
  if (back.channel.receives && front.channel.sends && back !== front && (links.length > 0 || !transform)) {
    links.push(new Link(back, front, capture, undefined));
  }
  if (links.length > 0) return links;
  const error = new TypeError(
    '"frontend" must be a socket that can receive, and "backend" one that can send',
  );
  throw Object.assign(error, { code: 'ERR_INVALID_ARG_TYPE' });
}
