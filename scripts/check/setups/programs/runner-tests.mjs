// Runs under each test runner. Jest gives every file a realm of its own, with other built-in classes than Node's.
import { getEventListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Readable } from 'node:stream';
import { ByteStream, channel, lines, Pool, pipe, TcpListener, TcpStream } from '@edgewise/evented';
import { observe } from '@edgewise/evented/rxjs';
import { Pull, Push } from '@edgewise/zmq';
import { afterEach, expect, jest, test } from '@jest/globals';
import { firstValueFrom, from, toArray } from 'rxjs';

const handles = [];
afterEach(() => {
  jest.useRealTimers();
  for (const handle of handles.splice(0)) handle.close();
});

function closedAfter(...some) {
  handles.push(...some);
  return some;
}

async function zmqPair() {
  const [pull, push] = closedAfter(new Pull(), new Push({ linger: 0 }));
  await pull.bind('tcp://127.0.0.1:*');
  push.connect(pull.lastEndpoint);
  return [pull, push];
}

test('every entry point exports what it does under Node', async () => {
  for (const [specifier, names] of Object.entries(JSON.parse(readFileSync('exported.json', 'utf8')))) {
    const module = await import(specifier);
    expect(names.filter((name) => !(name in module))).toEqual([]);
  }
});

test("a stream takes this realm's bytes, and Node's", async () => {
  const [listener] = closedAfter(await TcpListener.bind({ port: 0 }));
  const ends = await Promise.all([TcpStream.connect(listener.localAddress), listener.accept()]);
  const [client, server] = closedAfter(...ends);
  const ofThisRealm = Uint8Array.of(97);
  for (const bytes of [ofThisRealm, new TextEncoder().encode('b'), Buffer.from('c')])
    await client.write(bytes);
  await client.end();
  expect(await server.readToEnd()).toStrictEqual(Buffer.from('abc'));
});

test('ZeroMQ takes frames of every kind', async () => {
  const [pull, push] = await zmqPair();
  const large = new Uint8Array(100_000).fill(1);
  await push.send([Uint8Array.of(97), Int8Array.of(98), Int8Array.of(99).buffer, 'd', large]);
  const expected = [...'abcd', large].map((frame) => Buffer.from(frame));
  const frames = await pull.receive();
  expect(frames.map((frame, i) => frame.equals(expected[i]))).toStrictEqual([true, true, true, true, true]);
});

test('a signal cancels a read, and is let go by one that ends', async () => {
  const [reader, writer] = closedAfter(...pipe());
  const controller = new AbortController();
  const read = reader.read({ signal: controller.signal });
  await writer.write('x');
  expect(String(await read)).toBe('x');
  expect(getEventListeners(controller.signal, 'abort')).toEqual([]);

  const cancelled = reader.read({ signal: controller.signal });
  const reason = new Error('enough');
  controller.abort(reason);
  await expect(cancelled).rejects.toBe(reason);
});

test("errors are this realm's", async () => {
  const [reader, writer] = closedAfter(...pipe());
  await expect(reader.read({ timeout: 1 })).rejects.toBeInstanceOf(Error);
  await expect(writer.write(1)).rejects.toBeInstanceOf(TypeError);
});

test("handles are disposed of by this realm's symbols", async () => {
  const [reader, writer] = pipe();
  await writer[Symbol.asyncDispose]();
  reader[Symbol.dispose]();
  expect([reader.closed, writer.closed]).toEqual([true, true]);
});

test('RxJS and Node streams join in', async () => {
  const source = () => ByteStream.fromNode(Readable.from(['a\nb\n'], { objectMode: false })).framed(lines());
  expect(await firstValueFrom(observe(source()).pipe(toArray()))).toEqual(['a', 'b']);
  expect(await firstValueFrom(from(source()).pipe(toArray()))).toEqual(['a', 'b']);
});

test("a channel clones this realm's values", async () => {
  const [sender, receiver] = closedAfter(...channel());
  await sender.send({ list: [1], at: new Date(5), bytes: Uint8Array.of(7) });
  const { list, at, bytes } = await receiver.receive();
  expect([list[0], at.getTime(), bytes[0]]).toEqual([1, 5, 7]);
});

test('a pool runs calls, serves connections, and says why a worker died', async () => {
  const [pool] = closedAfter(await Pool.start(resolve('worker.mjs'), { workers: 1, onError() {} }));
  expect(await pool.run(0, 'double', 21)).toBe(42);
  const listener = await TcpListener.bind({ port: 0 });
  const address = listener.localAddress;
  await pool.serve(listener);
  const [client] = closedAfter(await TcpStream.connect(address));
  expect(String(await client.readToEnd())).toBe('served');
  await expect(pool.run(0, 'crash')).rejects.toThrow('crashed on purpose');
});

test('under fake timers, I/O goes on and a timeout follows the real clock', async () => {
  jest.useFakeTimers();
  const [reader, writer] = closedAfter(...pipe());
  await expect(reader.read({ timeout: 1 })).rejects.toMatchObject({ code: 'ETIMEDOUT' });
  const read = reader.read({ timeout: 60_000 });
  jest.advanceTimersByTime(120_000);
  await writer.end();
  expect(await read).toBe(null);

  // Enough that the reactor yields to the event loop on the way.
  const [pull, push] = await zmqPair();
  const sent = push.sendAll(Array.from({ length: 5000 }, String));
  for (let i = 0; i < 5000; i++) await pull.receive();
  await sent;
});

test('handles that a file leaves open disturb neither the next file nor the exit', async () => {
  await zmqPair();
  closedAfter(await TcpListener.bind({ port: 0 }));
  expect(handles.splice(0).map((handle) => handle.closed)).toEqual([false, false, false]);
});
