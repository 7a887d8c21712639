import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Ready, Registration, Socket } from '@edgewise/core';
import { ByteStream } from '@edgewise/evented';
import { temporaryFolder } from '../harness/process.ts';

/** More than a pipe or a Unix socket holds. */
export const TOO_MUCH = 2 * 1024 * 1024;

/** Bytes in which a loss, a repeat or a swap shows. */
export function pattern(length) {
  return Buffer.alloc(
    length,
    Uint8Array.from({ length: 251 }, (_, i) => i),
  );
}

export function socketPair({ use }) {
  return Socket.pair().map((socket) => use(new ByteStream(socket)));
}

export function makeFifos(context, count) {
  const folder = temporaryFolder(context);
  const names = Array.from({ length: count }, (_, i) => `${i}`);
  execFileSync('mkfifo', names, { cwd: folder });
  return names.map((name) => join(folder, name));
}

/** A source that is always ready, with these methods. */
export function readySource(methods) {
  const registration = new Registration();
  registration.setReadiness(Ready.READABLE | Ready.WRITABLE);
  return { registration, read: () => 0, write: (_, __, length) => length, close() {}, ...methods };
}

/** A stream whose reads give these chunks, cut exactly so, and then the end. */
export function streamOf(...chunks) {
  const rest = chunks
    .map((chunk) => Buffer.from(chunk))
    .filter((chunk) => chunk.length > 0)
    .reverse();
  const read = (buffer, offset, length) => {
    const chunk = rest.pop();
    if (chunk?.length > length) rest.push(chunk.subarray(length));
    return chunk?.copy(buffer, offset, 0, length) ?? 0;
  };
  return new ByteStream(readySource({ read }));
}

export async function collect(values) {
  const all = [];
  for await (const value of values) all.push(value);
  return all;
}
