// A TCP echo server. Usage: echo-server.ts [port]
import { serve, TcpListener } from '@edgewise/evented';

const listener = await TcpListener.bind({ port: Number(process.argv[2] ?? 0) }, { noDelay: true });
console.log(`listening on port ${listener.localAddress.port}`);

await serve(
  listener,
  async (stream) => {
    // A client that does not read holds back the write, and so the next read.
    for await (const chunk of stream) await stream.write(chunk);
  },
  { onError: (error, stream) => console.error(`${stream.peerAddress.host}: ${error}`) },
);
