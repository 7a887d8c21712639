// Edgewise's side of the rows for `serve`. Each is a program of the manual.
import { lines, serve, TcpListener, TcpStream, tunnel } from '@edgewise/evented';
import { HOST, play, say } from './protocol.ts';

async function run(handler: (stream: TcpStream, signal: AbortSignal) => Promise<void>, noDelay?: true) {
  const listener = await TcpListener.bind({ host: HOST, port: 0 }, { noDelay });
  say('port', listener.localAddress.port);
  await serve(listener, handler, { signal: new AbortController().signal });
}

await play({
  answer: () => run(async (stream) => stream.end(String(await stream.read()).toUpperCase())),

  shout: () =>
    run(async (stream, signal) => {
      const client = stream.framed(lines());
      for await (const line of client.values({ signal, timeout: 60_000 }))
        await client.send(line.toUpperCase());
    }),

  proxy: (_, port) =>
    run(async (client, signal) => {
      using server = await TcpStream.connect({ host: HOST, port, noDelay: true }, { signal, timeout: 5000 });
      await tunnel(client, server, { idleTimeout: 60_000 });
    }, true),
});
