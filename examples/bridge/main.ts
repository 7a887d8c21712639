// zeromq publisher ─► Subscriber ─► RxJS ─┬─► ZeroMQ subscriber
//                                         └─► TCP client, as lines
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { lines, TcpListener } from '@edgewise/evented';
import { relay } from '@edgewise/evented/rxjs';
import { Subscriber, XPublisher } from '@edgewise/zmq';
import { filter, interval, map, pipe, takeWhile, tap } from 'rxjs';
import { readFromTcp, readFromZeroMq } from './consumers.ts';
import { tee } from './tee.ts';

const total = Number(process.argv[2] ?? 400_000);

using publisher = new XPublisher({ sendHighWaterMark: 0 });
await publisher.bind('tcp://127.0.0.1:*');
using listener = await TcpListener.bind({ port: 0 });
const results = Promise.all([
  readFromZeroMq(String(publisher.lastEndpoint)),
  readFromTcp(listener.localAddress),
]);
using client = await listener.accept();
await publisher.receive(); // the subscription

const script = fileURLToPath(new URL('./publisher.ts', import.meta.url));
const feed = spawn(process.execPath, [...process.execArgv, script, String(total)], {
  stdio: ['ignore', 'pipe', 2],
});
const failed = new AbortController();
feed.on('exit', (code) => code === 0 || failed.abort(new Error('the publisher failed')));
const [endpoint] = await once(feed.stdout ?? feed, 'data', failed);
using subscriber = new Subscriber();
subscriber.connect(String(endpoint).trim());
subscriber.subscribe('trade.');

let received = 0;
const began = performance.now();
const rate = () => Math.round((1000 * received) / (performance.now() - began)).toLocaleString('en');
const progress = interval(500).subscribe(() =>
  console.log(`${received.toLocaleString('en')} in, ${rate()} a second`),
);

const largeTrades = pipe(
  takeWhile((frames: Buffer[]) => frames.length === 2),
  tap(() => received++),
  map(([topic, body]) => ({
    symbol: topic.toString().slice('trade.'.length),
    ...JSON.parse(body.toString()),
  })),
  filter(({ shares }) => shares > 5),
  map(({ id, symbol, shares, cents }) => `${id} ${symbol} ${((shares * cents) / 100).toFixed(2)}`),
);
await relay(subscriber, largeTrades, tee<string>(publisher, client.framed(lines())), failed);
progress.unsubscribe();
console.log(
  `${received.toLocaleString('en')} trades came in at ${rate()} a second, the pace of the zeromq publisher.`,
);
await Promise.all([publisher.send(''), client.end()]);

const [overZeroMq, overTcp] = await results;
const expected = Array.from({ length: total }, (_, id) => id).filter((id) => id % 10 >= 5);
assert.equal(received, total);
assert.deepEqual(overZeroMq, expected);
assert.deepEqual(overTcp, expected);
console.log(`All ${expected.length.toLocaleString('en')} large ones reached both ZeroMQ and TCP, in order.`);
