// Runs the bridge between a feed and 300 TCP clients, of which one reads nothing until the feed has ended, and checks
// what arrives. Ctrl-C stops it early. Usage: main.ts [number of trades]
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { TcpListener } from '@edgewise/evented';
import { Subscriber, XPublisher } from '@edgewise/zmq';
import { fanout, relayTrades, serveClients } from './bridge.ts';
import { connect, readFromTcp, readFromZeroMq } from './consumers.ts';
import { topicOf, tradeOf } from './market.ts';

const total = Number(process.argv[2] ?? 1_000_000);
// Both ends of each connection are in this process, and a usual limit is 1,024 descriptors.
const VIEWERS = 298;

using feed = new Subscriber();
using publisher = new XPublisher({ sendHighWaterMark: 0 });
await Promise.all([feed.bind('tcp://127.0.0.1:*'), publisher.bind('tcp://127.0.0.1:*')]);
const listener = await TcpListener.bind({ port: 0 }, { keepAliveDelay: 30_000 });
const address = listener.localAddress;
const stopServing = serveClients(listener, feed);

// A client that leaves is let go, although nothing is being sent to it. Its subscription goes with it.
const passer = await connect(address, 'passer-by', 'subscribe news');
passer.close();
await fanout.outlets[0].done;

const reading = [
  readFromZeroMq(String(publisher.lastEndpoint)),
  readFromTcp(await connect(address, 'archive', 'subscribe trade.')),
];
for (let i = 0; i < VIEWERS; i++) {
  const commands = ['subscribe trade.', `subscribe ${topicOf(i)}`, 'unsubscribe trade.'];
  reading.push(readFromTcp(await connect(address, 'viewer', ...commands)));
}
const slow = await connect(address, 'slow', 'subscribe trade.');
await publisher.receive(); // the subscription of readFromZeroMq

const relaying = relayTrades(feed, publisher);
const source = fork(new URL('./feed.ts', import.meta.url), [String(feed.lastEndpoint), String(total)]);
source.on('exit', (code) => assert.ok(!code, 'the feed failed'));
const received = await relaying;
source.kill();
await publisher.send('');
const [conflated] = await Promise.all([readFromTcp(slow), stopServing()]);

const [overZeroMq, archived, ...viewed] = await Promise.all(reading);
const large = Array.from({ length: received }, (_, id) => id).filter((id) => tradeOf(id).shares > 5);
const latestOf = (ids: number[]) => new Map(ids.map((id) => [topicOf(id), id]));
const latest = latestOf(large);
const inOrder = (ids: number[]) => ids.every((id, i) => id > (ids[i - 1] ?? -1));
assert.deepEqual(overZeroMq, large);
assert.deepEqual(archived, large);
for (const [i, ids] of viewed.entries()) {
  assert.ok(inOrder(ids) && ids.every((id) => topicOf(id) === topicOf(i)));
  assert.equal(ids.at(-1), latest.get(topicOf(i)));
}
assert.ok(inOrder(conflated));
assert.deepEqual(latestOf(conflated), latest);

const format = (count: number) => count.toLocaleString('en');
console.log(`${format(received)} of ${format(total)} trades came in.`);
console.log(`All ${format(large.length)} large ones reached both ZeroMQ and TCP, in order.`);
console.log(`${VIEWERS} viewers got ${format(viewed.flat().length)}, each only those of its own topic.`);
console.log(`The slow client got ${format(conflated.length)}, with the latest of all ${latest.size} topics.`);
