// The feed, in a process of its own. Usage: feed.ts <address to connect to> <number of trades>
import { XPublisher } from '@edgewise/zmq';
import { topicOf, tradeOf } from './market.ts';

const [address, total] = [process.argv[2], Number(process.argv[3])];

process.on('disconnect', () => process.exit());

// With noDrop a publisher waits for room, where by default it drops.
using socket = new XPublisher({ noDrop: true, sendHighWaterMark: 100_000, linger: -1 });
socket.connect(address);
// A publisher drops what nobody has subscribed to, so wait for the archive's subscription and the bridge's own.
const awaited = new Set(['trade.', 'end']);
while (awaited.size > 0) awaited.delete((await socket.receive())[0].toString('utf8', 1));

for (let first = 0; first < total; first += 1000) {
  const ids = Array.from({ length: Math.min(1000, total - first) }, (_, i) => first + i);
  await socket.sendAll(ids.map((id) => [topicOf(id), JSON.stringify(tradeOf(id))]));
  // No client wants the news, so it never leaves this process.
  await socket.send(['news', 'not a trade']);
}
await socket.send('end');
