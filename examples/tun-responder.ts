// Makes a TUN device behind which every address of 192.0.2.0/24 answers ping. For Linux, with CAP_NET_ADMIN.
import { execFileSync } from 'node:child_process';
import { ioctl, PacketStream } from '@edgewise/evented';

const [TUNSETIFF, IFF_TUN, IFF_NO_PI] = [0x400454ca, 0x0001, 0x1000];
const [ICMP, ECHO_REQUEST, ECHO_REPLY] = [1, 8, 0];

using tun = PacketStream.open('/dev/net/tun', 'r+');
// An ifreq has a name of 16 bytes and then the flags. The kernel puts a free number in place of %d.
const request = Buffer.alloc(40);
request.write('tun%d');
request.writeUInt16LE(IFF_TUN | IFF_NO_PI, 16);
ioctl(tun, TUNSETIFF, request);
const name = request.toString('latin1', 0, request.indexOf(0));

execFileSync('ip', ['address', 'add', '192.0.2.1/24', 'dev', name]);
execFileSync('ip', ['link', 'set', name, 'up']);
console.log(`answering on ${name}`);

// Each value is one IP packet. This takes only IPv4 with a plain header of 20 bytes.
for await (const packet of tun) {
  if (packet[0] !== 0x45 || packet[9] !== ICMP || packet[20] !== ECHO_REQUEST) continue;
  const reply = Buffer.from(packet);
  // Swapping the two addresses leaves the header's checksum right.
  packet.copy(reply, 12, 16, 20);
  packet.copy(reply, 16, 12, 16);
  // ICMP's checksum rises by as much as the type falls, and a carry goes round to its lowest bit.
  reply[20] = ECHO_REPLY;
  const checksum = packet.readUInt16BE(22) + (ECHO_REQUEST << 8);
  reply.writeUInt16BE((checksum & 0xffff) + (checksum >> 16), 22);
  await tun.send(reply);
}
