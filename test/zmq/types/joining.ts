// Never run: `npm run typecheck` checks what select, Fanout and serve infer.
import {
  Fanout,
  lines,
  type Receiver,
  select,
  serve,
  signals,
  stdin,
  TcpListener,
  type TcpStream,
  ticks,
} from '@edgewise/evented';
import { Publisher, Subscriber } from '@edgewise/zmq';

const members = {
  prices: new Subscriber(),
  typed: stdin().framed(lines()),
  tick: ticks(1),
  stop: signals('SIGINT'),
};
for await (const { from, value } of select(members)) {
  if (from === 'prices') value satisfies Buffer[];
  else if (from === 'typed') value satisfies string;
  else if (from === 'tick') value satisfies number;
  else value satisfies NodeJS.Signals;
  // @ts-expect-error: it is not narrowed here
  value satisfies number;
}

const many: Record<string, Receiver<number>> = {};
select(many) satisfies Receiver<{ from: string; value: number }>;
select({ outer: select({ tick: ticks(1) }) }) satisfies Receiver<{ value: { from: 'tick'; value: number } }>;
// @ts-expect-error: a promise is no receiver
select({ late: Promise.resolve(1) });

const fanout = new Fanout<string>();
fanout.add(new Publisher(), { when: (line) => line.startsWith('trade.') });
// @ts-expect-error: that sender takes numbers
fanout.add(new Fanout<number>());

await serve(await TcpListener.bind({ port: 0 }), (stream) => stream satisfies TcpStream, {
  onError: (_, stream) => stream.peerAddress.host,
});
