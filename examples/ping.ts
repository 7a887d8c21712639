// Sends three ICMP echo requests to an IPv4 address, and prints how long each reply took. For Linux.
// It needs no root, but the sysctl net.ipv4.ping_group_range must include one of the user's groups.
// Usage: ping.ts <address>
import { isIPv4 } from 'node:net';
import { RawSocket, type SystemError } from '@edgewise/evented';

const [AF_INET, SOCK_DGRAM, IPPROTO_ICMP, ECHO_REQUEST] = [2, 2, 1, 8];

const [host = ''] = process.argv.slice(2);
if (!isIPv4(host)) throw new Error('Give an IPv4 address');

// A sockaddr_in has the family, a port that ICMP does not use, and the address.
const address = Buffer.alloc(16);
address.writeUInt16LE(AF_INET);
address.set(host.split('.').map(Number), 4);

using socket = RawSocket.open(AF_INET, SOCK_DGRAM, IPPROTO_ICMP);
socket.connect(address);

for (let sequence = 1; sequence <= 3; sequence++) {
  const began = performance.now();
  // The kernel fills in the checksum and the identifier, and gives this socket only its own replies.
  await socket.send(Buffer.of(ECHO_REQUEST, 0, 0, 0, 0, 0, 0, sequence));
  try {
    // A reply to an earlier request can come late.
    for await (const { data } of socket.values({ timeout: 1000 })) if (data[7] === sequence) break;
    console.log(`reply ${sequence} from ${host} in ${(performance.now() - began).toFixed(2)} ms`);
  } catch (error) {
    console.log(`no reply ${sequence}: ${(socket.takeError() ?? (error as SystemError)).code}`);
    process.exitCode = 1;
  }
}
