// Prints each IPv4 address that is added to this machine or removed from it. For Linux.
import { RawSocket } from '@edgewise/evented';

const [AF_NETLINK, SOCK_RAW, NETLINK_ROUTE, RTMGRP_IPV4_IFADDR] = [16, 3, 0, 0x10];
const [RTM_NEWADDR, RTM_DELADDR, IFA_LOCAL, IFA_LABEL] = [20, 21, 2, 3];

/** Netlink's messages, and the attributes in them, begin with their length and are padded to 4 bytes. */
function* records(bytes: Buffer): Iterable<Buffer> {
  for (let at = 0; at < bytes.length; at += (bytes.readUInt16LE(at) + 3) & ~3) {
    yield bytes.subarray(at, at + bytes.readUInt16LE(at));
  }
}

using socket = RawSocket.open(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);
// A sockaddr_nl has the family, a port that the kernel chooses, and the groups to hear.
socket.bind(new Uint8Array(Uint32Array.of(AF_NETLINK, 0, RTMGRP_IPV4_IFADDR).buffer));
console.log('watching');

// If the kernel has had to drop changes, this loop fails with ENOBUFS.
for await (const { data } of socket) {
  for (const message of records(data)) {
    const type = message.readUInt16LE(4);
    if (type !== RTM_NEWADDR && type !== RTM_DELADDR) continue;
    // The attributes follow a header of 16 bytes and an ifaddrmsg of 8, whose second byte is the prefix.
    const attributes = new Map<number, Buffer>();
    for (const each of records(message.subarray(24))) attributes.set(each.readUInt16LE(2), each.subarray(4));
    const address = `${attributes.get(IFA_LOCAL)?.join('.')}/${message[17]}`;
    const device = attributes.get(IFA_LABEL)?.subarray(0, -1);
    console.log(`${type === RTM_NEWADDR ? 'added' : 'removed'} ${address} on ${device}`);
  }
}
