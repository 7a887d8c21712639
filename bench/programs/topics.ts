// Passes the lines of a feed to TCP clients. A client names its topic in one line, and is answered with one byte.
// The program reports the port for the clients, and then the port for the feed. No client that reads loses a line.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import type { Fanout, TcpStream } from '@edgewise/evented';
import { HOST, play, say } from './protocol.ts';

const topicOf = (line: string) => line.slice(0, line.indexOf(' '));

async function zmqFeed() {
  const { bound, subscriber } = await import('./zmq-sockets.ts');
  return bound(subscriber());
}

/** Serves clients from a Fanout, while `fill` sends to it. Without `routing`, every client gets every line. */
async function withFanout(routing: boolean, fill: (fanout: Fanout<string>) => Promise<void>): Promise<void> {
  const { Fanout, lines, serve, TcpListener } = await import('@edgewise/evented');
  const fanout = new Fanout<string>(routing ? { topicOf } : {});
  const listener = await TcpListener.bind({ host: HOST, port: 0 });
  say('port', listener.localAddress.port);
  void serve(listener, async (stream: TcpStream) => {
    const client = stream.framed(lines());
    const topic = await client.receive();
    const overflow = topic === 'stall' ? 'drop-oldest' : 'wait';
    // The kernel would otherwise take megabytes for a client before it counts as stalled.
    if (topic === 'stall') stream.sendBufferSize = 4096;
    // The broadcast has the capacity of the program in docs/slow-consumers.md.
    const outlet = fanout.add(client, routing ? { topics: [topic] } : { overflow, capacity: 10_000 });
    await client.send('');
    await outlet.done;
  });
  await fill(fanout);
  await fanout.flush();
  fanout.close();
}

async function fromTcp(fanout: Fanout<string>): Promise<void> {
  const { lines, TcpListener } = await import('@edgewise/evented');
  const listener = await TcpListener.bind({ host: HOST, port: 0 });
  say('port', listener.localAddress.port);
  await fanout.sendAll((await listener.accept()).framed(lines()));
}

async function listening(server: Server): Promise<Server> {
  await once(server.listen(0, HOST), 'listening');
  say('port', (server.address() as AddressInfo).port);
  return server;
}

/** What a Node programmer would write: a `Map` of topics, and one write for each client that has been given lines. */
class Router {
  readonly #clients: Socket[] = [];
  readonly #topics = new Map<string, { socket: Socket; text: string }[]>();
  #due: { socket: Socket; text: string }[] = [];
  #full: Socket[] = [];

  readonly server = createServer({ noDelay: true }, (socket) => {
    // A client resets its connection once it has read the end.
    socket.on('error', () => {});
    socket.once('data', (line) => {
      const topic = String(line).trim();
      this.#topics.set(topic, [...(this.#topics.get(topic) ?? []), { socket, text: '' }]);
      this.#clients.push(socket);
      socket.write('\n');
    });
  });

  get blocked(): boolean {
    return this.#full.length > 0;
  }

  /** Returns whether this is the first line since the last `write`. */
  add(topic: string, line: string): boolean {
    const first = this.#due.length === 0;
    for (const client of this.#topics.get(topic) ?? []) {
      if (client.text === '') this.#due.push(client);
      client.text += `${line}\n`;
    }
    return first;
  }

  write(): void {
    for (const client of this.#due) {
      if (!client.socket.write(client.text)) this.#full.push(client.socket);
      client.text = '';
    }
    this.#due = [];
  }

  broadcast(bytes: Buffer): void {
    for (const socket of this.#clients) if (!socket.write(bytes)) this.#full.push(socket);
  }

  async drained(): Promise<void> {
    for (const socket of this.#full.splice(0)) if (socket.writableNeedDrain) await once(socket, 'drain');
  }

  end(): void {
    this.write();
    for (const socket of this.#clients) socket.end();
  }
}

/** Gives each chunk of a TCP feed to `pass`, and stops reading while a client is full. */
async function withNet(pass: (router: Router, chunk: Buffer) => void): Promise<void> {
  const router = new Router();
  await listening(router.server);
  const [feed]: Socket[] = await once(await listening(createServer()), 'connection');
  feed.on('end', () => router.end());
  feed.on('data', (chunk) => {
    pass(router, chunk);
    if (!router.blocked) return;
    feed.pause();
    void router.drained().then(() => feed.resume());
  });
}

await play({
  'edgewise-topics': () => withFanout(true, fromTcp),

  'edgewise-broadcast': () => withFanout(false, fromTcp),

  'edgewise-zmq': () =>
    withFanout(true, async (fanout) => {
      const [{ relay }, { map, pipe, takeWhile }] = [
        await import('@edgewise/evented/rxjs'),
        await import('rxjs'),
      ];
      const toLines = pipe(
        takeWhile((frames: Buffer[]) => frames.length === 2),
        map(([topic, body]) => `${topic.toString()} ${body.toString()}`),
      );
      await relay(await zmqFeed(), toLines, fanout);
    }),

  'node-topics'() {
    let rest = '';
    return withNet((router, chunk) => {
      const lines = (rest + chunk.toString()).split('\n');
      rest = lines.pop() as string;
      for (const line of lines) router.add(topicOf(line), line);
      router.write();
    });
  },

  /** It decodes nothing, and only keeps a part of a line back. */
  'node-broadcast'() {
    let rest: Buffer = Buffer.alloc(0);
    return withNet((router, chunk) => {
      const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
      const end = bytes.lastIndexOf('\n') + 1;
      rest = bytes.subarray(end);
      router.broadcast(bytes.subarray(0, end));
    });
  },

  async 'node-zmq'() {
    const router = new Router();
    await listening(router.server);
    for await (const frames of await zmqFeed()) {
      if (frames.length !== 2) break;
      const topic = frames[0].toString();
      if (router.add(topic, `${topic} ${frames[1].toString()}`)) setImmediate(() => router.write());
      if (router.blocked) await router.drained();
    }
    router.end();
  },
});
