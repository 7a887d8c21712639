// bridge.mjs: passes large trades from ZeroMQ to the TCP clients that subscribe to them, until Ctrl-C.
import { Fanout, lines, serve, signals, stdout, TcpListener } from '@edgewise/evented';
import { observe, relay } from '@edgewise/evented/rxjs';
import { Subscriber } from '@edgewise/zmq';
import { filter, finalize, map, takeUntil } from 'rxjs';

const [address = 'tcp://127.0.0.1:5555', port = '7000'] = process.argv.slice(2);
const feed = new Subscriber();
feed.connect(address);

const fanout = new Fanout({ topicOf: (line) => line.slice(0, line.indexOf(' ')) });
fanout.add(stdout().framed(lines()));

const stop = new AbortController();
const listener = await TcpListener.bind({ port: Number(port) }, { keepAliveDelay: 30_000 });
const serving = serve(
  listener,
  async (stream, signal) => {
    const client = stream.framed(lines({ maxLength: 1024 }));
    const outlet = fanout.add(client, { topics: [], overflow: 'conflate' });
    void outlet.done.then((cause) => cause && client.close());
    const prefixes = new Set();
    try {
      for await (const line of client.values({ signal })) {
        const [command, prefix = ''] = line.split(' ');
        if (command === 'subscribe' && !prefixes.has(prefix)) {
          prefixes.add(prefix);
          outlet.subscribe(prefix);
          feed.subscribe(prefix);
        } else if (command === 'unsubscribe' && prefixes.delete(prefix)) {
          outlet.unsubscribe(prefix);
          feed.unsubscribe(prefix);
        }
      }
    } finally {
      outlet.remove();
      for (const prefix of prefixes) feed.unsubscribe(prefix);
      console.error(`a client left: ${outlet.sent} sent, ${outlet.dropped} dropped`);
    }
  },
  { signal: stop.signal, grace: 1000, onError: (error) => console.error(String(error)) },
);

const interrupts = signals('SIGINT', 'SIGTERM');
console.log(`listening on port ${listener.localAddress.port}`);
try {
  await relay(
    feed,
    (messages) =>
      messages.pipe(
        takeUntil(observe(interrupts)),
        finalize(() => interrupts.close()), // A second Ctrl-C kills the process.
        map(([topic, body]) => ({ topic, ...JSON.parse(`${body}`) })),
        filter(({ shares }) => shares >= 300),
        map(({ topic, id, shares }) => `${topic} ${id} ${shares}`),
      ),
    fanout,
  );
} finally {
  stop.abort();
  await serving;
  feed.close();
}
