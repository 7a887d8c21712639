// Subscriber ─► RxJS ─► a publisher and TCP clients. Nothing is dropped: a slow client holds the feed back.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { filter, map, pipe, Subject, takeWhile } from 'rxjs';
import { HOST, play, say } from './protocol.ts';
import { bound, subscriber, zmq } from './zmq-sockets.ts';

/** The bytes of lines that the hand-written bridge gathers for one write. */
const BATCH = 64 * 1024;

const trades = pipe(
  takeWhile((frames: Buffer[]) => frames[1].length > 0),
  map((frames): { shares: number } => JSON.parse(frames[1].toString())),
  filter((trade) => trade.shares > 0),
  map((trade) => JSON.stringify(trade)),
);

const feed = await bound(subscriber());
// An XPublisher is a Publisher that tells when the subscription has come.
const publisher = await bound(new zmq.XPublisher({ sendHighWaterMark: 0 }));
await publisher.receive();

await play({
  async edgewise(count) {
    const { Fanout, lines, TcpListener } = await import('@edgewise/evented');
    const { relay } = await import('@edgewise/evented/rxjs');
    const listener = await TcpListener.bind({ host: HOST, port: 0 });
    say('port', listener.localAddress.port);
    const clients = [];
    while (clients.length < count) clients.push(await listener.accept());
    const fanout = new Fanout<string>();
    fanout.add(publisher);
    for (const client of clients) fanout.add(client.framed(lines()));
    say('ready');

    await relay(feed, trades, fanout);
    await Promise.all([publisher.send(''), ...clients.map((client) => client.end())]);
  },

  /** As fast as we could make it: lines are gathered, and encoded once for all the clients. */
  async zeromq(count) {
    const clients: Socket[] = [];
    const server = createServer({ noDelay: true }, (client) => clients.push(client)).listen(0, HOST);
    await once(server, 'listening');
    say('port', (server.address() as AddressInfo).port);
    while (clients.length < count) await once(server, 'connection');
    say('ready');

    let text = '';
    let timer: NodeJS.Timeout | undefined;
    let full: Socket[] = [];
    function write(): void {
      clearTimeout(timer);
      timer = undefined;
      const bytes = Buffer.from(text);
      text = '';
      full = clients.filter((client) => !client.write(bytes));
    }

    // `from(feed)` cannot be held back, so a loop drives the operators.
    const input = new Subject<Buffer[]>();
    const output: string[] = [];
    const subscription = trades(input).subscribe((line) => output.push(line));
    for await (const frames of feed) {
      input.next(frames);
      if (subscription.closed) break;
      for (const line of output) {
        await publisher.send(line);
        text += `${line}\n`;
      }
      output.length = 0;
      if (text.length >= BATCH) write();
      else timer ??= setTimeout(write, 10);
      while (full.length > 0) {
        const client = full.pop();
        if (client?.writableNeedDrain) await once(client, 'drain');
      }
    }
    write();
    await publisher.send('');
    for (const client of clients) client.end();
  },
});
