// Terminates workers that are idle, busy or still setting up, and checks what their peers see.
import assert from 'node:assert/strict';
import { readdirSync, readlinkSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { ChannelSender, channel, TcpListener, TcpStream } from '@edgewise/evented';
import { Dealer, Pull, Router } from '@edgewise/zmq';

async function work({ address, endpoint, handle, busy }) {
  const stream = await TcpStream.connect(address);
  const sender = ChannelSender.from(handle);
  const dealer = new Dealer({ linger: 0, sendHighWaterMark: 4 });
  dealer.connect(endpoint);
  // A frame this large is lent by libzmq, and so has a finalizer.
  const large = Buffer.alloc(20_000);
  const forever = async (operation) => {
    for (;;) await operation();
  };
  // Were its sender collected, the channel would end, and the read fail.
  globalThis.silent = channel();
  await dealer.send(large);
  const held = await dealer.receive();
  await sender.send('ready');
  await Promise.all([
    forever(() => stream.read({ timeout: 60_000 })),
    forever(() => stream.write(large)),
    forever(() => sender.send(0)),
    forever(() => dealer.receive()),
    forever(() => dealer.events.receive()),
    globalThis.silent[1].receive(),
    (await TcpListener.bind()).accept(),
    busy && forever(() => dealer.send(held)),
    busy && forever(async () => new Pull().close() ?? sleep(0)),
  ]);
}

async function terminateOne(index) {
  const listener = await TcpListener.bind();
  const router = new Router({ linger: 0 });
  await router.bind(index % 4 < 2 ? `inproc://worker-${index}` : 'tcp://127.0.0.1:*');
  const echoing = router.sendAll(router).catch(({ code }) => assert.equal(code, 'EBADF'));
  const [sender, receiver] = channel({ capacity: 2 });
  const busy = index % 2 === 1;
  const data = { address: listener.localAddress, endpoint: router.lastEndpoint, handle: sender.handle, busy };
  const worker = new Worker(new URL(import.meta.url), { workerData: data });
  sender.close();

  const stream = await listener.accept();
  if (index % 5 !== 4) assert.equal(await receiver.receive(), 'ready');
  const drain = async (values) => {
    for await (const _ of values);
  };
  const drainBoth = () => Promise.all([drain(stream), drain(receiver)]);
  const draining = busy && drainBoth();
  await sleep(index % 7);
  await worker.terminate();
  // Both end only if the worker's side has been closed.
  await (draining || drainBoth());
  for (const handle of [listener, router, receiver, stream]) handle.close();
  await echoing;
}

/** What each open descriptor refers to. */
function descriptors() {
  return readdirSync('/proc/self/fd').flatMap((fd) => {
    try {
      return `${fd} ${readlinkSync(`/proc/self/fd/${fd}`)}`;
    } catch {
      // It has been closed since the listing, as the listing's own has.
      return [];
    }
  });
}

async function main(count) {
  await terminateOne(0);
  // libzmq closes its own on another thread, so this may count a few too many, but never too few.
  await sleep(20);
  const before = descriptors();
  const indexes = Array.from({ length: count - 1 }, (_, i) => i + 1).values();
  await Promise.all(
    [0, 1].map(async () => {
      for (const index of indexes) await terminateOne(index);
    }),
  );
  for (let tries = 0; descriptors().length > before.length; tries++) {
    assert.ok(tries < 1000, `Left open: ${descriptors().filter((each) => !before.includes(each))}`);
    await sleep(10);
  }
  console.log(`terminated ${count}`);
}

await (isMainThread ? main(Number(process.argv[2])) : work(workerData));
