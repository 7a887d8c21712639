// The two ends of the bridge. Each returns the ids that it got, in order.
import { type HostPort, lines, TcpStream } from '@edgewise/evented';
import { Subscriber } from '@edgewise/zmq';

export async function readFromZeroMq(endpoint: string): Promise<number[]> {
  using socket = new Subscriber();
  socket.connect(endpoint);
  socket.subscribe();
  const ids = [];
  for await (const [line] of socket) {
    if (line.length === 0) break;
    ids.push(Number.parseInt(line.toString(), 10));
  }
  return ids;
}

export async function readFromTcp(address: HostPort): Promise<number[]> {
  using stream = await TcpStream.connect(address);
  const ids = [];
  for await (const line of stream.framed(lines())) ids.push(Number.parseInt(line, 10));
  return ids;
}
