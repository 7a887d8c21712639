// feed.mjs: publishes a made-up trade every 10 ms.
import { ticks } from '@edgewise/evented';
import { Publisher } from '@edgewise/zmq';

const [address = 'tcp://127.0.0.1:5555'] = process.argv.slice(2);
const socket = new Publisher();
await socket.bind(address);
console.log(`publishing on ${socket.lastEndpoint}`);

let id = 0;
for await (const _ of ticks(10)) {
  id++;
  const topic = id % 2 === 0 ? 'trade.ACME' : 'trade.BOLT';
  await socket.send([topic, JSON.stringify({ id, shares: 100 * (1 + (id % 5)) })]);
}
