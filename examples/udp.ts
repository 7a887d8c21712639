// A UDP server that shouts back, and a client that talks to it.
import { UdpSocket } from '@edgewise/evented';

async function shout(socket: UdpSocket): Promise<void> {
  for await (const { data, address } of socket) await socket.sendTo(String(data).toUpperCase(), address);
}

const server = await UdpSocket.bind();
const serving = shout(server);

const client = await UdpSocket.connect(server.localAddress);
const words = ['one', 'system', 'call'];
await client.sendAll(words);
for (const word of words) {
  // UDP may lose a datagram, so never wait for one without a limit.
  const { data } = await client.receive({ timeout: 5000 });
  console.log(`${word} -> ${data}`);
}

client.close();
// Closing ends the server's loop.
server.close();
await serving;
