// The far ends of the bridge. Each reader returns the ids that it got, in order.
import { type HostPort, lines, TcpStream } from '@edgewise/evented';
import { Subscriber } from '@edgewise/zmq';

const idOf = (line: string) => Number.parseInt(line.slice(line.indexOf(' ')), 10);

export async function readFromZeroMq(endpoint: string): Promise<number[]> {
  using socket = new Subscriber();
  socket.connect(endpoint);
  socket.subscribe();
  const ids = [];
  for await (const [line] of socket) {
    if (line.length === 0) break;
    ids.push(idOf(line.toString()));
  }
  return ids;
}

/** Connects a client, and resolves once the bridge has carried out its commands. */
export async function connect(address: HostPort, name: string, ...commands: string[]): Promise<TcpStream> {
  const stream = await TcpStream.connect(address);
  const client = stream.framed(lines());
  await client.sendAll([name, ...commands]);
  for (const _ of commands) await client.receive();
  return stream;
}

export async function readFromTcp(stream: TcpStream): Promise<number[]> {
  using client = stream.framed(lines());
  const ids = [];
  for await (const batch of client.batches()) ids.push(...batch.map(idOf));
  return ids;
}
