// bridge.mjs: passes large trades from ZeroMQ to standard output and to TCP clients, until Ctrl-C.
import { Fanout, lines, serve, signals, stdout, TcpListener } from '@edgewise/evented';
import { observe, relay } from '@edgewise/evented/rxjs';
import { Subscriber } from '@edgewise/zmq';
import { filter, finalize, map, takeUntil } from 'rxjs';

const [address = 'tcp://127.0.0.1:5555', port = '7000'] = process.argv.slice(2);
const feed = new Subscriber();
feed.connect(address);
feed.subscribe('trade.');

const fanout = new Fanout();
fanout.add(stdout().framed(lines()));

const stop = new AbortController();
const listener = await TcpListener.bind({ port: Number(port) });
const serving = serve(
  listener,
  async (stream, signal) => {
    const client = stream.framed(lines({ maxLength: 1024 }));
    const topic = await client.receive({ signal, timeout: 30_000 });
    const outlet = fanout.add(client, { when: (line) => line.startsWith(topic), overflow: 'drop-oldest' });
    await outlet.done;
    console.error(`${topic}: ${outlet.sent} sent, ${outlet.dropped} dropped`);
  },
  { signal: stop.signal, grace: 1000 },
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
  feed.close();
  fanout.close();
  stop.abort();
  await serving;
}
