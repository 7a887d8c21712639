// A worker sends small objects to the main thread, through a channel or by postMessage.
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { ChannelSender, channel } from '@edgewise/evented';
import { check, Meter, play, RING, sendingPeriod } from './protocol.ts';

const orderOf = (id: number) => ({
  id,
  symbol: 'ACME',
  price: 100 + id / 4,
  open: true,
  tags: ['limit', 'day'],
});
type Order = ReturnType<typeof orderOf>;

const meter = new Meter();

/** Checks and counts an order. The last message is the count of the others. */
function count(message: Order | number): void {
  if (typeof message === 'number') {
    check(message === meter.count, 'count');
    meter.stop();
  } else {
    check(message.id === meter.count && message.tags[1] === 'day', 'content');
    meter.add(1);
  }
}

const startWorker = (data?: unknown) =>
  new Worker(new URL(import.meta.url), { workerData: data, argv: process.argv.slice(2) });

if (isMainThread) {
  await play({
    async channel() {
      const [sender, receiver] = channel<Order | number>();
      startWorker(sender.handle);
      sender.close();
      for await (const message of receiver) count(message);
    },
    'post-message': () => startWorker().on('message', count),
  });
} else {
  await play({
    async channel() {
      const sender = ChannelSender.from<Order | number>(workerData);
      let id = 0;
      for (const sending = sendingPeriod(); id % RING !== 0 || sending(); id++)
        await sender.send(orderOf(id));
      await sender.send(id);
    },
    'post-message'() {
      let id = 0;
      for (const sending = sendingPeriod(); id % RING !== 0 || sending(); id++)
        parentPort?.postMessage(orderOf(id));
      parentPort?.postMessage(id);
    },
  });
}
