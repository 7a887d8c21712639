// Node's side of the rows for TLS. It is also the other end of each row.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { connect, createServer, type TLSSocket } from 'node:tls';
import { check, HOST, Meter, play, say, sendingPeriod } from './protocol.ts';
import { CHUNK, chunkAt, countChunk, endOfChunks } from './stream-data.ts';
import { CLIENTS, clientOptions, identity, REQUEST } from './tls-data.ts';

function listen(onConnection: (socket: TLSSocket) => unknown): void {
  const server = createServer({ ...identity, noDelay: true }, onConnection).listen(0, HOST, () =>
    say('port', (server.address() as AddressInfo).port),
  );
}

async function dial(port: number): Promise<TLSSocket> {
  const socket = connect(clientOptions(port)).setNoDelay(true);
  await once(socket, 'secureConnect');
  return socket;
}

await play({
  echo: () => listen((socket) => socket.on('data', (chunk) => socket.write(chunk))),

  'echo-loop': () =>
    listen(async (socket) => {
      for await (const chunk of socket) if (!socket.write(chunk)) await once(socket, 'drain');
    }),

  async 'echo-load'(connections, port) {
    const sockets = await Promise.all(Array.from({ length: connections }, () => dial(port)));
    const meter = new Meter();
    const sending = sendingPeriod();
    const exchange = (socket: TLSSocket) =>
      new Promise<void>((resolve) => {
        socket.write(REQUEST);
        socket.on('data', (reply: Buffer) => {
          check(reply.equals(REQUEST), 'echo');
          meter.add(1);
          if (sending()) socket.write(REQUEST);
          else resolve();
        });
      });
    await Promise.all(sockets.map(exchange));
    meter.stop();
  },

  'bulk-receive'() {
    const meter = new Meter();
    listen((socket) =>
      socket.on('data', (chunk) => countChunk(meter, chunk)).on('end', () => endOfChunks(meter)),
    );
  },

  async 'bulk-send'(_, port) {
    const socket = await dial(port);
    let sent = 0;
    for (const sending = sendingPeriod(); sending(); sent += CHUNK) {
      if (!socket.write(chunkAt(sent))) await once(socket, 'drain');
    }
    socket.end(() => say('total', sent));
  },

  async connect(_, port) {
    const meter = new Meter();
    const sending = sendingPeriod();
    const client = async () => {
      while (sending()) {
        const socket = await dial(port);
        socket.end(REQUEST).on('data', (chunk) => meter.add(chunk.length / REQUEST.length));
        await once(socket, 'end');
      }
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    meter.stop();
  },
});
