import { PassThrough } from 'node:stream';
import { pipe as rawPipe, Socket } from '@edgewise/core';
import * as evented from '@edgewise/evented';
import * as rx from '@edgewise/evented/rxjs';
import { TlsStream } from '@edgewise/evented/tls';
import { FLOOR } from '../../core/bad-input/junk.js';
import { abuse, abuseMethods, finish } from './abuse.js';

const { ByteStream, ChannelSender, channel, lines, PollEvented, Pool, pipe, Ready, TcpListener, TcpStream } =
  evented;
const {
  Fanout,
  PacketStream,
  RawSocket,
  select,
  ticks,
  UdpSocket,
  UnixDatagram,
  UnixListener,
  UnixSeqpacket,
  UnixSeqpacketListener,
  UnixStream,
  WOULD_BLOCK,
} = evented;

// Stripped from the declarations, or members of classes that are not exported.
const HIDDEN = `batchLimit batchable batchableDatagram call delayedErrors from afterSends lane next on outlast
  postpone prepare pull push pushDatagram receiveMessage sender connectAfterSends sockets state whenReady wrap
  interrupted minimumWeight sendIterable submit task weigh enqueue queued sendTask sendArray sendBatches
  putBack hold openUndoLog nextInBatch holding abort followLiveness inherited successor succeedBy cutOff
  watchOnlyErrors counted measure partlySent untilClosed closedError sendEach pushEach submitBatch`.split(
  /\s+/,
);

const gaps = [rawPipe()];
while (gaps.at(-1)[0].fd < FLOOR) gaps.push(rawPipe());

let serial = 0;
const path = () => ({ path: `socket-${serial++}` });
const blocks = () => WOULD_BLOCK;
const valid = () => [Buffer.alloc(8), 1, Ready.READABLE, lines(), blocks, { timeout: 0 }];

function polled() {
  const pair = Socket.pair();
  return [new PollEvented(pair[0]), ...pair];
}

/** Something made from a handle, and then the handle. */
const derived = (make, derive) => () => {
  const handles = make();
  return [derive(handles[0]), ...handles];
};

async function tcpPair() {
  const listener = await TcpListener.bind();
  const pair = [await TcpStream.connect(listener.localAddress), await listener.accept()];
  listener.close();
  return pair;
}

const makers = [
  polled,
  derived(polled, (io) => io.receiver(blocks)),
  derived(polled, (io) => io.sender(() => {})),
  () => UnixStream.pair(),
  () => UnixDatagram.pair(),
  () => UnixSeqpacket.pair(),
  () => Socket.pair('datagram').map((socket) => RawSocket.fromFd(socket.release(), { owned: true })),
  () => rawPipe().map((end) => PacketStream.fromFd(end.release(), { owned: true })),
  tcpPair,
  derived(UnixStream.pair, (stream) => stream.framed(lines())),
  derived(UnixStream.pair, (stream) => stream.split()[1]),
  derived(pipe, (stream) => stream.take(1)),
  () => channel({ capacity: 4 }),
  () => channel({ capacity: 4 }).reverse(),
  () => [ByteStream.fromNode(new PassThrough())],
  () => [ByteStream.fromWeb(new TransformStream())],
  derived(UnixStream.pair, (stream) => select({ stream })),
  () => [new Fanout(), ...UnixStream.pair()],
  () => [ticks(1)],
  async () => [await UdpSocket.bind()],
  async () => [await TcpListener.bind()],
  async () => [await UnixListener.bind(path())],
  async () => [await UnixSeqpacketListener.bind(path())],
];
for (const make of makers) await abuseMethods(async () => [...(await make()), ...valid()], HIDDEN);

const classes = [ByteStream, Pool, TcpListener, TcpStream, UdpSocket, UnixDatagram, UnixListener];
for (const type of [...classes, PacketStream, RawSocket, UnixSeqpacket, UnixSeqpacketListener, UnixStream]) {
  await abuseMethods(() => {
    const pair = Socket.pair();
    return [type, ...pair, pair[0].fd, path()];
  }, HIDDEN);
}

// Not `connect`, whose defaults name a host.
for (const name of ['accept', 'upgrade']) {
  await abuse(`TlsStream.${name}`, TlsStream[name].bind(TlsStream), () => [...UnixStream.pair(), {}]);
}

// These take a descriptor by its number, and the 1 among the valid values would be standard output.
const onDescriptors = { ioctl: evented.ioctl, configureTerminal: evented.configureTerminal };
for (const [name, call] of Object.entries(onDescriptors)) {
  const settings = [{ raw: true }, { baudRate: 2 ** 31 - 1 }, { parity: 'odd' }];
  await abuse(name, call, () => [ByteStream.open('/dev/ptmx', 'r+'), Buffer.alloc(8), ...settings]);
}

// The standard streams take no argument, and are not this program's to close.
const functions = Object.entries({ ...evented, ...rx }).filter(
  ([name, value]) =>
    typeof value === 'function' && /^[a-z]/.test(name) && !name.startsWith('std') && !(name in onDescriptors),
);
const builders = {
  'new PollEvented': (...args) => new PollEvented(...args),
  'new ByteStream': (...args) => new ByteStream(...args),
  'ChannelSender.from': ChannelSender.from,
};
for (const [name, call] of [...functions, ...Object.entries(builders)]) {
  await abuse(name, call, () => [...UnixStream.pair(), ...rawPipe(), ...valid()]);
}

// A pool takes long to start, so all its methods share one, which stays open until the last.
const pool = await Pool.start(new URL('data:text/javascript,export const file = () => {}'), { workers: 1 });
for (const name of ['serve', 'register', 'deregister', 'run', 'terminate']) {
  await abuse(`Pool.${name}`, pool[name].bind(pool), () => [...rawPipe(), 0, Ready.READABLE, 'file']);
}
await finish();
