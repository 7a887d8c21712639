// Subscriber ─► RxJS ─► Fanout ─┬─► ZeroMQ
//                               └─► TCP clients, each with its own subscriptions and queue
import { Fanout, type Sender, serve, signals, type TcpListener } from '@edgewise/evented';
import { observe, relay } from '@edgewise/evented/rxjs';
import type { Subscriber } from '@edgewise/zmq';
import { filter, finalize, map, pipe, takeUntil, takeWhile, tap } from 'rxjs';
import { serveClient } from './clients.ts';
import { showRate } from './rate.ts';

export const fanout = new Fanout<string>({ topicOf: (line) => line.slice(0, line.indexOf(' ')) });

/** Runs until the feed ends or Ctrl-C is pressed, and resolves to the number of trades that came in. */
export async function relayTrades(feed: Subscriber, publisher: Sender<string>): Promise<number> {
  fanout.add(publisher);
  feed.subscribe('end');
  const count = { received: 0 };
  using _meter = showRate(count);
  using interrupts = signals('SIGINT', 'SIGTERM');
  const largeTrades = pipe(
    takeWhile((frames: Buffer[]) => frames.length === 2),
    takeUntil(observe(interrupts)),
    finalize(() => interrupts.close()), // A second Ctrl-C kills the process.
    tap(() => count.received++),
    map(([topic, body]) => ({ topic: topic.toString(), trade: JSON.parse(body.toString()) })),
    filter(({ trade }) => trade.shares > 5),
    map(({ topic, trade: { id, shares, cents } }) => `${topic} ${id} ${(shares * cents) / 100}`),
  );
  await relay(feed, largeTrades, fanout);
  return count.received;
}

/** Serves clients until the result is called, which gives the slow ones a few seconds to catch up. */
export function serveClients(listener: TcpListener, feed: Subscriber): () => Promise<void> {
  const stop = new AbortController();
  const serving = serve(listener, (stream, signal) => serveClient(stream, signal, feed, fanout), {
    signal: stop.signal,
    onError: (error) => console.log(`A client has failed: ${(error as Error).message}`),
  });
  return async () => {
    const signal = AbortSignal.timeout(5000);
    await Promise.allSettled(
      fanout.outlets.map(async (outlet) => {
        while (outlet.queued > 0) await outlet.sender.flush({ signal });
      }),
    );
    stop.abort();
    await serving;
  };
}
