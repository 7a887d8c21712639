import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { Fanout } from '@edgewise/evented';
import { ownSink } from './join-fixtures.ts';

/** A Fanout, and a function that adds a sink with so much room. */
export function fanoutOf(context, options = undefined) {
  const fanout = context.use(new Fanout(options));
  const add = (room = Infinity, options = {}, wrap = (sender) => sender) => {
    const sink = ownSink(context, room);
    return Object.assign(sink, { outlet: fanout.add(wrap(sink.sender), options) });
  };
  return { fanout, add };
}

export async function until(condition) {
  for (let i = 0; i < 1000 && !condition(); i++) await turn();
  assert.ok(condition());
}
