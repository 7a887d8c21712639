// Subscriber ─► RxJS ─► Fanout ─┬─► ZeroMQ
//                               └─► TCP clients, each with its own topic and queue
import {
  Fanout,
  lines,
  type Sender,
  serve,
  signals,
  type TcpListener,
  type TcpStream,
} from '@edgewise/evented';
import { observe, relay } from '@edgewise/evented/rxjs';
import type { Subscriber } from '@edgewise/zmq';
import { filter, finalize, map, pipe, takeUntil, takeWhile, tap } from 'rxjs';
import { showRate } from './rate.ts';

const fanout = new Fanout<string>();

// A client's first line is its name and a topic. Only the archive may hold the feed back.
async function subscribe(stream: TcpStream, signal: AbortSignal): Promise<void> {
  const client = stream.framed(lines());
  const [name, topic] = (await client.receive({ signal, timeout: 5000 })).split(' ');
  const overflow = name === 'archive' ? 'wait' : 'drop-oldest';
  const outlet = fanout.add(client, { when: (line) => line.startsWith(topic), overflow });
  await client.send('subscribed');
  const cause = await outlet.done;
  console.log(`${name}: ${outlet.sent} sent, ${outlet.dropped} dropped${cause ? `, ${cause.message}` : ''}`);
}

/** Runs until the feed ends or Ctrl-C is pressed, and resolves to the number of trades that came in. */
export async function bridge(
  feed: Subscriber,
  publisher: Sender<string>,
  listener: TcpListener,
): Promise<number> {
  const stop = new AbortController();
  const serving = serve(listener, subscribe, { signal: stop.signal, grace: 200 });
  fanout.add(publisher);

  const count = { received: 0 };
  using _meter = showRate(count);
  using interrupts = signals('SIGINT', 'SIGTERM');
  const largeTrades = pipe(
    takeWhile((frames: Buffer[]) => frames.length === 2),
    takeUntil(observe(interrupts)),
    finalize(() => interrupts.close()), // a second Ctrl-C kills
    tap(() => count.received++),
    map(([topic, body]) => ({ topic: topic.toString(), trade: JSON.parse(body.toString()) })),
    filter(({ trade }) => trade.shares > 5),
    map(({ topic, trade: { id, shares, cents } }) => `${topic} ${id} ${(shares * cents) / 100}`),
  );
  await relay(feed, largeTrades, fanout);
  fanout.close();
  stop.abort();
  await serving;
  return count.received;
}
