import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { Events, Poll, Ready, Registration, WOULD_BLOCK } from '@edgewise/core';
import { Registry } from '@edgewise/core/internal';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { sourceContract } from './contract.ts';
import { collect, deliver, drain, fill, next, tcpPair, turnsDuring, until } from './fixtures.ts';

const { READABLE, WRITABLE, READ_CLOSED, HUP } = Ready;
const test = suite('Poll');

sourceContract(test, (use) => {
  const [peer, source] = tcpPair(use);
  return { source, raise: () => deliver(peer, source), drain: () => drain(source) };
});

function readable(use, kind) {
  if (kind === 'registration') {
    const registration = use(new Registration());
    registration.setReadiness(READABLE);
    return registration;
  }
  const [peer, socket] = tcpPair(use);
  deliver(peer, socket);
  return socket;
}

for (const method of ['poll', 'pollSync']) {
  for (const mode of ['edge', 'level', 'oneshot']) {
    test(`${method}, ${mode}: more ready sources than fit are neither lost nor starved`, async ({ use }) => {
      const poll = use(new Poll());
      const seen = new Array(14).fill(0);
      for (const token of seen.keys()) {
        poll.register(readable(use, token % 2 ? 'socket' : 'registration'), token, READABLE, { mode });
      }
      const events = new Events(3);
      for (let round = 0; round < 6; round++) {
        await poll[method](events, method === 'poll' ? { timeout: 0 } : 0);
        for (const { token } of events) seen[token]++;
      }
      assert.equal(Math.min(...seen), 1);
      assert.equal(Math.max(...seen), mode === 'level' ? 2 : 1);
    });
  }
}

test('an event carries all that is ready', ({ use }) => {
  const poll = use(new Poll());
  const [peer, socket] = tcpPair(use);
  poll.register(socket, 1, READABLE | WRITABLE);
  assert.deepEqual(collect(poll), [[1, WRITABLE]]);
  deliver(peer, socket);
  assert.deepEqual(collect(poll), [[1, READABLE | WRITABLE]]);
});

test('a writer that would block is told of room', async ({ use }) => {
  const poll = use(new Poll());
  const [peer, socket] = tcpPair(use);
  socket.sendBufferSize = 65_536;
  poll.register(socket, 1, WRITABLE);
  assert.deepEqual(collect(poll), [[1, WRITABLE]]);
  for (let left = fill(socket); left > 0; left -= drain(peer)) until(peer, READABLE);
  const events = new Events(1);
  await poll.poll(events);
  assert.deepEqual([...events], [{ token: 1, ready: WRITABLE }]);
});

test('a read of exactly all there was leaves the next edge to a pending poll', async ({ use }) => {
  const poll = use(new Poll());
  const [peer, socket] = tcpPair(use);
  const events = new Events(1);
  poll.register(socket, 1, READABLE);
  for (let round = 0; round < 2; round++) {
    const polling = poll.poll(events);
    peer.write('x');
    assert.equal(await polling, 1);
    assert.equal(socket.read(Buffer.alloc(1)), 1);
  }
});

test('a timeout gives 0 and empties the events', async ({ use }) => {
  const poll = use(new Poll());
  const events = new Events(1);
  poll.register(readable(use, 'registration'), 1, READABLE);
  assert.equal(await poll.poll(events, { timeout: 0 }), 1);
  assert.equal(await poll.poll(events, { timeout: 2 }), 0);
  assert.equal(events.length, 0);
  const began = performance.now();
  assert.equal(poll.pollSync(events, 5.5), 0);
  assert.ok(performance.now() - began >= 5.5);
});

test('an aborted poll consumes nothing and leaves no listener', async ({ use }) => {
  const poll = use(new Poll());
  const events = new Events(1);
  const controller = new AbortController();
  const { signal } = controller;
  await poll.poll(events, { signal, timeout: 0 });
  assert.equal(getEventListeners(signal, 'abort').length, 0);
  poll.register(readable(use, 'socket'), 1, READABLE);
  const polling = poll.poll(events, { signal });
  controller.abort(new Error('stop'));
  await assert.rejects(polling, /stop/);
  await assert.rejects(poll.poll(events, { signal }), /stop/);
  await assert.rejects(poll.poll(events, { signal: { aborted: false } }), /"signal"/);
  await turn();
  await turn();
  assert.deepEqual(collect(poll), [[1, READABLE]]);
});

