// Sockets with `copy: false`.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import * as zmq from '@edgewise/zmq';
import { startScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, bindForRebinding, inproc, linked, onZeromqDriver, open, range, until } from './sockets.ts';

const test = suite('zmq lending');

const SIZE = 1 << 20;
const skip = onZeromqDriver && 'that driver does not wait at every kind of exit';

test('a large frame is read from its buffer, which is held until then and no longer', async (context) => {
  const [push, pull] = [
    open(context, zmq.Push, { copy: false, reconnectInterval: 5 }),
    open(context, zmq.Pull),
  ];
  assert.deepEqual([push.copy, open(context, zmq.Push).copy], [false, true]);
  await bindForRebinding(pull);
  const address = pull.lastEndpoint;
  await pull.unbind(address);
  push.connect(address);
  const lent = await (async () => {
    const [small, large] = [Buffer.alloc(100, 1), Buffer.alloc(SIZE, 1)];
    await push.send([small, large]);
    // No program may do this. It shows that there was no copy.
    large.fill(2);
    return new WeakRef(large.buffer);
  })();
  await sleep(0);
  globalThis.gc();
  await pull.bind(address);
  assert.deepEqual(await pull.receive(), [Buffer.alloc(100, 1), Buffer.alloc(SIZE, 2)]);
  await until(() => {
    globalThis.gc();
    return onZeromqDriver || lent.deref() === undefined;
  });
});

test('a receiver over inproc gets memory of its own', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull, {
    address: inproc(),
    server: { copy: false },
  });
  const frame = Buffer.alloc(SIZE, 1);
  await push.send(frame);
  (await pull.receive())[0].fill(2);
  assert.deepEqual(frame, Buffer.alloc(SIZE, 1));
});

test(
  'a WebSocket client does not mask the buffer of its caller',
  async (context) => {
    const [pull, push] = await linked(context, zmq.Pull, zmq.Push, {
      address: 'ws://127.0.0.1:*',
      client: { copy: false },
    });
    const frame = Buffer.alloc(SIZE, 1);
    await push.send(frame);
    assert.ok((await pull.receive())[0].equals(Buffer.alloc(SIZE, 1)));
    assert.ok(frame.equals(Buffer.alloc(SIZE, 1)));
  },
  { skip: !zmq.capability.draft && 'needs the ws transport' },
);

test('small frames, and memory that can move or be freed, are copied', async (context) => {
  const [source, input] = await linked(context, zmq.Push, zmq.Pull, { address: ANY_PORT });
  await source.send(Buffer.alloc(SIZE));
  const memory = new WebAssembly.Memory({ initial: 1 });
  const frames = [
    Buffer.alloc(16 * 1024 - 1),
    new Uint8Array(memory.buffer),
    new Uint8Array(new ArrayBuffer(SIZE, { maxByteLength: SIZE })),
    ...(await input.receive()),
  ];
  const [push, pull] = [
    open(context, zmq.Push, { copy: false, reconnectInterval: 5 }),
    open(context, zmq.Pull),
  ];
  await bindForRebinding(pull);
  const address = pull.lastEndpoint;
  await pull.unbind(address);
  push.connect(address);
  await push.send(frames);
  for (const frame of frames) frame.fill(1);
  // On Node 24 this is fatal once the buffer has been marked as untransferable.
  memory.grow(1);
  await pull.bind(address);
  assert.deepEqual(
    (await pull.receive()).map((frame) => frame[0]),
    [0, 0, 0, 0],
  );
});

const SENDER = `
  const push = new Push({ copy: false, linger: 60_000 });
  push.connect(address);
  for (let i = 0; i < 24; i++) push.trySend(Buffer.alloc(${SIZE}, i));`;

for (const [ending, program] of [
  ['runs out of work', SENDER],
  [
    'forwards what it has received, and runs out of work',
    `const [source, input] = [new Push(), new Pull()];
     await input.bind('inproc://input');
     source.connect('inproc://input');
     const push = new Push({ copy: false, linger: 60_000 });
     push.connect(address);
     for (let i = 0; i < 24; i++) {
       await source.send(Buffer.alloc(${SIZE}, i));
       await push.send(await input.receive());
     }`,
  ],
  ['calls process.exit', `${SENDER} process.nextTick(process.exit);`],
  [
    'sent from a worker that has ended',
    `const source = \`const { Push } = require('@edgewise/zmq'), address = '\${address}'; ${SENDER}\`;
     await once(new Worker(source, { eval: true, execArgv: [] }), 'exit');`,
  ],
]) {
  test(
    `lent frames reach a slow peer whole when the program ${ending}`,
    async (context) => {
      const pull = open(context, zmq.Pull, { receiveHighWaterMark: 1 });
      await pull.bind(ANY_PORT);
      const { printed, finished } = startScript(
        context,
        `import { once } from 'node:events';
         import { Worker } from 'node:worker_threads';
         import { Pull, Push } from '@edgewise/zmq';
         const address = '${pull.lastEndpoint}';
         process.on('exit', () => console.log('leaving'));
         ${program}`,
      );
      await printed(/leaving/);
      for (const i of range(24))
        assert.ok((await pull.receive())[0].equals(Buffer.alloc(SIZE, i)), `frame ${i}`);
      assert.equal((await finished).code, 0);
    },
    { skip },
  );
}

test.run();
