import assert from 'node:assert/strict';
import * as zmq from '@edgewise/zmq';
import { from, lastValueFrom, map, toArray } from 'rxjs';
import { runScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { hasSlots } from './slots.ts';
import { ANY_PORT, link, linked, nextEvent, onZeromqDriver, open, take } from './sockets.ts';

const test = suite('zmq events');

test('a loop sees a connection come and go, and ends after the socket closes', async (context) => {
  const [server, client] = [open(context, zmq.Dealer), open(context, zmq.Dealer)];
  const { events } = server;
  await link(server, client, ANY_PORT);
  const address = server.lastEndpoint;
  const seen = [];
  for await (const event of events) {
    seen.push(event);
    if (event.type === 'handshake') client.close();
    if (event.type === 'disconnect') server.close();
  }
  const expected = ['bind', 'accept', 'handshake', 'disconnect', 'close'].map((type) => ({ type, address }));
  assert.deepEqual(seen, [...expected, { type: 'end' }]);
  assert.equal(events.closed, true);
  await assert.rejects(events.receive(), { code: 'EBADF' });
});

test('on and off add and remove listeners, which exclude reading', async (context) => {
  const socket = open(context, zmq.Pull);
  const { events } = socket;
  const removed = () => assert.fail('it was removed');
  let listener: (event: unknown) => void;
  const bound = new Promise((resolve) => {
    listener = resolve;
  });
  events.on('bind', removed).on('bind', listener).off('bind', removed);
  await assert.rejects(events.receive(), { message: /listeners/ });
  await socket.bind(ANY_PORT);
  assert.deepEqual(await bound, { type: 'bind', address: socket.lastEndpoint });
  events.off('bind', listener);
  await assert.rejects(events.receive({ timeout: 1 }), { code: 'ETIMEDOUT' });
  socket.close();
  const types = from(events).pipe(
    map(({ type }) => type),
    toArray(),
  );
  assert.deepEqual(await lastValueFrom(types), ['close', 'end']);
});

test('failures carry their details', async (context) => {
  const [taken, socket] = [open(context, zmq.Pull), open(context, zmq.Push, { reconnectInterval: 5 })];
  const { events } = socket;
  await taken.bind(ANY_PORT);
  const address = taken.lastEndpoint;
  await assert.rejects(socket.bind(address));
  assert.equal((await nextEvent(events, 'bind:error')).error.code, 'EADDRINUSE');
  socket.connect(address);
  await nextEvent(events, 'handshake');
  taken.close();
  assert.ok((await nextEvent(events, 'connect:retry')).interval >= 5);
});

test('closing the observer, before or after its socket, stalls no other socket', async (context) => {
  for (const order of ['before', 'after']) {
    const socket = open(context, zmq.Pull);
    const { events } = socket;
    const step = events.values().next();
    if (order === 'before') events.close();
    await link(socket, open(context, zmq.Push), ANY_PORT);
    socket.close();
    events.close();
    await step;
    const [push, pull] = await linked(context, zmq.Push, zmq.Pull, { address: ANY_PORT });
    assert.deepEqual((await Promise.all([take(pull, 1), push.send('alive')]))[0], ['alive']);
  }
});

test(
  'thousands of events that nobody reads stall nothing',
  async (context) => {
    const [taken, socket] = [open(context, zmq.Pull), open(context, zmq.Pull)];
    await taken.bind(ANY_PORT);
    const { events } = socket;
    for (let i = 0; i < 2500; i++) assert.throws(() => socket.bindSync(taken.lastEndpoint));
    socket.close();
    let count = 0;
    for await (const batch of events.batches())
      count += batch.filter(({ type }) => type === 'bind:error').length;
    assert.equal(count, 2500);
  },
  { skip: onZeromqDriver && "zeromq's monitor blocks when it is full" },
);

test(
  'a server with no descriptor left keeps one accept:error waiting, and accepts once it has one',
  async (context) => {
    const script = `
      import { closeSync, openSync } from 'node:fs';
      import { execFileSync } from 'node:child_process';
      import { Pull, Push } from '@edgewise/zmq';
      const [pull, push] = [new Pull(), new Push({ linger: 0 })];
      const { events } = pull;
      await pull.bind('${ANY_PORT}');
      await events.receive();
      execFileSync('prlimit', ['--nofile=200', '--pid=' + process.pid]);
      const held = [];
      try { for (;;) held.push(openSync('/dev/null')); } catch {}
      closeSync(held.pop());
      push.connect(pull.lastEndpoint);
      const { error } = await events.receive();
      await new Promise((resolve) => setTimeout(resolve, 20));
      // While this thread is busy, further failures pile up in libzmq behind the one that waits.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
      held.forEach((fd) => closeSync(fd));
      let failures = 0;
      while ((await events.receive()).type === 'accept:error') failures++;
      await Promise.all([push.send('late'), pull.receive()]);
      console.log(error.code, failures <= 1);`;
    assert.equal(await runScript(context, script), 'EMFILE true');
  },
  { skip: (onZeromqDriver || process.platform !== 'linux') && 'needs the addon driver, on Linux' },
);

test('closed observers give their sockets back', async (context) => {
  const options = { context: new zmq.Context({ maxSockets: 30 }) };
  // Each takes three slots, so these fit however late libzmq frees them.
  for (let i = 0; i < 10; i++) {
    const socket = new zmq.Pull(options);
    const { events } = socket;
    socket.close();
    await nextEvent(events, 'end');
    assert.equal(events.closed, true);
  }
  await hasSlots(context, options, 30);
});

test(
  'an observer that is closed while its socket lingers is freed with it, with no further call',
  async (context) => {
    const script = `
      import { readdirSync } from 'node:fs';
      import { setTimeout as sleep } from 'node:timers/promises';
      import { Pull, Push } from '@edgewise/zmq';
      const address = ${JSON.stringify(`ipc://${temporaryFolder(context)}/late`)};
      const descriptors = () => readdirSync('/proc/self/fd').length;
      const pull = new Pull();
      const before = descriptors();
      const push = new Push({ reconnectInterval: 1 });
      const { events } = push;
      push.connect(address);
      await push.send('lingering');
      push.close();
      events.close();
      await pull.bind(address);
      const [message] = await pull.receive();
      const left = () => descriptors() - before - 1; // One is the listener.
      for (let i = 0; i < 1000 && left() > 0; i++) await sleep(10);
      console.log(String(message), left());
      pull.close();`;
    assert.equal(await runScript(context, script), 'lingering 0');
  },
  { skip: (onZeromqDriver || process.platform !== 'linux') && 'needs the addon driver, on Linux' },
);

test.run();