test('concurrent polls are served in call order', async ({ use }) => {
  const poll = use(new Poll());
  const batches = [new Events(1), new Events(1)];
  const calls = batches.map((events) => poll.poll(events));
  assert.equal(await poll.poll(new Events(1), { timeout: 0 }), 0);
  for (const token of [1, 2]) poll.register(readable(use, 'registration'), token, READABLE);
  assert.deepEqual(await Promise.all(calls), [1, 1]);
  assert.deepEqual([batches[0].token(0), batches[1].token(0)], [1, 2]);
});

test('a loop over a source that is always ready lets timers run', async ({ use }) => {
  const poll = use(new Poll());
  const events = new Events(1);
  poll.register(readable(use, 'registration'), 1, READABLE, { mode: 'level' });
  let rang = false;
  setTimeout(() => {
    rang = true;
  }, 1);
  for (let round = 0; round < 100_000 && !rang; round++) await poll.poll(events);
  assert.ok(rang);
});

test('closing rejects pending and later calls, voids events and leaves sources open', async ({ use }) => {
  const poll = new Poll();
  const socket = readable(use, 'socket');
  const events = new Events(1);
  poll.register(socket, 1, READABLE);
  poll.pollSync(events);
  const polling = poll.poll(new Events(1));
  poll[Symbol.dispose]();
  poll.close();
  await assert.rejects(polling, { code: 'EBADF' });
  await assert.rejects(poll.poll(events), { code: 'EBADF' });
  assert.throws(() => poll.pollSync(events, 0), { code: 'EBADF' });
  assert.throws(() => poll.register(socket, 1, READABLE), { code: 'EBADF' });
  assert.deepEqual([...events], []);
  assert.equal(drain(socket), 1);
});

test('a getter that closes the poll makes the call fail', ({ use }) => {
  const poll = new Poll();
  const [socket] = tcpPair(use);
  const source = {
    get fd() {
      poll.close();
      return socket.fd;
    },
  };
  assert.throws(() => poll.register(source, 1, READABLE), { code: 'EBADF', message: /handle is closed/ });
});

test('a descriptor that is not open is EBADF', ({ use }) => {
  const poll = use(new Poll());
  for (const fd of [-1, 0x7ffffff0]) {
    for (const method of ['register', 'reregister', 'deregister']) {
      assert.throws(() => poll[method]({ fd }, 1, READABLE), { code: 'EBADF' });
    }
  }
});

test('a wrong argument is named', ({ use }) => {
  const poll = use(new Poll());
  const source = use(new Registration());
  assert.throws(() => poll.register(5, 1, READABLE), /TypeError: "source"/);
  assert.throws(() => poll.register(source, -1, READABLE), /RangeError: "token"/);
  assert.throws(() => poll.register(source, 1, 0), /RangeError: "interest"/);
  assert.throws(() => poll.register(source, 1, READABLE, { mode: 'once' }), /RangeError: "mode"/);
  assert.throws(() => poll.pollSync([], 0), /TypeError: "events"/);
  assert.throws(() => poll.pollSync(new Events(), Number.NaN), /RangeError: "timeout"/);
  assert.throws(() => new Events(0), /RangeError: "capacity"/);
  assert.throws(() => new Events().token(0), /RangeError: "index"/);
});

test('Events can be cleared', ({ use }) => {
  const poll = use(new Poll());
  const events = new Events(2);
  poll.register(readable(use, 'registration'), 1, READABLE);
  assert.equal(poll.pollSync(events), 1);
  events.clear();
  assert.deepEqual([events.length, events.capacity], [0, 2]);
});

test("a peer's half-close does not spin a poll, whatever its interest", async ({ use }) => {
  const poll = use(new Poll());
  const interests = [READABLE, WRITABLE, READABLE | WRITABLE, HUP];
  for (const [token, interest] of interests.entries()) {
    const [peer, socket] = tcpPair(use);
    peer.shutdown();
    until(socket, READ_CLOSED);
    poll.register(socket, token, interest);
  }
  assert.equal(collect(poll).length, 3);
  const events = new Events();
  assert.ok((await turnsDuring(() => poll.poll(events, { timeout: 40 }))) < 20);
  assert.equal(events.length, 0);
});

