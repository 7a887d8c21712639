import { typeError } from '@edgewise/core/internal';
import type { Wait } from '@edgewise/evented';
import type { RawSocket } from './driver/zeromq/api.js';
import { ZeromqSocket } from './driver/zeromq/socket.js';
import { SocketIo } from './io/socket-io.js';
import { RCVHWM, RCVTIMEO, SNDTIMEO } from './libzmq/constants.js';
import { socketClosed } from './libzmq/errors.js';
import { hasOptionsLabel, type SocketType } from './libzmq/socket-types.js';
import { addReceiving, addSending, type Receiving, type Sending } from './socket/messaging.js';
import { callsOf, SocketHandle } from './socket/socket-handle.js';

/** A zeromq socket, with the directions that its type has. */
export type Wrapped<S> = SocketHandle & {
  /** The zeromq socket, for its options and addresses. */
  readonly socket: S;
} & (S extends { receive(): Promise<infer M> } ? Receiving<M> : unknown) &
  (S extends { send(message: infer M, ...options: infer O extends object[]): Promise<void> }
    ? Sending<M, O>
    : unknown);

class Wrapper extends SocketHandle {
  constructor(
    io: SocketIo,
    readonly socket: RawSocket,
  ) {
    super(io);
  }
}

class RadioWrapper extends Wrapper {
  send(message: unknown, options: Wait, wait?: Wait): Promise<void> {
    return callsOf(this).sendLabelled(message, options, wait);
  }
}

class ReceivingWrapper extends Wrapper {}
class SendingWrapper extends Wrapper {}
class DuplexWrapper extends Wrapper {}
// A Server's `send` takes options as a Radio's does, with a routing id in place of the group.
class ServerWrapper extends RadioWrapper {}
for (const each of [ReceivingWrapper, DuplexWrapper, ServerWrapper]) addReceiving(each);
for (const each of [SendingWrapper, DuplexWrapper, RadioWrapper]) addSending(each);

const wrappers = new WeakMap<object, Wrapper>();

/**
 * Makes a socket of the zeromq package a `Receiver` and a `Sender`, with queueing, cancelling and `bridge`.
 * Send and receive only through the result, and closing either closes both. The socket's `sendTimeout` and
 * `receiveTimeout` apply as they are now. Wrapping a socket again gives the same object.
 *
 * Other calls on the zeromq socket can hide an event from the wrapper, so a waiting call also tries again at least
 * every 100 ms.
 *
 * A send is checked against the size limit of UDP by the socket's latest address alone, so connect a `Radio` to
 * `udp://` last.
 *
 * @example
 * const messages = wrap(new zeromq.Subscriber());
 * messages.socket.connect('tcp://127.0.0.1:5555');
 * messages.socket.subscribe();
 * const [frame] = await messages.receive({ timeout: 1000 });
 */
export function wrap<S extends { readonly closed: boolean; connect(address: string): void }>(
  socket: S,
): Wrapped<S> {
  const raw = socket as unknown as RawSocket;
  if (raw instanceof SocketHandle || typeof raw?.getStringOption !== 'function') {
    throw typeError('socket', 'a socket of the zeromq package', socket);
  }
  if (raw.closed) throw socketClosed('wrap');
  const wrapper = wrappers.get(raw) ?? createWrapper(raw);
  wrappers.set(raw, wrapper);
  return wrapper as unknown as Wrapped<S>;
}

function createWrapper(raw: RawSocket): Wrapper {
  const io = new SocketIo(new ZeromqSocket(raw, true), false);
  for (const id of [RCVHWM, RCVTIMEO, SNDTIMEO]) io.settings.note(id, raw.getInt32Option(id));
  return new (classOf(io.type))(io, raw);
}

function classOf(type: SocketType): typeof Wrapper {
  if (!type.sends) return ReceivingWrapper;
  if (hasOptionsLabel(type)) return type.receives ? ServerWrapper : RadioWrapper;
  return type.receives ? DuplexWrapper : SendingWrapper;
}
