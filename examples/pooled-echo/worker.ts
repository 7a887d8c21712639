import type { TcpStream } from '@edgewise/evented';

export interface Totals {
  connections: number;
  bytes: number;
}

export function init(): Totals {
  return { connections: 0, bytes: 0 };
}

export async function connection(stream: TcpStream, totals: Totals): Promise<void> {
  totals.connections++;
  for await (const chunk of stream) {
    totals.bytes += chunk.length;
    await stream.write(chunk);
  }
}