test('an interest in HUP alone is woken by it, also after a half-close', async ({ use }) => {
  const poll = use(new Poll());
  const [peer, socket] = tcpPair(use);
  const events = new Events();
  poll.register(socket, 1, HUP);
  peer.shutdown();
  until(socket, READ_CLOSED);
  assert.equal(await poll.poll(events, { timeout: 5 }), 0);
  const polling = poll.poll(events);
  socket.shutdown();
  await polling;
  assert.deepEqual([...events], [{ token: 1, ready: HUP }]);
});

test('a ready source does not spin the loop while nobody polls', async ({ use }) => {
  const poll = use(new Poll());
  poll.register(readable(use, 'socket'), 1, READABLE, { mode: 'level' });
  await poll.poll(new Events());
  assert.ok((await turnsDuring(() => sleep(40))) < 20);
});

test('data and the end in one edge are both reported', ({ use }) => {
  const poll = use(new Poll());
  const [peer, socket] = tcpPair(use);
  poll.register(socket, 1, READABLE);
  peer.write('last');
  peer.shutdown();
  until(socket, READ_CLOSED);
  assert.deepEqual(next(poll), [[1, READABLE | READ_CLOSED]]);
  assert.equal(drain(socket), 4);
  assert.notEqual(socket.read(Buffer.alloc(1)), WOULD_BLOCK);
});

test('only a pending poll keeps the process alive, and not after unref', async (context) => {
  const output = await runScript(
    context,
    `import { Events, Poll, Ready, Socket, Timer } from '@edgewise/core';
     const [idle, unrefed, waiting] = [new Poll(), new Poll().unref(), new Poll()];
     const timer = new Timer();
     timer.set(30, 'soon');
     timer.set(1e9, 'never');
     idle.register(Socket.bind(), 1, Ready.READABLE);
     unrefed.poll(new Events(), { timeout: 1e9 });
     waiting.register(timer, 1, Ready.READABLE);
     await waiting.poll(new Events());
     console.log(timer.tryReceive(), unrefed.hasRef());`,
  );
  assert.equal(output, 'soon false');
});

test('steady state allocates nothing per event', async (context) => {
  // Without the optimiser, which would both hide allocations and make its own. Only the young generation is
  // measured: new objects go there, and the size of the old one jumps by itself after a collection.
  const output = await runScript(
    context,
    `import { GCProfiler, getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';
     import { Events, Poll, Ready, Registration, Socket } from '@edgewise/core';
     setFlagsFromString('--max-optimized-bytecode-size=0');
     const poll = new Poll();
     const events = new Events(200);
     for (let token = 0; token < 200; token++) {
       const source = token % 2 ? Socket.bind() : new Registration();
       source.setReadiness?.(Ready.WRITABLE);
       poll.register(source, token, Ready.WRITABLE, { mode: 'level' });
     }
     function run() {
       let seen = 0;
       for (let round = 0; round < 100; round++) {
         const count = poll.pollSync(events, 0);
         for (let i = 0; i < count; i++) if (events.token(i) >= 0 && events.ready(i)) seen++;
       }
       return seen;
     }
     const young = () => getHeapSpaceStatistics().find((space) => space.space_name === 'new_space').space_used_size;
     run();
     gc();
     const profiler = new GCProfiler();
     profiler.start();
     const before = young();
     const seen = run();
     const bytes = young() - before;
     console.log(JSON.stringify({ seen, bytes, collections: profiler.stop().statistics.length }));`,
  );
  const { seen, bytes, collections } = JSON.parse(output);
  assert.deepEqual([seen, collections], [20_000, 0]);
  // The smallest object takes 16 bytes.
  assert.ok(bytes / seen < 8, `${bytes} bytes for ${seen} events`);
});

test('closing a registry again spares whatever has its descriptor number by then', ({ use }) => {
  const registry = new Registry({ reportsDraining: false, onEvents() {}, onClosed() {} });
  registry.close();
  const poll = use(new Poll());
  registry.close();
  const [client, server] = tcpPair(use);
  poll.register(server, 1, READABLE);
  deliver(client, server);
  assert.deepEqual(next(poll), [[1, READABLE]]);
});

test.run();
