// A TCP echo server. Usage: echo-server.ts [port]
import { TcpListener, type TcpStream } from '@edgewise/evented';

async function echo(stream: TcpStream): Promise<void> {
  try {
    // A client that does not read holds back the write, and so the next read.
    for await (const chunk of stream) await stream.write(chunk);
  } catch (error) {
    console.error(`${stream.peerAddress.host}: ${error}`);
  } finally {
    stream.close();
  }
}

const listener = await TcpListener.bind({ port: Number(process.argv[2] ?? 0) }, { noDelay: true });
console.log(`listening on port ${listener.localAddress.port}`);

for await (const stream of listener) void echo(stream);
