// Runs the bridge between a feed and four consumers, of which one never reads, and checks what arrives.
// Ctrl-C stops it early. Usage: main.ts [number of trades]
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { TcpListener } from '@edgewise/evented';
import { Subscriber, XPublisher } from '@edgewise/zmq';
import { bridge } from './bridge.ts';
import { readFromTcp, readFromZeroMq, subscribeOverTcp } from './consumers.ts';

const total = Number(process.argv[2] ?? 1_000_000);

using feed = new Subscriber();
using publisher = new XPublisher({ sendHighWaterMark: 0 });
await Promise.all([feed.bind('tcp://127.0.0.1:*'), publisher.bind('tcp://127.0.0.1:*')]);
feed.subscribe('trade.');
const listener = await TcpListener.bind({ port: 0 });
const bridging = bridge(feed, publisher, listener);

using archive = await subscribeOverTcp(listener.localAddress, 'archive', 'trade.');
using viewer = await subscribeOverTcp(listener.localAddress, 'viewer', 'trade.BOLT');
using _stalled = await subscribeOverTcp(listener.localAddress, 'stalled', 'trade.');
const reading = Promise.all([
  readFromZeroMq(String(publisher.lastEndpoint)),
  ...[archive, viewer].map(readFromTcp),
]);
await publisher.receive(); // the subscription

const source = fork(new URL('./feed.ts', import.meta.url), [String(feed.lastEndpoint), String(total)]);
source.on('exit', (code) => assert.ok(!code, 'the feed failed'));
const received = await bridging;
source.kill();
await publisher.send('');

const [overZeroMq, archived, viewed] = await reading;
const expected = Array.from({ length: received }, (_, id) => id).filter((id) => id % 10 >= 5);
assert.deepEqual(overZeroMq, expected);
assert.deepEqual(archived, expected);
assert.ok(viewed.every((id, i) => id % 4 === 1 && id > (viewed[i - 1] ?? -1)));
console.log(`${received.toLocaleString('en')} of ${total.toLocaleString('en')} trades came in.`);
console.log(`All ${expected.length.toLocaleString('en')} large ones reached both ZeroMQ and TCP, in order.`);
