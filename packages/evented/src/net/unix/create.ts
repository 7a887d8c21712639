// Making Unix sockets, of any type.
import { Socket, type SocketType, type UnixAddress, type Wait } from '@edgewise/core';
import { checkObject, checkString, codeOf } from '@edgewise/core/internal';
import { PollEvented } from '../../poll-evented.js';
import { bounded } from '../socket/bounded.js';
import { LaneRetry } from '../socket/lane-retry.js';

export function checkUnixAddress(address: UnixAddress): UnixAddress {
  return { path: checkString('path', checkObject('address', address).path) };
}

/**
 * Connects a Unix socket. That never stays in progress: it succeeds, or fails with `EAGAIN` if the backlog is full.
 * No event tells when the backlog has room, so a timer tries again.
 */
export async function dialUnix(address: UnixAddress, type: SocketType, wait: Wait): Promise<Socket> {
  const target = checkUnixAddress(address);
  const socket = Socket.create('Unix', type);
  try {
    const io = new PollEvented(socket);
    const { writes } = io.state;
    const retry = new LaneRetry(writes);
    const attempt = () => {
      try {
        return socket.connect(target);
      } catch (error) {
        if (codeOf(error) === 'EAGAIN') return retry.later();
        throw error;
      }
    };
    await bounded('connect', target, wait, () => writes.run({ attempt }, undefined));
    return io.deregister();
  } catch (error) {
    socket.close();
    throw error;
  }
}

export function pairOf<T>(type: SocketType, build: (socket: Socket) => T): [T, T] {
  const [a, b] = Socket.pair(type);
  try {
    return [build(a), build(b)];
  } catch (error) {
    a.close();
    b.close();
    throw error;
  }
}
