// Edgewise's side of the rows for TCP, UDP and pipes.
import { ByteStream, lines, Pool, stdin, TcpListener, TcpStream, tunnel, UdpSocket } from '@edgewise/evented';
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

async function listen(): Promise<TcpListener> {
  const listener = await TcpListener.bind({ host: HOST, port: 0 });
  say('port', listener.localAddress.port);
  return listener;
}

async function echo(stream: TcpStream): Promise<void> {
  for await (const chunk of stream) await stream.write(chunk);
}

await play({
  async echo() {
    for await (const stream of await listen()) void echo(stream);
  },

  async 'bulk-send'(_, port) {
    const stream = await TcpStream.connect({ host: HOST, port });
    let sent = 0;
    for (const sending = sendingPeriod(); sending(); sent += CHUNK) await stream.write(chunkAt(sent));
    await stream.end();
    say('total', sent);
  },

  async 'bulk-receive'() {
    const meter = new Meter();
    for await (const chunk of await (await listen()).accept()) countChunk(meter, chunk);
    endOfChunks(meter);
  },

  async 'send-file'(_, port) {
    const path = bulkFile();
    const stream = await TcpStream.connect({ host: HOST, port });
    let sent = 0;
    for (const sending = sendingPeriod(); sending(); sent += FILE_SIZE) {
      using file = ByteStream.open(path);
      await stream.sendAll(file);
    }
    await stream.end();
    say('total', sent);
  },

  async proxy(_, port) {
    const back = await TcpStream.connect({ host: HOST, port });
    await back.sendAll(await (await listen()).accept());
    await back.end();
  },

  async tunnel(_, port) {
    const back = await TcpStream.connect({ host: HOST, port });
    await tunnel(await (await listen()).accept(), back);
  },

  async 'udp-receive'() {
    const socket = await UdpSocket.bind({ host: HOST, port: 0 });
    socket.receiveBufferSize = RECEIVE_BUFFER;
    say('port', socket.localAddress.port);
    const meter = new Meter();
    for await (const { data, address } of socket) {
      if (!meter.message(data, SIZE)) break;
      if (meter.count % BURST === 0) await socket.sendTo('+', address);
    }
  },

  async 'read-lines'() {
    const meter = new Meter();
    say('port', 0);
    for await (const line of stdin().framed(lines())) if (!countLine(meter, line)) break;
  },

  async pool(workers) {
    const pool = await Pool.start(new URL('./pool-worker.js', import.meta.url), { workers });
    await pool.serve(await listen());
  },
});
