// A chat room: each line that a client sends goes to all the others.
//
//   node --import tsx examples/chat.ts 7000
//   nc 127.0.0.1 7000
import { type Codec, Fanout, lines, serve, TcpListener, type TcpStream } from '@edgewise/evented';

type Event = { guest: number; text: string };

const room = new Fanout<Event>();
const asLine: Codec<string, Event> = {
  decoder: lines({ maxLength: 1024 }).decoder,
  encoder: () => (event) => `guest ${event.guest} ${event.text}\r\n`,
};
let guests = 0;

async function join(stream: TcpStream): Promise<void> {
  const guest = ++guests;
  const client = stream.framed(asLine);
  // A client that falls behind misses old lines, and holds up nobody else. Closing the stream removes it.
  room.add(client, { when: (event) => event.guest !== guest, overflow: 'drop-oldest' });
  await stream.write(`you are guest ${guest}\r\n`);
  await room.send({ guest, text: 'joins' });
  try {
    for await (const line of client) await room.send({ guest, text: `says: ${line}` });
  } finally {
    await room.send({ guest, text: 'leaves' });
  }
}

const listener = await TcpListener.bind({ port: Number(process.argv[2] ?? 0) });
console.log(`listening on port ${listener.localAddress.port}`);
await serve(listener, join, { concurrency: 1000, onError: (error) => console.error(String(error)) });
