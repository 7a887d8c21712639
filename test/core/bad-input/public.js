// Calls every method, accessor and static of the classes below with junk, on open and closed handles.
import assert from 'node:assert/strict';
import {
  ChannelReceiver,
  ChannelSender,
  channel,
  configureTerminal,
  EventLoop,
  EventLoopSender,
  Events,
  Fd,
  ioctl,
  Poll,
  pipe,
  Ready,
  Registration,
  Socket,
  Timer,
  Waker,
} from '@edgewise/core';
import { functionsOf } from './functions-of.js';
import { FLOOR, junk, pick, wipe } from './junk.js';

const CALLS = 25;
Error.stackTraceLimit = 0;
process.chdir(process.argv[2]);

const gaps = [pipe()];
while (gaps.at(-1)[0].fd < FLOOR) gaps.push(pipe());

function busyPoll() {
  // With a source that is always ready, no wait blocks.
  const [poll, source] = [new Poll(), new Registration()];
  source.setReadiness(Ready.READABLE);
  poll.register(source, 0, Ready.READABLE, { mode: 'level' });
  return poll;
}

function stoppingLoop() {
  // With a timer that stops it, no run lasts.
  const loop = new EventLoop();
  loop.setInterval(() => loop.stop(), 0);
  return loop;
}

function loopSender() {
  const loop = new EventLoop({ messageCapacity: 4 });
  return [EventLoopSender.from(loop.handle), loop];
}

const makers = new Map([
  [Poll, () => [busyPoll()]],
  [Events, () => [new Events(4)]],
  [Fd, pipe],
  [Socket, () => Socket.pair(pick(['stream', 'datagram']))],
  [Registration, () => [new Registration()]],
  [Timer, () => [new Timer()]],
  [Waker, () => [new Waker()]],
  [ChannelSender, () => channel({ capacity: 4 })],
  [ChannelReceiver, () => channel({ capacity: 4 }).reverse()],
  [EventLoop, () => [stoppingLoop()]],
  [EventLoopSender, loopSender],
]);

const callsOf = (object) => Array.from(functionsOf(object, INTERNAL), ([, call]) => call);

// Stripped from the declarations.
const INTERNAL = [
  'from',
  'live',
  'liveForMessages',
  'addresses',
  'takesFds',
  'duplicate',
  'outcome',
  'transferred',
  'takeErrno',
  'readSome',
  'writeSome',
  'readVector',
  'writeVector',
];

let called = 0;

async function abuse(call, makeSubjects) {
  const subjects = makeSubjects();
  const others = [...makers.values()].flatMap((make) => make());
  const numbers = others.filter((handle) => handle instanceof Fd).map(({ fd }) => fd);
  const closed = pipe();
  for (const handle of closed) handle.close();
  const handles = [...others, ...closed].map((handle) => Object.assign(handle, { path: 'socket' }));
  const values = [...junk, ...handles, ...numbers, ...numbers];
  for (let count = 0; count < 2 * CALLS; count++) {
    if (count === CALLS) subjects[0].close?.();
    const args = Array.from({ length: pick([1, 1, 2, 3, 4]) }, () => pick(values));
    try {
      const result = await call.apply(subjects[0], args);
      if (result !== subjects[0]) result?.close?.();
    } catch (error) {
      const explained =
        error.name === 'DataCloneError' ||
        error instanceof TypeError ||
        error instanceof RangeError ||
        typeof error.errno === 'number';
      assert.ok(explained, `${call.name}: ${error}`);
    }
    wipe(args);
  }
  for (const handle of [...subjects, ...others]) handle.close?.();
  called++;
}

for (const [type, make] of makers) {
  await abuse((...args) => new type(...args), make);
  for (const call of callsOf(type)) await abuse(call, () => [type]);
  for (const call of callsOf(type.prototype)) await abuse(call, make);
}
for (const call of [pipe, channel, ioctl, configureTerminal, ...callsOf(Ready)])
  await abuse(call, () => [Ready]);
console.log(`called ${called}`);
