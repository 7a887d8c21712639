import assert from 'node:assert/strict';
import * as zmq from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { fill, isPending, linked, open, TIGHT, take } from './sockets.ts';

const test = suite('zmq timeouts');

test('the socket options reject with EAGAIN, and say which passed', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull, TIGHT);
  for (const timeout of [0, 2]) {
    pull.receiveTimeout = push.sendTimeout = timeout;
    const message = new RegExp(`receiveTimeout of ${timeout} ms`);
    await assert.rejects(pull.receive(), { code: 'EAGAIN', message });
    await assert.rejects(pull.batches().next(), { code: 'EAGAIN', message });
    await push.send('sent');
    const queued = fill(push);
    await assert.rejects(push.send('withdrawn'), { code: 'EAGAIN', message: /sendTimeout.*room/ });
    pull.receiveTimeout = -1;
    assert.deepEqual(await take(pull, queued + 1), ['sent', ...Array(queued).fill('filler')]);
    assert.equal(pull.readable, false);
  }
});

test('the shorter of an option and a wait applies, each with its own code', async (context) => {
  const pull = open(context, zmq.Pull, { receiveTimeout: 60_000 });
  await assert.rejects(pull.receive({ timeout: 1 }), { code: 'ETIMEDOUT', message: /1 ms: no message/ });
  pull.receiveTimeout = 1;
  await assert.rejects(pull.receive({ timeout: 60_000 }), { code: 'EAGAIN' });
  await assert.rejects(pull.receive({ timeout: -1 }), RangeError);
  const reason = Object.assign(new Error('mine'), { code: 'ETIMEDOUT' });
  await assert.rejects(pull.receive({ signal: AbortSignal.abort(reason) }), (error) => error === reason);
});

test('a loop takes up a receiveTimeout that its body sets', async (context) => {
  const [push, pull] = await linked(context, zmq.Push, zmq.Pull);
  await push.send('first');
  await assert.rejects(
    async () => {
      for await (const _ of pull) pull.receiveTimeout = 1;
    },
    { code: 'EAGAIN' },
  );
});

test('a loop under a receiveTimeout ends on return() and on closing', async (context) => {
  const pull = open(context, zmq.Pull, { receiveTimeout: 60_000 });
  const [returned, closed] = [pull.values(), pull.values()];
  const steps = [returned.next(), closed.next()];
  await returned.return();
  assert.equal((await steps[0]).done, true);
  assert.equal(await isPending(steps[1]), true);
  pull.close();
  assert.equal((await steps[1]).done, true);
});

test('a timeout out of turn is EFSM, and names the state', async (context) => {
  const options = { sendTimeout: 1, receiveTimeout: 1 };
  const [reply, request] = await linked(context, zmq.Reply, zmq.Request, {
    server: options,
    client: options,
  });
  await assert.rejects(request.receive(), { code: 'EFSM', message: /Request must send before/ });
  await assert.rejects(reply.send('x'), { code: 'EFSM', message: /Reply must receive a request/ });
  await assert.rejects(reply.receive(), { code: 'EAGAIN' });
  await request.send('x');
  await assert.rejects(request.send('x'), { code: 'EFSM', message: /must receive its reply/ });
  await assert.rejects(request.receive(), { code: 'EAGAIN' });
  await reply.receive();
  await assert.rejects(reply.receive({ timeout: 0 }), { code: 'ETIMEDOUT', message: /must send its reply/ });
});

test.run();
