// An echo that hashes a mebibyte for each message.
import { createHash } from 'node:crypto';
import type { TcpStream } from '@edgewise/evented';

const ballast = Buffer.alloc(1024 * 1024);

export function init(): void {}

export async function connection(stream: TcpStream): Promise<void> {
  for await (const chunk of stream) {
    createHash('sha256').update(chunk).update(ballast).digest();
    await stream.write(chunk);
  }
}
