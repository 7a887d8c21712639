// What the tests of v5-compat share.
import ours from '@edgewise/zmq/v5-compat';
import { ANY_PORT, text } from './sockets.ts';

/** A socket that is closed after the test, and holds up no exit. */
export const openV5 = ({ use }, type, options = {}, zmq = ours) =>
  use(zmq.socket(type, { linger: 0, ...options }));

/** Binds the first socket and connects the second to it. */
export function joined(server, client, address = ANY_PORT) {
  server.bindSync(address);
  return [server, client.connect(server.last_endpoint)];
}

/** The next messages, as text. */
export function messages(socket, count) {
  const found = [];
  return new Promise((resolve) => {
    socket.on('message', function gather(...frames) {
      if (found.push(text(frames)) < count) return;
      socket.off('message', gather);
      resolve(found);
    });
  });
}

/** Sends, and resolves to what the callback is given. */
export const sent = (socket, message) => new Promise((resolve) => socket.send(message, 0, resolve));
