// Calls every export of the addon with junk, before libzmq is loaded and after.
import assert from 'node:assert/strict';
import { loadAddon, packageFolder } from '@edgewise/core/internal';
import { junk, pick, wipe } from '../../core/bad-input/junk.js';

const [PAIR, SERVER, RADIO, LINGER] = [0, 12, 14, 17];
Error.stackTraceLimit = 0;
process.chdir(process.argv[2]);

const entry = import.meta.resolve('@edgewise/zmq');
const native = loadAddon(packageFolder('@edgewise/zmq', entry));
const functions = Object.entries(native).filter(([, value]) => typeof value === 'function');

// Contexts and sockets are small numbers.
const values = [...junk, ...[0, 1, 2, 3, 4, 5, 6, 7].flatMap((id) => [id, id, id]), 17, 23, 24, 'inproc://a'];

/** Replaces each argument that is refused, and so reaches the function's body. */
function abuse(name, call, calls) {
  const args = Array.from({ length: 5 }, () => pick(values));
  for (let accepted = 0, count = 0; accepted < calls; count++) {
    assert.ok(count < 1000 * calls, `${name} accepts nothing`);
    // What a send reads is junk as well.
    native.descriptors.set([pick([0, 1, 2, 3, 33, -1, 2 ** 30]), pick([0, 2, 32, -4])]);
    native.separate[0] = pick(values);
    try {
      call(...args);
      accepted++;
      wipe(args);
      args[pick([0, 1, 2, 3])] = pick(values);
    } catch (error) {
      assert.ok(error instanceof TypeError, `${name}: ${error}`);
      const position = Number(error.message.match(/argument (\d+)/)[1]) - 1;
      // A range is refused at its last part.
      args[position === 4 ? pick([2, 3, 4]) : position] = pick(values);
    }
  }
}

for (const [name, call] of functions) abuse(name, call, 5);
await import(entry);

for (const [name, call] of functions) {
  const context = native.openContext(false);
  const sockets = [PAIR, PAIR, PAIR, SERVER, RADIO].map((type) => native.open(context, type));
  for (const socket of sockets) native.setOption(socket, LINGER, new Uint8Array(4));
  assert.equal(native.bind(sockets[0], 'inproc://pair'), 0);
  assert.equal(native.connect(sockets[1], 'inproc://pair'), 0);
  native.descriptors.fill(32);
  for (const socket of sockets.slice(0, 2)) assert.equal(native.send(socket, 8), 8);
  abuse(name, call, 60);
  for (let id = 0; id < 100; id++) native.close(id);
  for (let id = 0; id < 100; id++) native.closeContext(id);
}
console.log(`called ${functions.length}`);
process.exit();
