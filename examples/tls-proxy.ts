// Takes TLS, and passes the plain bytes to and from a server. Ctrl-C gives open connections a second to finish.
// Usage: tls-proxy.ts <key.pem> <cert.pem> <server's port> [port to listen on]
import { readFileSync } from 'node:fs';
import { serve, signals, TcpListener, TcpStream, tunnel } from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';

const [key, cert, upstream, port = 0] = process.argv.slice(2);
const identity = { key: readFileSync(key), cert: readFileSync(cert) };

async function proxy(connection: TcpStream, signal: AbortSignal): Promise<void> {
  await using client = await TlsStream.accept(connection, identity, { signal });
  await using server = await TcpStream.connect(
    { port: Number(upstream), noDelay: true },
    { signal, timeout: 5000 },
  );
  const { sent, received } = await tunnel(client, server, { idleTimeout: 60_000 });
  console.log(`${sent} bytes in, ${received} bytes out`);
}

const stop = new AbortController();
void signals('SIGINT', 'SIGTERM')
  .unref()
  .receive()
  .then(() => stop.abort());

const listener = await TcpListener.bind({ port: Number(port) }, { noDelay: true });
console.log(`listening on port ${listener.localAddress.port}`);
await serve(listener, proxy, { signal: stop.signal, grace: 1000 });
