// Passes a feed on, and gives each new subscriber the latest message of every topic that it asks for.
// Usage: zmq-last-value-cache.ts <publisher's address> [address to publish on]
import { Subscriber, XPublisher } from '@edgewise/zmq';

const [upstream, address = 'tcp://127.0.0.1:*'] = process.argv.slice(2);

const feed = new Subscriber();
feed.connect(upstream);
feed.subscribe();

// By default, only the first subscription to a prefix is reported.
const clients = new XPublisher({ verbosity: 'allSubs' });
await clients.bind(address);
console.log(`publishing on ${clients.lastEndpoint}`);

const latest = new Map<string, Buffer[]>();

async function remember(): Promise<void> {
  for await (const message of feed) {
    // A small frame is a view of a larger block, so one that is kept for long is worth copying.
    latest.set(
      message[0].toString('latin1'),
      message.map((frame) => Buffer.from(frame)),
    );
    await clients.send(message);
  }
}

// A publisher cannot address one subscriber, so those who have the topic already get it again.
async function replay(): Promise<void> {
  for await (const [request] of clients) {
    if (request[0] !== 1) continue;
    const prefix = request.toString('latin1', 1);
    await clients.sendAll(
      [...latest].filter(([topic]) => topic.startsWith(prefix)).map(([, message]) => message),
    );
  }
}

await Promise.all([remember(), replay()]);
