import { Socket as NodeSocket } from 'node:net';
import type { Socket } from '@edgewise/core';
import { closedError, systemError } from '@edgewise/core/internal';
import type { ByteStream } from '../../stream/byte-stream.js';

/** Moves a stream's connection to a `net.Socket`. If it throws, the stream is as it was. */
export function toNodeSocket(stream: ByteStream, socket: Socket): NodeSocket {
  checkMovable(stream);
  const { buffered } = stream.input;
  const noDelay = socket.family !== 'Unix' && socket.noDelay;
  const refed = stream.hasRef();
  // Node closes the descriptor that it is given, unless that is 0, 1 or 2. So it gets a duplicate of any descriptor
  // that is borrowed or has such a number.
  const fd = (socket.owned && socket.fd > 2 ? socket : socket.dup()).release();
  // The socket is closed before the stream. Otherwise the stream would linger, which ends the connection and reads
  // from it.
  socket.close();
  const unread = buffered.take(buffered.length);
  stream.close();

  const moved = new NodeSocket({ fd, readable: true, writable: true });
  if (unread.length > 0) moved.unshift(unread);
  // Node assumes that `noDelay` starts off, and would ignore a later `setNoDelay(false)` unless it is told.
  if (noDelay) moved.setNoDelay(true);
  return refed ? moved : moved.unref();
}

function checkMovable({ input, output, incoming }: ByteStream): void {
  const refusal = (code: string, reason: string) => systemError(code, 'toSocket', undefined, reason);
  if (process.platform === 'win32')
    throw refusal('ENOTSUP', 'Node cannot take over a socket on Windows; use toNode()');
  if (input.lane.closed || output.lane.closed) throw closedError('toSocket');
  if (output.lane.group.lanes().some((lane) => lane.name === 'write' && !lane.idle))
    throw refusal('EBUSY', 'writes are pending; await them, or flush(), first');
  // The kernel reports a failure only once, so Node would see a clean end in its place.
  if (incoming.failure !== undefined) throw incoming.failure;
}
