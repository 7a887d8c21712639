import { type Contender, pair, type Row, rate } from './row.ts';

/** The CPU time of a receiver, for each datagram. */
function receiver(name: string, program: string, role: string, target?: number): Contender {
  return {
    name,
    target,
    async measure(start) {
      const [subject] = await pair(
        start,
        { program, role },
        { program: 'c/net', role: 'udp-send', amount: 0 },
      );
      return { value: (await rate(subject, subject)).cpu };
    },
  };
}

export const deviceRows: Row[] = [
  {
    id: 'raw-socket',
    title: 'RawSocket, CPU per 64 B datagram received',
    unit: 'µs',
    section: 'net',
    contenders: [
      receiver('Edgewise', 'devices', 'raw-socket'),
      receiver('node:dgram', 'node', 'udp-receive', 1),
    ],
  },
  {
    id: 'packet-stream',
    title: 'PacketStream, CPU per 64 B packet received',
    unit: 'µs',
    section: 'net',
    contenders: [
      receiver('Edgewise', 'devices', 'packet-stream'),
      receiver('fs.read', 'devices', 'fs-read', 3),
    ],
  },
];
