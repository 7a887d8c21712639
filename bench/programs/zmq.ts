// The ZeroMQ contenders. Both libraries run the same code, apart from what only Edgewise has.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sender } from '@edgewise/evented';
import { filter, from, map, type Observable, takeWhile } from 'rxjs';
import {
  CROWD,
  check,
  endMessage,
  isLast,
  Meter,
  makeRing,
  play,
  RING,
  residentMemory,
  say,
  sendingPeriod,
} from './protocol.ts';
import { bound, connected, ours, subscriber, zmq } from './zmq-sockets.ts';

const TOPIC = 'prices';
const HEAP_RECORDS = 500_000;
const SEND_ALL_LENGTH = 256;

const transform = ([payload]: Buffer[]) => [payload.subarray(0, payload.length)];

async function push(sender: Pick<Sender<Buffer>, 'send'>, size: number): Promise<void> {
  const ring = makeRing(size);
  let count = 0;
  for (const sending = sendingPeriod(); sending(); count += RING) {
    for (let i = 0; i < RING; i++) await sender.send(ring[i]);
  }
  await sender.send(endMessage(count));
}

async function pull(size: number): Promise<void> {
  const meter = new Meter();
  for await (const frames of await bound(new zmq.Pull())) if (!meter.message(frames[0], size)) break;
}

/** Gives a function for each of two senders, which checks its messages and counts them on one meter. */
function twoCounters(size: number): ((data: Buffer) => void)[] {
  const meter = new Meter();
  const counts = [0, 0];
  let sending = counts.length;
  return counts.map((_, i) => (data) => {
    if (!isLast(data, size, counts[i]++)) meter.add(1);
    else if (--sending === 0) meter.stop();
  });
}

await play({
  push: (size, port) => push(connected(new zmq.Push(), port), size),

  'push-lent': (size, port) => push(connected(new zmq.Push({ copy: false }), port), size),

  async 'push-fanout'(size, port) {
    const fanout = new (await import('@edgewise/evented')).Fanout<Buffer>();
    fanout.add(connected(new zmq.Push(), port));
    await push(fanout, size);
    await fanout.flush();
  },

  async 'push-all'(size, port) {
    const socket = connected(new zmq.Push(), port);
    const messages = makeRing(size, SEND_ALL_LENGTH);
    let count = 0;
    for (const sending = sendingPeriod(); sending(); count += messages.length) await socket.sendAll(messages);
    await socket.send(endMessage(count));
  },

  pull,

  /** Receives in a process that has data of its own, so that a full collection is dear. */
  async 'pull-with-heap'(size) {
    const records = Array.from({ length: HEAP_RECORDS }, (_, id) => ({ id, name: `record ${id}` }));
    await pull(size);
    check(records.length === HEAP_RECORDS, 'heap');
  },

  async 'pull-batches'(size) {
    const meter = new Meter();
    for await (const batch of (await bound(new zmq.Pull())).batches()) {
      for (const frames of batch) if (!meter.message(frames[0], size)) return;
    }
  },

  async 'pull-two'(size) {
    const sockets = [await bound(new zmq.Pull()), await bound(new zmq.Pull())];
    await Promise.all(
      twoCounters(size).map(async (count, i) => {
        for await (const frames of sockets[i]) count(frames[0]);
      }),
    );
  },

  async 'pull-select'(size) {
    const { select } = await import('@edgewise/evented');
    const [countA, countB] = twoCounters(size);
    const sockets = { a: await bound(new zmq.Pull()), b: await bound(new zmq.Pull()) };
    for await (const { from, value } of select(sockets)) (from === 'a' ? countA : countB)(value[0]);
  },

  /** Reports its memory after `amount` messages and after the last. */
  async 'pull-memory'(amount) {
    const meter = new Meter();
    for await (const frames of await bound(new zmq.Pull())) {
      if (!meter.message(frames[0], 64)) break;
      if (meter.count === amount) say('early', residentMemory());
    }
    say('late', residentMemory());
  },

  async publish(size, port) {
    const socket = connected(new zmq.Publisher({ sendHighWaterMark: 0 }), port);
    let joined = false;
    process.stdin.once('data', () => {
      joined = true;
    });
    for (; !joined; await sleep(5)) await socket.send('hello');
    const ring = makeRing(size);
    let count = 0;
    for (const sending = sendingPeriod(); sending(); count += RING) {
      for (let i = 0; i < RING; i++) await socket.send([TOPIC, ring[i]]);
    }
    await socket.send([TOPIC, endMessage(count)]);
  },

  async subscribe(size) {
    const socket = await bound(subscriber());
    await socket.receive();
    say('joined');
    const meter = new Meter();
    for await (const frames of socket) {
      if (frames.length === 1) continue;
      check(frames[0].length === TOPIC.length, 'topic');
      if (!meter.message(frames[1], size)) break;
    }
  },

  async observe(size) {
    const socket = await bound(subscriber());
    const meter = new Meter();
    const messages: Observable<Buffer[]> = ours
      ? (await import('@edgewise/evented/rxjs')).observe(socket)
      : from(socket);
    messages
      .pipe(
        filter((frames) => frames.length === 1),
        map((frames) => frames[0]),
        takeWhile((payload) => meter.message(payload, size)),
      )
      .subscribe();
  },

  async request(size, port) {
    const socket = connected(new zmq.Request(), port);
    const ring = makeRing(size);
    const meter = new Meter();
    const times: number[] = [];
    for (const sending = sendingPeriod(); sending(); ) {
      const sent = performance.now();
      await socket.send(ring[meter.count % RING]);
      const [reply] = await socket.receive();
      if (meter.started) times.push(performance.now() - sent);
      meter.message(reply, size);
    }
    meter.stop();
    times.sort((a, b) => a - b);
    say('latency', ...[0.5, 0.99].map((rank) => 1000 * times[Math.floor(rank * times.length)]));
  },

  async router() {
    const socket = await bound(new zmq.Router());
    for await (const message of socket) await socket.send(message);
  },

  /** Meets `CROWD` clients that never read, leaves sends waiting for `stalled` of them, and then answers others. */
  async 'router-in-crowd'(stalled) {
    const options = { mandatory: true, sendHighWaterMark: 2, sendBufferSize: 4096, backlog: CROWD };
    const socket = await bound(new zmq.Router(options));
    const clients: Buffer[] = [];
    while (clients.length < CROWD) clients.push((await socket.receive())[0]);
    const body = Buffer.alloc(16 * 1024);
    let waiting = 0;
    for (const client of clients.slice(0, stalled)) {
      const sending = socket.sendAll(Array(16).fill([client, body]));
      waiting++;
      void sending.then(() => waiting--);
    }
    await sleep(1000);
    check(waiting === stalled, 'number of stalled clients');
    say('ready');
    for await (const message of socket) void socket.send(message);
  },

  async bridge(_, port) {
    const back = connected(new zmq.Push(), port);
    const front = await bound(new zmq.Pull());
    await (ours ? zmq.bridge(front, back) : new zmq.Proxy(front, back).run());
  },

  async 'bridge-transform'(_, port) {
    const back = connected(new zmq.Push(), port);
    const front = await bound(new zmq.Pull());
    if (ours) await zmq.bridge(front, back, { transform });
    else for await (const frames of front) await back.send(transform(frames));
  },
});
