// The feed, in a process of its own. Usage: feed.ts <address to connect to> <number of trades>
import { XPublisher } from '@edgewise/zmq';

const TOPICS = ['trade.ACME', 'trade.BOLT', 'trade.CORE', 'trade.DYNA'];
const [address, total] = [process.argv[2], Number(process.argv[3])];

process.on('disconnect', () => process.exit());

// With noDrop a publisher waits for room, where by default it drops.
using socket = new XPublisher({ noDrop: true, sendHighWaterMark: 100_000, linger: -1 });
socket.connect(address);
// A publisher drops what nobody has subscribed to, so wait for the subscription.
await socket.receive();

for (let first = 0; first < total; first += 1000) {
  const ids = Array.from({ length: Math.min(1000, total - first) }, (_, i) => first + i);
  await socket.sendAll(
    ids.map((id) => [
      TOPICS[id % 4],
      `{"id":${id},"cents":${10_000 + (id % 997)},"shares":${1 + (id % 10)}}`,
    ]),
  );
}
await socket.send('trade.end');
