// One end of the exchange of messages. The main thread runs one, and a pool's worker the other.
import { WOULD_BLOCK } from '@edgewise/evented';
import { observe } from '@edgewise/evented/rxjs';
import { Pair } from '@edgewise/zmq';
import { take } from 'rxjs';
import { Dice } from './dice.ts';
import { type Progress, RECEIVED } from './progress.ts';

export interface Exchange {
  readonly address: string;
  readonly binds: boolean;
  /** How many messages go each way. */
  readonly count: number;
  readonly highWaterMark: number;
  readonly seed: number;
  readonly progress: Progress;
}

/** The most messages that go by one method before another is chosen. */
const RUN = 200;

function numbered(sequence: number): Buffer {
  const frame = Buffer.allocUnsafe(6);
  frame.writeUIntLE(sequence, 0, 6);
  return frame;
}

async function send(socket: Pair, { count, seed, progress }: Exchange): Promise<void> {
  const dice = new Dice(seed);
  let next = 0;
  const methods: ((end: number) => Promise<unknown>)[] = [
    async (end) => {
      for (; next < end; next++) await socket.send(numbered(next));
    },
    async (end) => {
      for (; next < end; next++) if (!socket.trySend(numbered(next))) await socket.send(numbered(next));
    },
    (end) => socket.sendAll(Array.from({ length: end - next }, () => numbered(next++))),
    (end) => Promise.all(Array.from({ length: end - next }, () => socket.send([numbered(next++), 'more']))),
    // A send that is cancelled is made again, so one that went all the same would arrive twice.
    (end) =>
      dice.cancelling(progress, async (wait) => {
        for (; next < end; next++) await socket.send(numbered(next), wait);
      }),
  ];
  while (next < count) await dice.pick(methods)(Math.min(count, next + 1 + dice.below(RUN)));
  // One more message ends the exchange. If the last numbered one was sent twice, the receiver sees that first.
  await socket.send(numbered(count));
}

async function receive(socket: Pair, { count, seed, progress }: Exchange): Promise<void> {
  const dice = new Dice(seed + 1);
  let next = 0;
  function check([frame]: Buffer[]): void {
    const sequence = frame.readUIntLE(0, 6);
    if (sequence !== next) throw new Error(`Message ${sequence} arrived in place of ${next}`);
    next++;
  }
  const methods: ((end: number) => Promise<unknown>)[] = [
    async (end) => {
      for await (const message of socket) {
        check(message);
        if (next === end) break;
      }
    },
    async (end) => {
      for await (const batch of socket.batches()) {
        batch.forEach(check);
        if (next >= end) break;
      }
    },
    async (end) => {
      while (next < end) {
        const message = socket.tryReceive();
        check(message === WOULD_BLOCK ? await socket.receive() : (message as Buffer[]));
      }
    },
    (end) =>
      observe(socket)
        .pipe(take(end - next))
        .forEach(check),
    (end) =>
      dice.cancelling(progress, async (wait) => {
        while (next < end) check(await socket.receive(wait));
      }),
  ];
  // The closing message is checked like any other, since a batch can take it along with those before it.
  while (next <= count) {
    const before = next;
    await dice.pick(methods)(Math.min(count + 1, next + 1 + dice.below(RUN)));
    Atomics.add(progress, RECEIVED, BigInt(next - before));
  }
}

/** Sends and receives at once, through the one socket. */
export async function exchange(options: Exchange): Promise<void> {
  const { address, binds, highWaterMark } = options;
  using socket = new Pair({ sendHighWaterMark: highWaterMark, receiveHighWaterMark: highWaterMark });
  if (binds) await socket.bind(address);
  else socket.connect(address);
  await Promise.all([send(socket, options), receive(socket, options)]);
}
