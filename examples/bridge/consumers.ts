// The far ends of the bridge. Each reader returns the ids that it got, in order.
import { type Framed, type HostPort, lines, TcpStream } from '@edgewise/evented';
import { Subscriber } from '@edgewise/zmq';

const idOf = (line: string) => Number.parseInt(line.slice('trade.ACME '.length), 10);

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

export async function subscribeOverTcp(
  address: HostPort,
  name: string,
  topic: string,
): Promise<Framed<string>> {
  const client = (await TcpStream.connect(address)).framed(lines());
  await client.send(`${name} ${topic}`);
  await client.receive();
  return client;
}

export async function readFromTcp(client: Framed<string>): Promise<number[]> {
  const ids = [];
  for await (const batch of client.batches()) ids.push(...batch.map(idOf));
  return ids;
}
