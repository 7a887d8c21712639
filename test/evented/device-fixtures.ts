import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ByteStream, ioctl } from '@edgewise/evented';
import { temporaryFolder } from '../harness/process.ts';

// Linux's numbers.
export const [AF_UNIX, AF_INET, AF_NETLINK, AF_PACKET] = [1, 2, 16, 17];
export const [SOCK_STREAM, SOCK_DGRAM, SOCK_RAW, SOCK_SEQPACKET] = [1, 2, 3, 5];
export const [SOL_SOCKET, IPPROTO_TCP] = [1, 6];
export const [FIONREAD, TIOCGPTN, TIOCSPTLCK] = [0x541b, 0x80045430, 0x40045431];

/** A new pseudo-terminal: its master, and the path of the side that stands for a device. */
export function openPty({ use }) {
  const master = use(ByteStream.open('/dev/ptmx', 'r+'));
  const number = Buffer.alloc(4);
  ioctl(master, TIOCSPTLCK, number);
  ioctl(master, TIOCGPTN, number);
  return { master, path: `/dev/pts/${number.readUInt32LE()}` };
}

export function makeFifo(context) {
  const path = join(temporaryFolder(context), 'fifo');
  execFileSync('mkfifo', [path]);
  return path;
}

export const unixSockaddr = (path) => Buffer.concat([Buffer.of(AF_UNIX, 0), Buffer.from(`${path}\0`)]);

export const ipv4Sockaddr = (host, port = 0) =>
  Buffer.of(AF_INET, 0, port >> 8, port & 255, ...host.split('.').map(Number), ...Array(8).fill(0));

export const netlinkSockaddr = (port, groups = 0) =>
  Buffer.from(Uint32Array.of(AF_NETLINK, port, groups).buffer);
