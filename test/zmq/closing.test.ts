// What a closed socket must not leave behind.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import * as zmq from '@edgewise/zmq';
import { runScript, temporaryFolder } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { hasSlots, retrying } from './slots.ts';
import { inproc, nextEvent, onZeromqDriver, open, range, take, text } from './sockets.ts';

const test = suite('zmq closing');

const skip = onZeromqDriver && 'only the addon keeps track of inproc names';
const KINDS = ['Dealer', 'Router', 'Pair', 'Request', 'Reply', 'Push', 'Pull', 'Subscriber', 'XPublisher'];

test(
  'a connect to an inproc name that nobody binds ends with its socket, and leaves the others waiting',
  async (context) => {
    const options = { context: new zmq.Context({ maxSockets: 4 }) };
    const address = inproc();
    const patient = open(context, zmq.Subscriber, options);
    patient.subscribe();
    patient.connect(address);
    for (const kind of KINDS) {
      for (const disconnects of [false, true]) {
        await hasSlots(context, options, 3);
        const socket = await retrying(() => open(context, zmq.default[kind], options));
        if (kind === 'XPublisher') socket.welcomeMessage = 'hi';
        socket.connect(address);
        socket.trySend?.(['some', 'thing']);
        if (disconnects) await retrying(() => socket.disconnect(address));
        assert.equal(socket.lastEndpoint, address);
        socket.close();
      }
    }
    const publisher = await retrying(() =>
      open(context, zmq.XPublisher, { ...options, welcomeMessage: 'hi' }),
    );
    await publisher.bind(address);
    assert.equal(publisher.lastEndpoint, address);
    assert.deepEqual(await take(patient, 1), ['hi']);
    patient.disconnect(address);
    assert.throws(() => patient.disconnect(address), { code: 'ENOENT' });
  },
  { skip },
);

test(
  'such a socket has its end event, once its linger is over if it had sent something',
  async (context) => {
    for (const linger of [0, 10]) {
      const push = open(context, zmq.Push, { linger });
      const ended = nextEvent(push.events, 'end');
      push.connect(inproc());
      await push.send('undelivered');
      push.close();
      await ended;
    }
  },
  { skip },
);

test(
  'within its linger, what it sent goes to whoever binds the name, though that one greets its peers',
  async (context) => {
    const address = inproc();
    for (const i of range(3)) {
      const dealer = open(context, zmq.Dealer, { linger: -1 });
      dealer.connect(address);
      await dealer.send(i);
      dealer.close();
    }
    const late = open(context, zmq.Dealer, zmq.capability.draft ? { helloMessage: 'hello' } : {});
    await late.bind(address);
    assert.deepEqual((await take(late, 3)).sort(), text(range(3)));
  },
  { skip },
);

test('a worker that connects before the name is bound is joined by the bind', async (context) => {
  const address = inproc();
  const source = `
    const { parentPort, workerData } = require('node:worker_threads');
    const pair = new (require('@edgewise/zmq').Pair)();
    pair.connect(workerData);
    pair.receive().then(([frame]) => parentPort.postMessage(String(frame), pair.close()));
    parentPort.postMessage('waiting');`;
  const worker = new Worker(source, { eval: true, workerData: address });
  await once(worker, 'message');
  const pair = open(context, zmq.Pair);
  await pair.bind(address);
  const [[answer]] = await Promise.all([once(worker, 'message'), pair.send('joined'), once(worker, 'exit')]);
  assert.equal(answer, 'joined');
});

test(
  'the process ends well with every slot taken by connects that nobody answered',
  async (context) => {
    const script = `
      import { setImmediate as turn } from 'node:timers/promises';
      import { Context, Push } from '@edgewise/zmq';
      const context = new Context({ maxSockets: 4 });
      let made = 0;
      while (made < 20) {
        try {
          const push = new Push({ context });
          push.connect('inproc://nobody');
          push.trySend('undelivered');
          if (++made < 19) push.close();
          else try { push.events; } catch {}
        } catch { await turn(); }
      }
      console.log(made);`;
    assert.equal(await runScript(context, script), '20');
  },
  { skip },
);

test(
  'events that cannot be had for lack of a slot hold none',
  async (context) => {
    const options = { context: new zmq.Context({ maxSockets: 2 }) };
    const socket = open(context, zmq.Dealer, options);
    assert.throws(() => socket.events, { code: 'EMFILE' });
    await hasSlots(context, options, 1);
  },
  { skip },
);

test('an inproc name of any length binds, and is free again at once', async (context) => {
  const address = `inproc://${'n'.repeat(5000)}`;
  const pull = open(context, zmq.Pull);
  await pull.bind(address);
  assert.equal(pull.lastEndpoint, address);
  await pull.unbind(address);
  await open(context, zmq.Pull).bind(address);
});

test("an ipc file goes with its unbind or close, unless it has become another socket's", async (context) => {
  const folder = temporaryFolder(context);
  const [first, second] = [open(context, zmq.Pull), open(context, zmq.Pull)];
  for (const name of ['unbound', 'closed', 'taken']) await first.bind(`ipc://${folder}/${name}`);
  await second.bind(`ipc://${folder}/taken`);
  await first.unbind(`ipc://${folder}/unbound`);
  assert.equal(existsSync(`${folder}/unbound`), false);
  first.close();
  assert.deepEqual(readdirSync(folder), ['taken']);
  second.close();
  assert.deepEqual(readdirSync(folder), []);
});

for (const ending of ['', 'process.exit()']) {
  test(`an ipc file goes when the process ends ${ending ? 'by a call' : 'by itself'}`, async (context) => {
    const cwd = temporaryFolder(context);
    const script = `
      import { Pull } from '@edgewise/zmq';
      process.chdir(${JSON.stringify(cwd)});
      await new Pull().bind('ipc://relative');
      process.chdir('/');
      ${ending}`;
    await runScript(context, script);
    assert.deepEqual(readdirSync(cwd), []);
  });
}

test.run();
