// The ZeroMQ library that the runner has chosen, and sockets of it.
import type * as Edgewise from '@edgewise/zmq';
import { HOST, say } from './protocol.ts';

export const ours = process.env.CONTENDER === 'edgewise';
export const zmq = (ours
  ? await import('@edgewise/zmq')
  : await import('zeromq')) as unknown as typeof Edgewise;

/** Keeps every socket from being collected while it has messages to deliver. */
const sockets: Edgewise.Socket[] = [];

export async function bound<S extends Edgewise.Socket>(socket: S): Promise<S> {
  sockets.push(socket);
  await socket.bind(`tcp://${HOST}:*`);
  say('port', String(socket.lastEndpoint).split(':')[2]);
  return socket;
}

export function connected<S extends Edgewise.Socket>(socket: S, port: number): S {
  sockets.push(socket);
  socket.connect(`tcp://${HOST}:${port}`);
  return socket;
}

export function subscriber(): Edgewise.Subscriber {
  const socket = new zmq.Subscriber();
  socket.subscribe();
  return socket;
}
