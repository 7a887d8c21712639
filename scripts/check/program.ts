// What install.js compiles and runs against each install, as ESM and as CommonJS: ZeroMQ to RxJS to TCP.
import assert from 'node:assert/strict';
import * as core from '@edgewise/core';
import { END, lines, TcpListener, TcpStream } from '@edgewise/evented';
import { relay } from '@edgewise/evented/rxjs';
import zmq, { Pull, Push } from '@edgewise/zmq';
import draft, { Client } from '@edgewise/zmq/draft';
import { filter, map, pipe, take } from 'rxjs';

async function main(): Promise<void> {
  assert.equal(END, core.END);
  assert.equal(zmq.Pull, Pull);
  assert.equal(draft.Client, Client);

  using pull = new Pull();
  await pull.bind('tcp://127.0.0.1:*');
  using push = new Push();
  push.connect(String(pull.lastEndpoint));
  using listener = await TcpListener.bind({ port: 0 });
  using client = await TcpStream.connect(listener.localAddress);
  using server = await listener.accept();

  const evenSquares = pipe(
    take<Buffer[]>(10),
    map(([frame]) => Number(frame.toString())),
    filter((n) => n % 2 === 0),
    map((n) => String(n * n)),
  );
  await Promise.all([
    push.sendAll(Array.from({ length: 10 }, (_, n) => String(n))),
    relay(pull, evenSquares, server.framed(lines())),
  ]);
  await server.end();

  const received: string[] = [];
  for await (const line of client.framed(lines())) received.push(line);
  console.log(received.join(' '));

  // @ts-expect-error This would pass if the declarations had decayed to `any`.
  client.localAddress.port satisfies string;
}

main();
