// Republishes the readings that are out of range, as alerts.
// Usage: zmq-topic-bridge.ts <publisher's address> [address to publish on]
import { relay } from '@edgewise/evented/rxjs';
import { Publisher, Subscriber } from '@edgewise/zmq';
import { filter, map, pipe } from 'rxjs';

const [upstream, address = 'tcp://127.0.0.1:*'] = process.argv.slice(2);

const readings = new Subscriber();
readings.connect(upstream);
// A prefix is matched by the publisher, so other topics never cross the network.
readings.subscribe('sensor.');

const alerts = new Publisher();
await alerts.bind(address);
console.log(`publishing on ${alerts.lastEndpoint}`);

await relay(
  readings,
  pipe(
    map(([topic, body]) => ({ topic: String(topic), celsius: Number(String(body)) })),
    filter(({ topic, celsius }) => topic.endsWith('.temperature') && celsius > 30),
    map(({ topic, celsius }) => [`alert.${topic}`, `${celsius} °C`]),
  ),
  alerts,
);
