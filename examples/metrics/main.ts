// A bridge from ZeroMQ to TCP clients, whose metrics Prometheus can scrape.
// Usage: main.ts <publisher's address> [port for clients] [port for metrics]
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Fanout, lines, serve, TcpListener } from '@edgewise/evented';
import { relay } from '@edgewise/evented/rxjs';
import { Subscriber } from '@edgewise/zmq';
import { map } from 'rxjs';
import { bridgeMetrics } from './metrics.ts';

const [upstream, clientPort = 0, metricsPort = 0] = process.argv.slice(2);

const feed = new Subscriber({ maxMessageSize: 1024 * 1024 });
feed.connect(upstream);
feed.subscribe();
const fanout = new Fanout<string>();
const listener = await TcpListener.bind({ port: Number(clientPort) });
const { registry, retire } = bridgeMetrics(feed, fanout, listener);

const web = createServer(async (_request, response) => {
  response.setHeader('Content-Type', registry.contentType).end(await registry.metrics());
});
await once(web.listen(Number(metricsPort), '127.0.0.1'), 'listening');
console.log(
  `clients on port ${listener.localAddress.port}, metrics on port ${(web.address() as AddressInfo).port}`,
);

const serving = serve(
  listener,
  async (stream) => {
    const outlet = fanout.add(stream.framed(lines()), { overflow: 'drop-oldest' });
    await outlet.done;
    retire(outlet);
  },
  { concurrency: 10_000 },
);
const toLine = map((frames: Buffer[]) => JSON.stringify(frames.map(String)));
await Promise.all([serving, relay(feed, toLine, fanout)]);
