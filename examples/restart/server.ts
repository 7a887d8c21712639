// Answers one line on each connection of the listener that it has inherited, until main.ts lets go of it.
import { lines, serve, TcpListener, type TcpStream } from '@edgewise/evented';

async function answer(stream: TcpStream): Promise<void> {
  const client = stream.framed(lines());
  // The read has no signal: a client that was accepted just before the stop is still owed its answer.
  const request = await client.receive({ timeout: 4000 });
  await client.send(`${request.toUpperCase()} from ${process.pid}`);
}

const stop = new AbortController();
for (const event of ['disconnect', 'SIGINT', 'SIGTERM']) process.once(event, () => stop.abort());

const listener = TcpListener.fromFd(3, { owned: true });
process.send?.('ready');
await serve(listener, answer, { signal: stop.signal, grace: 5000, concurrency: 1000 });
