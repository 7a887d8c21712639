import assert from 'node:assert/strict';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT } from './sockets.ts';

const test = suite('zmq with fake timers');

// The fake clock never ticks.
const INSTALL = `
  const { default: fakeTimers } = await import('@sinonjs/fake-timers');
  const clock = fakeTimers.install({ toFake: Object.keys(fakeTimers.timers) });`;

test('a decision that takes too long is refused', async (context) => {
  const script = `${INSTALL}
    const { authenticate, Dealer } = await import('@edgewise/zmq');
    const { code } = await new Promise((onError) => {
      authenticate(() => new Promise(() => {}), { timeout: 1, onError });
      globalThis.sockets = [new Dealer({ zapDomain: 'shop' }), new Dealer({ linger: 0 })];
      sockets[0].bindSync('${ANY_PORT}');
      sockets[0].receive().catch(() => {});
      sockets[1].connect(sockets[0].lastEndpoint);
    });
    for (const socket of sockets) socket.close();
    clock.uninstall();
    console.log(code);`;
  assert.equal(await runScript(context, script), 'ETIMEDOUT');
});

test('the API of zeromq 5 goes on sending, calling back and emitting', async (context) => {
  const script = `${INSTALL}
    const { default: zmq } = await import('@edgewise/zmq/v5-compat');
    const [pull, push] = [zmq.socket('pull'), zmq.socket('push')];
    await new Promise((resolve) => pull.bind('inproc://faked', resolve));
    push.connect('inproc://faked');
    let count = 0;
    const received = new Promise((resolve) => pull.on('message', () => ++count === 500 && resolve()));
    const sent = Array.from({ length: 500 }, () => new Promise((resolve) => push.send('a', 0, resolve)));
    await Promise.all([received, ...sent]);
    for (const socket of [pull, push]) socket.close();
    clock.uninstall();
    console.log(count);`;
  assert.equal(await runScript(context, script), '500');
});

test.run();
