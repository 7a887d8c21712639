// The bridge's side of a TCP client. The client's first line is its name. Each further line is "subscribe PREFIX" or
// "unsubscribe PREFIX", and is answered with "ok".
import { type Fanout, lines, type TcpStream } from '@edgewise/evented';
import type { Subscriber } from '@edgewise/zmq';

/** Returns when the client has left, or the server stops. */
export async function serveClient(
  stream: TcpStream,
  signal: AbortSignal,
  feed: Subscriber,
  fanout: Fanout<string>,
): Promise<void> {
  const client = stream.framed(lines({ maxLength: 1024 }));
  const name = await client.receive({ signal, timeout: 5000 });
  // Only the archive may hold the feed back. What the kernel has taken can no longer be conflated, so give it little.
  const overflow = name === 'archive' ? 'wait' : 'conflate';
  if (overflow === 'conflate') stream.sendBufferSize = 16_384;
  const outlet = fanout.add(client, { topics: [], overflow });
  void outlet.done.then((cause) => cause && client.close());

  // The feed counts the subscriptions to a prefix, and so keeps one until the last client gives it up.
  const prefixes = new Set<string>();
  try {
    for await (const line of client.values({ signal })) {
      const [command, prefix = ''] = line.split(' ');
      if (command !== 'subscribe' && command !== 'unsubscribe')
        throw new Error(`Unknown command: ${command}`);
      if (prefixes.has(prefix) !== (command === 'subscribe')) {
        if (!prefixes.delete(prefix)) prefixes.add(prefix);
        outlet[command](prefix);
        feed[command](prefix);
      }
      await client.send('ok', { signal });
    }
  } finally {
    outlet.remove();
    for (const prefix of prefixes) feed.unsubscribe(prefix);
    if (name !== 'viewer') console.log(`${name}: ${outlet.sent} sent, ${outlet.dropped} dropped`);
  }
}
