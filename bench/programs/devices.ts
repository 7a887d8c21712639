// The rows for RawSocket and PacketStream. A UDP socket stands in for a device, so that the rows need no rights.
import { read, writeSync } from 'node:fs';
import { promisify } from 'node:util';
import { Events, ioctl, Poll, Ready, Socket, WOULD_BLOCK } from '@edgewise/core';
import { PacketStream, RawSocket } from '@edgewise/evented';
import { HOST, Meter, play, RECEIVE_BUFFER, say } from './protocol.ts';
import { BURST, SIZE } from './stream-data.ts';

const FIONBIO = 0x5421;

/** A descriptor that is connected to the first sender, whose datagram is still unread. */
function connected(): number {
  const socket = Socket.bind({ host: HOST });
  socket.receiveBufferSize = RECEIVE_BUFFER;
  say('port', (socket.localAddress as { port: number }).port);
  using poll = new Poll();
  poll.register(socket, 0, Ready.READABLE);
  poll.pollSync(new Events());
  const first = socket.receiveMessage(Buffer.alloc(SIZE), { peek: true });
  if (first === WOULD_BLOCK || !first.address) throw new Error('no first datagram');
  socket.connect(first.address);
  return socket.release();
}

await play({
  async 'raw-socket'() {
    const socket = RawSocket.fromFd(connected());
    const meter = new Meter();
    for await (const { data, address } of socket) {
      if (!meter.message(data, SIZE)) break;
      if (meter.count % BURST === 0) await socket.sendTo('+', address);
    }
  },

  async 'packet-stream'() {
    const stream = PacketStream.fromFd(connected());
    const meter = new Meter();
    for await (const packet of stream) {
      if (!meter.message(packet, SIZE)) break;
      if (meter.count % BURST === 0) await stream.send('+');
    }
  },

  // How a program reads a TUN or input device with Node alone: blocking reads in the thread pool.
  async 'fs-read'() {
    const fd = connected();
    ioctl(fd, FIONBIO, Buffer.alloc(4));
    const [meter, buffer, readOnce] = [new Meter(), Buffer.alloc(2048), promisify(read)];
    for (;;) {
      const { bytesRead } = await readOnce(fd, buffer, 0, buffer.length, null);
      if (!meter.message(buffer.subarray(0, bytesRead), SIZE)) break;
      if (meter.count % BURST === 0) writeSync(fd, '+');
    }
  },
});
