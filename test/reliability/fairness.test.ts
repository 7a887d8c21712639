import assert from 'node:assert/strict';
import { stat } from 'node:fs/promises';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { Ready, Registration } from '@edgewise/core';
import { ByteStream, END, lines, PollEvented, pipe } from '@edgewise/evented';
import { observe } from '@edgewise/evented/rxjs';
import { Publisher, Pull, Push } from '@edgewise/zmq';
import { takeWhile } from 'rxjs';
import { readySource } from '../evented/stream-fixtures.ts';
import { slowdown, suite } from '../harness/suite.ts';
import { linked, open } from '../zmq/sockets.ts';

const test = suite('fairness');

function alwaysReady({ use }) {
  const source = use(new Registration());
  source.setReadiness(Ready.READABLE | Ready.WRITABLE);
  return new PollEvented(source);
}

const endless = (context) => alwaysReady(context).receiver(() => 0);
const bottomless = (context) => alwaysReady(context).sender(() => {});

async function repeat(going, operation) {
  while (going()) await operation();
}

async function consume(going, values) {
  for await (const _ of values) if (!going()) break;
}

function* supply(going, value) {
  while (going()) yield value;
}

/** Each never has to wait, and goes on for as long as `going()`. */
const floods = {
  'for await': (context, going) => consume(going, endless(context)),
  batches: (context, going) => consume(going, endless(context).batches()),
  receive: (context, going, source = endless(context)) => repeat(going, () => source.receive()),
  readable: (context, going, io = alwaysReady(context)) => repeat(going, () => io.readable()),
  observe: (context, going) =>
    observe(endless(context))
      .pipe(takeWhile(going))
      .forEach(() => {}),
  lines({ use }, going) {
    const read = (buffer, offset) => buffer.write('line\n', offset);
    return consume(going, use(new ByteStream(readySource({ read }))).framed(lines()));
  },
  send: (context, going, sink = bottomless(context)) => repeat(going, () => sink.send(0)),
  flush: (context, going, sink = bottomless(context)) => repeat(going, () => sink.flush()),
  sendAll: (context, going) => bottomless(context).sendAll(supply(going, 0)),
  'sendAll of a receiver': (context, going) =>
    bottomless(context).sendAll(alwaysReady(context).receiver(() => (going() ? 0 : END))),
  'a Publisher': (context, going, socket = open(context, Publisher)) => repeat(going, () => socket.send('')),
  async 'a Push and a Pull in one loop'(context, going) {
    const [push, pull] = await linked(context, Push, Pull);
    await repeat(going, () => push.send('').then(() => pull.receive()));
  },
};

/** One after another, each of which needs the event loop to turn. */
async function otherWork(context) {
  await sleep(1);
  await turn();
  await stat('.');
  const [reader, writer] = pipe().map(context.use);
  setTimeout(() => writer.write('x'), 1);
  await reader.read();
  let left = 2000;
  await consume(() => left-- > 0, endless(context));
}

for (const [name, flood] of Object.entries(floods)) {
  test(`a flood through ${name} starves no timer, file, pipe or second flood`, async (context) => {
    // Starving would stop the harness's timer too, so the flood keeps its own deadline.
    const deadline = performance.now() + 5000 * slowdown;
    let done = false;
    let steps = 0;
    const going = () => ++steps > 0 && !done && performance.now() < deadline;
    const flooding = flood(context, going).then(() => assert.ok(done, 'nothing else ran during the flood'));
    const working = otherWork(context).then(async () => {
      // Nor is the flood itself left behind.
      for (const before = steps; steps === before && performance.now() < deadline; ) await turn();
      done = performance.now() < deadline;
    });
    await Promise.all([flooding, working]);
  });
}

test.run();
