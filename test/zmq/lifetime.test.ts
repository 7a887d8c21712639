// When a process or a worker stays, when it goes, and what is delivered as it does.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { setImmediate as turn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import * as zmq from '@edgewise/zmq';
import { runScript, startScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, fill, inproc, linked, nextEvent, onZeromqDriver, open, TIGHT, take } from './sockets.ts';

const test = suite('zmq lifetime');

const IMPORT = "import * as zmq from '@edgewise/zmq';";
const entry = createRequire(import.meta.url).resolve('@edgewise/zmq');
const addonOnly = (reason) => ({ skip: onZeromqDriver && reason });

/** Runs the body of an async function, with `zmq` and `parentPort`, in a worker. */
function startWorker({ defer }, body) {
  const source = `const { parentPort } = require('node:worker_threads');
    const zmq = require(${JSON.stringify(entry)});
    (async () => { ${body} })();`;
  const worker = new Worker(source, { eval: true, execArgv: [] });
  defer(() => worker.terminate());
  return worker;
}

test('the process stays for a pending receive, and not for an idle, cancelled or unref socket', async (context) => {
  const output = await runScript(
    context,
    `${IMPORT}
    const [idle, cancelled, unrefed, awaited] = [1, 2, 3, 4].map(() => new zmq.Pull());
    await idle.bind('${ANY_PORT}');
    idle.events;
    await cancelled.receive({ timeout: 1 }).catch(() => {});
    unrefed.unref().receive();
    await awaited.bind('inproc://awaited');
    const push = new zmq.Push();
    push.connect('inproc://awaited');
    setTimeout(() => push.send('stayed'), 20).unref();
    console.log(String(await awaited.receive()), unrefed.hasRef(), awaited.hasRef());`,
  );
  assert.equal(output, 'stayed false true');
});

for (const [how, ending, options] of [
  ['its natural end', ''],
  ['close and its natural end', 'push.close();'],
  ['process.exit()', 'process.exit();', addonOnly('zeromq drops them')],
]) {
  test(
    `messages sent just before ${how} are delivered`,
    async (context) => {
      const pull = open(context, zmq.Pull);
      await pull.bind(ANY_PORT);
      const script = `${IMPORT}
        for (const context of [zmq.context, new zmq.Context()]) {
          var push = new zmq.Push({ context, linger: 15000 });
          push.connect('${pull.lastEndpoint}');
          for (let i = 0; i < 200; i++) push.send('x'.repeat(20000));
        }
        ${ending}`;
      await Promise.all([runScript(context, script), take(pull, 400)]);
    },
    options,
  );
}

/** Sends a message to a socket file that nothing listens on yet. */
function stranded(address, options, ending = '') {
  return `${IMPORT}
    const push = new zmq.Push(${JSON.stringify(options)});
    push.connect('${address}');
    await push.send('stranded');
    ${ending}`;
}

const needsIpc = { skip: !zmq.capability.ipc && 'no ipc' };

test(
  'with no peer, a limited linger ends the wait, and so does process.exit()',
  async (context) => {
    const address = `ipc://${temporaryFolder(context)}/absent`;
    const scripts = [
      stranded(address, { linger: 20 }),
      stranded(address, {}, 'new zmq.Pull().receive(); process.exit();'),
    ];
    assert.deepEqual(await Promise.all(scripts.map((script) => runScript(context, script))), ['', '']);
  },
  needsIpc,
);

test(
  'at a natural end, an unlimited linger waits for the peer, and says so',
  async (context) => {
    const address = `ipc://${temporaryFolder(context)}/late`;
    const { child, finished } = startScript(context, stranded(address, { reconnectInterval: 10 }));
    assert.match(String(await once(child.stderr, 'data')), /blocky/);
    const pull = open(context, zmq.Pull);
    await pull.bind(address);
    assert.deepEqual(await take(pull, 1), ['stranded']);
    assert.equal((await finished).code, 0);
  },
  needsIpc,
);

test('inproc reaches a worker, and what it sent outlives it', async (context) => {
  const address = inproc();
  const [pair, pull] = [open(context, zmq.Pair), open(context, zmq.Pull)];
  await Promise.all([pair.bind(address), pull.bind(ANY_PORT)]);
  const worker = startWorker(
    context,
    `const [pair, push] = [new zmq.Pair(), new zmq.Push()];
    pair.connect('${address}');
    push.connect('${pull.lastEndpoint}');
    const [word] = await pair.receive();
    await pair.send(word + '!');
    await push.send('last words');`,
  );
  await Promise.all([pair.send('hello'), once(worker, 'exit')]);
  assert.deepEqual([await take(pair, 1), await take(pull, 1)], [['hello!'], ['last words']]);
});

test(
  'terminating a busy worker aborts nothing, and frees its addresses',
  async (context) => {
    for (let round = 0; round < 3; round++) {
      const worker = startWorker(
        context,
        `const own = new zmq.Context();
        const [pull, push, lonely] = [new zmq.Pull(), new zmq.Push({ linger: 0 }), new zmq.Push({ context: own })];
        pull.events.on('accept', () => {});
        await pull.bind('${ANY_PORT}');
        push.connect(pull.lastEndpoint);
        lonely.send('never');
        (async () => { for (;;) await push.send(['topic', Buffer.alloc(20000)]); })();
        let count = 0;
        for await (const _ of pull) if (++count === 50) parentPort.postMessage(pull.lastEndpoint);`,
      );
      const [address] = await once(worker, 'message');
      await worker.terminate();
      const [probe, successor] = [open(context, zmq.Push), open(context, zmq.Pull)];
      while (await successor.bind(address).catch(() => true)) await turn();
      probe.connect(address);
      await Promise.all([probe.send('alive'), successor.receive()]);
    }
  },
  addonOnly('zeromq aborts'),
);

test('an unreachable socket is closed, and one that is waited on is not', async (context) => {
  const peer = open(context, zmq.Push);
  const { events } = peer;
  await peer.bind(ANY_PORT);
  const abandon = (use) => {
    const pull = new zmq.Pull({ context: new zmq.Context() });
    pull.connect(peer.lastEndpoint);
    return use(pull);
  };
  const collect = setInterval(() => globalThis.gc(), 20);
  context.defer(() => clearInterval(collect));
  const awaited = abandon((pull) => pull.receive());
  await nextEvent(events, 'handshake');
  globalThis.gc();
  await turn();
  await peer.send('kept');
  assert.equal(String(await awaited), 'kept');
  await nextEvent(events, 'disconnect');
});

test('using closes, and await using first waits for queued sends', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull, {
    ...TIGHT,
    server: { ...TIGHT.server, linger: -1 },
  });
  const queued = fill(push);
  push.send('last');
  const disposed = push[Symbol.asyncDispose]();
  assert.equal((await take(pull, queued + 1)).at(-1), 'last');
  await disposed;
  pull[Symbol.dispose]();
  assert.deepEqual([push.closed, pull.closed], [true, true]);
});

test.run();
