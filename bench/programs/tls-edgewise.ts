// Edgewise's side of the rows for TLS.
import { TcpListener, type TcpStream } from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import { HOST, Meter, play, say, sendingPeriod } from './protocol.ts';
import { CHUNK, chunkAt, countChunk, endOfChunks } from './stream-data.ts';
import { CLIENTS, clientOptions, identity, REQUEST } from './tls-data.ts';

async function listen(handle: (stream: TlsStream) => Promise<void>): Promise<void> {
  const listener = await TcpListener.bind({ host: HOST, port: 0 }, { noDelay: true });
  say('port', listener.localAddress.port);
  const accept = async (connection: TcpStream) => handle(await TlsStream.accept(connection, identity));
  for await (const connection of listener) void accept(connection);
}

await play({
  echo: () =>
    listen(async (stream) => {
      for await (const chunk of stream) await stream.write(chunk);
      await stream.end();
      stream.close();
    }),

  'bulk-receive': () =>
    listen(async (stream) => {
      const meter = new Meter();
      for await (const chunk of stream) countChunk(meter, chunk);
      endOfChunks(meter);
    }),

  async 'bulk-send'(_, port) {
    const stream = await TlsStream.connect(clientOptions(port));
    let sent = 0;
    for (const sending = sendingPeriod(); sending(); sent += CHUNK) await stream.write(chunkAt(sent));
    await stream.end();
    say('total', sent);
  },

  async connect(_, port) {
    const meter = new Meter();
    const sending = sendingPeriod();
    const client = async () => {
      while (sending()) {
        using stream = await TlsStream.connect({ ...clientOptions(port), noDelay: true });
        await stream.end(REQUEST);
        for await (const chunk of stream) meter.add(chunk.length / REQUEST.length);
      }
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    meter.stop();
  },
});
