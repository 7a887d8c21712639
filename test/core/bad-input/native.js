// Calls every export of the addon with junk. Prints those for which no arguments were accepted.
import assert from 'node:assert/strict';
import { constants } from 'node:fs';
import { setImmediate as turn } from 'node:timers/promises';
import { Ready } from '@edgewise/core';
import { loadAddon, packageFolder } from '@edgewise/core/internal';
import { FLOOR, junk, pick, wipe } from './junk.js';

const native = loadAddon(packageFolder('@edgewise/core', import.meta.resolve('@edgewise/core')));
const MOST_ARGUMENTS = 10;
const CALLS = 400;
Error.stackTraceLimit = 0;
process.chdir(process.argv[2]);

const kindOf = (value) => Object.prototype.toString.call(value);

function pair(open) {
  const fds = new Int32Array(2);
  assert.equal(open(fds), 0);
  return [...fds];
}

// Fills the gaps among Node's descriptors, and uses up the ids of watchers that would pass for those.
let spare;
do spare = pair(native.pipe);
while (spare[0] < FLOOR);
for (let id = 0; id < FLOOR; native.watcherClose(id)) id = native.watcherOpen(spare[0], () => {});

/** Descriptors of each kind with data in them, a watcher, and a number that was just closed. */
function openHandles() {
  const fds = [
    pair(native.pipe),
    ...[0, 1].map((type) => pair((out) => native.socketPair(type, out))),
  ].flat();
  for (const fd of fds) native.write(fd, Buffer.alloc(100), 0, 100);
  fds.push(native.open('/dev/ptmx', constants.O_RDWR, 0));
  if (native.epollCreate) {
    // With a member that is always ready, no wait blocks.
    fds.push(native.epollCreate());
    native.epollAdd(fds.at(-1), spare[1], Ready.WRITABLE, 1, 0);
  }
  const watcher = native.watcherOpen(fds[0], () => {});
  native.watcherWatch(watcher, Ready.READABLE);
  const closed = native.dup(fds[0]);
  native.close(closed);
  return { fds, watcher, numbers: [...fds, watcher, closed] };
}

for (const [name, call] of Object.entries(native)) {
  const { fds, watcher, numbers } = openHandles();
  const values = [...junk, ...numbers, ...numbers, ...numbers];
  const args = Array.from({ length: MOST_ARGUMENTS }, () => pick(values));
  const kinds = new Map(values.map((value) => [kindOf(value), []]));
  for (const value of values) kinds.get(kindOf(value)).push(value);
  const vary = (position) => {
    args[position] = pick(kinds.get(kindOf(args[position])));
  };
  let accepted = 0;
  for (let count = 0; count < CALLS || (accepted === 0 && count < 50 * CALLS); count++) {
    try {
      call(...args);
    } catch (error) {
      assert.ok(error instanceof TypeError, `${name}: ${error}`);
      // Replacing the argument that was refused leads to the body. A range is refused at its last part.
      const position = Number(error.message.match(/argument (\d+)/)[1]) - 1;
      if (typeof args[position] === 'number') vary(Math.max(0, position - pick([1, 2])));
      args[position] = pick(values);
      continue;
    }
    accepted++;
    wipe(args);
    // Next, a neighbour of the call that was accepted.
    vary(pick([...args.keys()]));
    if (accepted % 8 === 0) args[pick([...args.keys()])] = pick(values);
  }
  if (accepted === 0) console.log(name);
  await turn();
  native.watcherClose(watcher);
  for (const fd of fds) native.close(fd);
}
console.log(`called ${Object.keys(native).length}`);
process.exit();
