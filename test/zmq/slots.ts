// For the tests of a context that has few slots for sockets.
import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import * as zmq from '@edgewise/zmq';
import { open } from './sockets.ts';

/** Tries until there is a slot for the call, since libzmq frees one on a thread of its own. */
export async function retrying(call) {
  for (; ; await turn()) {
    try {
      return call();
    } catch (error) {
      assert.equal(error.code, 'EMFILE');
    }
  }
}

/** Resolves once so many slots have been free at once. */
export async function hasSlots(context, options, count) {
  const sockets = [];
  while (sockets.length < count) sockets.push(await retrying(() => open(context, zmq.Pair, options)));
  for (const socket of sockets) socket.close();
}
