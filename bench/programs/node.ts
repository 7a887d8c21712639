// Node's side of the rows for TCP, UDP and pipes.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { HOST, Meter, play, RECEIVE_BUFFER, say, sendingPeriod } from './protocol.ts';
import {
  BURST,
  bulkFile,
  CHUNK,
  chunkAt,
  countChunk,
  countLine,
  endOfChunks,
  FILE_SIZE,
  SIZE,
} from './stream-data.ts';

function listen(onConnection: (socket: Socket) => unknown): void {
  const server = createServer(onConnection).listen(0, HOST, () =>
    say('port', (server.address() as AddressInfo).port),
  );
}

await play({
  echo() {
    listen(async (socket) => {
      for await (const chunk of socket) if (!socket.write(chunk)) await once(socket, 'drain');
    });
  },

  'echo-callbacks'() {
    listen((socket) => socket.on('data', (chunk) => socket.write(chunk)));
  },

  async 'bulk-send'(_, port) {
    const socket = connect(port, HOST);
    await once(socket, 'connect');
    let sent = 0;
    for (const sending = sendingPeriod(); sending(); sent += CHUNK) {
      if (!socket.write(chunkAt(sent))) await once(socket, 'drain');
    }
    socket.end(() => say('total', sent));
  },

  'bulk-receive'() {
    const meter = new Meter();
    listen((socket) =>
      socket.on('data', (chunk) => countChunk(meter, chunk)).on('end', () => endOfChunks(meter)),
    );
  },

  async 'send-file'(_, port) {
    const path = bulkFile();
    const socket = connect(port, HOST);
    await once(socket, 'connect');
    let sent = 0;
    for (const sending = sendingPeriod(); sending(); sent += FILE_SIZE) {
      const file = createReadStream(path);
      file.pipe(socket, { end: false });
      await once(file, 'end');
    }
    socket.end(() => say('total', sent));
  },

  async proxy(_, port) {
    const back = connect(port, HOST);
    await once(back, 'connect');
    listen((front) => front.pipe(back).pipe(front));
  },

  'udp-receive'() {
    const meter = new Meter();
    const socket = createSocket({ type: 'udp4', recvBufferSize: RECEIVE_BUFFER }, (data, from) => {
      if (meter.message(data, SIZE) && meter.count % BURST === 0) socket.send('+', from.port, from.address);
    });
    socket.bind(0, HOST, () => say('port', socket.address().port));
  },

  async 'read-lines'() {
    const meter = new Meter();
    say('port', 0);
    for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
      if (!countLine(meter, line)) break;
    }
  },
});
