// A TCP echo server on bare Poll, with tokens: node --import tsx examples/poll-echo.ts [port]
import { Events, Poll, Ready, Socket, WOULD_BLOCK } from '@edgewise/core';

const LISTENER = 0;
const poll = new Poll();
const events = new Events();
const buffer = Buffer.alloc(64 * 1024);
const connections = new Map<number, { socket: Socket; unsent: Buffer }>();
let lastToken = LISTENER;

const listener = Socket.listen({ port: Number(process.argv[2] ?? 0) });
poll.register(listener, LISTENER, Ready.READABLE);
console.log('listening on', JSON.stringify(listener.localAddress));

/** Echoes until an operation would block, as edge mode requires. Returns whether the peer has finished. */
function echo(connection: { socket: Socket; unsent: Buffer }): boolean {
  for (;;) {
    let data = connection.unsent;
    if (data.length === 0) {
      const length = connection.socket.read(buffer);
      if (length === WOULD_BLOCK || length === 0) return length === 0;
      data = buffer.subarray(0, length);
    }
    const sent = connection.socket.write(data);
    connection.unsent = Buffer.from(data.subarray(sent === WOULD_BLOCK ? 0 : sent));
    if (sent === WOULD_BLOCK) return false;
  }
}

for (;;) {
  await poll.poll(events);
  for (const { token } of events) {
    const connection = connections.get(token);
    if (connection === undefined) {
      for (let socket = listener.accept(); socket !== WOULD_BLOCK; socket = listener.accept()) {
        connections.set(++lastToken, { socket, unsent: Buffer.alloc(0) });
        poll.register(socket, lastToken, Ready.READABLE | Ready.WRITABLE);
      }
      continue;
    }
    try {
      if (!echo(connection)) continue;
    } catch (error) {
      console.error(`connection ${token}: ${error}`);
    }
    connection.socket.close();
    connections.delete(token);
  }
}
