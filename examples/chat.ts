// A chat room in RxJS: each line that a client sends goes to all the others.
//
//   node --import tsx examples/chat.ts 7000
//   nc 127.0.0.1 7000
import { lines, TcpListener, type TcpStream } from '@edgewise/evented';
import { iterate, observe, observeMap } from '@edgewise/evented/rxjs';
import { catchError, EMPTY, endWith, filter, finalize, map, Subject, startWith } from 'rxjs';

const room = new Subject<{ from: TcpStream; text: string }>();

function join(client: TcpStream, index: number) {
  const heard = room.pipe(
    filter(({ from }) => from !== client),
    map(({ text }) => text),
    startWith(`you are guest ${index + 1}`),
  );
  // A client that falls behind misses old lines, and holds up nobody else.
  const backlog = iterate(heard, { capacity: 1000, overflow: 'drop-oldest' });
  const output = client.framed(lines({ newline: '\r\n' }));
  output.sendAll(backlog).catch(() => client.close());

  return observe(client.framed(lines({ maxLength: 1024 }))).pipe(
    map((line) => `says: ${line}`),
    catchError(() => EMPTY),
    startWith('joins'),
    endWith('leaves'),
    map((event) => ({ from: client, text: `guest ${index + 1} ${event}` })),
    finalize(() => client.close()),
  );
}

const listener = await TcpListener.bind({ port: Number(process.argv[2] ?? 0) });
console.log(`listening on port ${listener.localAddress.port}`);
observeMap(listener, join, { concurrency: 1000 }).subscribe((message) => room.next(message));
