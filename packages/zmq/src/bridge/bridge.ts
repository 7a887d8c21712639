import {
  addAwaiters,
  armWait,
  checkFunction,
  checkObject,
  enterWait,
  timeoutError,
  typeError,
} from '@edgewise/core/internal';
import type { Wait } from '@edgewise/evented';
import { socketClosed } from '../libzmq/errors.js';
import { type Message, type MessageLike, toFrames } from '../libzmq/message.js';
import { withMetadataOf } from '../libzmq/metadata.js';
import type { Calls } from '../socket/calls.js';
import { checkSocket, type SocketHandle } from '../socket/socket-handle.js';
import { Link, type Run } from './link.js';

type Transformed = MessageLike | MessageLike[] | undefined;

export interface BridgeOptions extends Wait {
  /**
   * Gives what to send for each message from the frontend, or `undefined` or `null` to drop it. It may be
   * async, and has one message at a time. Messages from the backend pass unchanged.
   */
  readonly transform?: ((message: Message[]) => Transformed | PromiseLike<Transformed>) | undefined;
  /**
   * Is sent a copy of each message that has been passed on, in either direction. It can hold the bridge back, and
   * may miss the last copies when the bridge stops.
   */
  readonly capture?: SocketHandle | undefined;
  /**
   * Is given each message whose peer has gone, as it would have been sent, and each of a form that the socket
   * cannot send. It may be async. Without it, the first kind is dropped with one warning, and the second ends the
   * bridge. A Router reports neither unless it is `mandatory`.
   */
  readonly onUnroutable?: ((message: Message[], error: Error) => unknown) | undefined;
}

/**
 * Passes messages between two sockets, in each direction that their types allow, and takes none faster than
 * the other side accepts them. Without a `transform` they stay outside JavaScript, unless a draft socket is
 * involved or they go to a Stream. It closes no socket.
 *
 * On a socket that names its peers, the messages for a full peer wait while the others go by. Once `queueLimit`
 * messages or 64 MiB are waiting, the bridge takes no more until a full peer reads or leaves.
 *
 * No peer ends it by leaving. It resolves when one of the sockets is closed, and rejects if it is cancelled or a callback
 * fails. The messages that it had taken and not passed on are then the next that their socket receives.
 *
 * @example
 * await bridge(router, dealer, { signal });
 */
export async function bridge(
  frontend: SocketHandle,
  backend: SocketHandle,
  options: BridgeOptions = {},
): Promise<void> {
  const { transform, onUnroutable } = checkObject('options', options);
  const front = checkSocket('frontend', frontend);
  const back = checkSocket('backend', backend);
  const capture = options.capture === undefined ? undefined : checkSocket('capture', options.capture);
  if (capture && (!capture.io.type.sends || capture === front || capture === back)) {
    throw typeError('capture', 'a third socket, and one that can send', options.capture);
  }
  if (onUnroutable !== undefined) checkFunction('onUnroutable', onUnroutable);
  const sockets = [front, back, capture].flatMap((calls) => calls?.io ?? []);

  const stop = new AbortController();
  let failure: { reason: unknown } | undefined;
  const end = () => stop.abort();
  const fail = (reason: unknown) => {
    if (!stop.signal.aborted && !sockets.some(({ closed }) => closed)) failure = { reason };
    end();
  };
  const links = linksBetween(front, back, transform, {
    wait: { signal: stop.signal },
    capture,
    survivable: onUnroutable ? ['EHOSTUNREACH', 'EINVAL', 'EMSGSIZE'] : ['EHOSTUNREACH'],
    unroutable: onUnroutable
      ? (message, output, error) => onUnroutable(withMetadataOf(message, asReceived(output)), error)
      : warnOnFirst(),
    fail,
  });
  enterWait(options);
  if (sockets.some(({ closed }) => closed)) throw socketClosed('bridge');

  const disarm = armWait(options, fail, () => fail(timeoutError('bridge', options.timeout)));
  for (const { onClose } of sockets) onClose.add(end);
  await Promise.all(links.map((link) => link.run()));
  for (const { onClose } of sockets) onClose.delete(end);
  disarm();
  if (failure) throw addAwaiters(failure.reason, options.signal);
}

/** A transform may have made frames of strings and numbers. A Server's `{ routingId }` stays as it is. */
function asReceived(message: unknown): Message[] {
  return [message].flat().map((frame) => {
    const isLabel = typeof frame === 'object' && frame !== null && ('routingId' in frame || 'group' in frame);
    return (isLabel || Buffer.isBuffer(frame) ? frame : Buffer.from(toFrames([frame])[0])) as Message;
  });
}

function warnOnFirst(): () => void {
  let warned = false;
  return () => {
    if (warned) return;
    warned = true;
    process.emitWarning(
      'A bridge dropped a message whose peer had gone, and will drop any others in silence. ' +
        'To be given them, pass the option onUnroutable.',
      { code: 'EDGEWISE_ZMQ_UNROUTABLE' },
    );
  };
}

function linksBetween(front: Calls, back: Calls, transform: BridgeOptions['transform'], run: Run): Link[] {
  if (transform !== undefined) checkFunction('transform', transform);
  const flows = (from: Calls, to: Calls) => from.io.type.receives && to.io.type.sends;
  const links = [];
  if (flows(front, back)) links.push(new Link(front, back, transform, run));
  if (flows(back, front) && back !== front && (links.length > 0 || !transform)) {
    links.push(new Link(back, front, undefined, run));
  }
  if (links.length > 0) return links;
  const error = new TypeError(
    '"frontend" must be a socket that can receive, and "backend" one that can send',
  );
  throw Object.assign(error, { code: 'ERR_INVALID_ARG_TYPE' });
}
