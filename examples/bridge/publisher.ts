// The feed: plain `zeromq` in a process of its own, which knows nothing of Edgewise.
import { XPublisher } from 'zeromq';

const SYMBOLS = ['ACME', 'BOLT', 'CORE', 'DYNA'];
const total = Number(process.argv[2]);

const socket = new XPublisher({ sendHighWaterMark: 0, linger: -1 });
await socket.bind('tcp://127.0.0.1:*');
console.log(socket.lastEndpoint);
// A publisher drops what nobody has subscribed to, so wait for the subscription.
await socket.receive();

for (let id = 0; id < total; id++) {
  const trade = { id, cents: 10_000 + (id % 997), shares: 1 + (id % 10) };
  await socket.send([`trade.${SYMBOLS[id % SYMBOLS.length]}`, JSON.stringify(trade)]);
}
await socket.send('trade.end');
socket.close();
