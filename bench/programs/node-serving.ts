// Node's side of the rows for `serve`.
import { type AddressInfo, connect, createServer, type ServerOpts, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { HOST, play, say } from './protocol.ts';

function run(handler: (socket: Socket) => void, options: ServerOpts = {}): void {
  const server = createServer(options, (socket) => handler(socket.on('error', console.error)));
  server.listen(0, HOST, () => say('port', (server.address() as AddressInfo).port));
}

await play({
  answer: () => run((socket) => socket.once('data', (data) => socket.end(String(data).toUpperCase()))),

  shout: () =>
    run((socket) => {
      socket.setTimeout(60_000, () => socket.destroy());
      createInterface({ input: socket }).on('line', (line) => socket.write(`${line.toUpperCase()}\n`));
    }),

  proxy(_, port) {
    const options = { noDelay: true, allowHalfOpen: true };
    run((client) => {
      const server = connect({ host: HOST, port, ...options });
      const cutOff = () => [client, server].map((each) => each.destroy());
      client.on('error', cutOff).setTimeout(60_000, cutOff);
      client.pipe(server.on('error', cutOff)).pipe(client);
    }, options);
  },
});
