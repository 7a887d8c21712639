// The zeromq driver learns how a send ended from the text that `util.inspect` gives for a promise, and Node
// promises nothing about that text. These run whichever driver is in use, so that no run misses a change.
import assert from 'node:assert/strict';
import { constants } from 'node:os';
import { Push, Router } from 'zeromq';
import { rejectionOf } from '../../packages/zmq/src/driver/zeromq/outcome.ts';
import { suite } from '../harness/suite.ts';
import { open } from './sockets.ts';

const test = suite('zmq send outcome');

const CHANGED = `util.inspect shows a promise differently in Node ${process.version}: mend driver/zeromq/outcome.ts`;

test('a send that zeromq has refused is seen at once, with its errno', async (context) => {
  for (const [code, socket] of [
    ['EAGAIN', open(context, Push, { sendTimeout: 0 })],
    ['EHOSTUNREACH', open(context, Router, { sendTimeout: 0, mandatory: true })],
  ]) {
    const sending = socket.send(['nobody', 'body']);
    const seen = rejectionOf(sending, 'send');
    const thrown = await sending.catch((error) => error);
    assert.equal(thrown.code, code);
    assert.deepEqual([seen?.code, seen?.errno], [code, thrown.errno], CHANGED);
  }
});

test('the reason of a rejection is read whole', () => {
  const error = Object.assign(new Error('Odd reason'), { errno: constants.errno.EDOM });
  assert.equal(rejectionOf(Promise.reject(error), 'send')?.message, 'Odd reason (send)', CHANGED);
});

test('a send that went, or is pending, is not taken for a refusal', async (context) => {
  const sending = open(context, Router, { sendTimeout: 0 }).send(['nobody', 'body']);
  for (const promise of [sending, new Promise(() => {})])
    assert.equal(rejectionOf(promise, 'send'), undefined, CHANGED);
  await sending;
});

test.run();
