// What one source's handler does must not touch the events that came in the same batch.
import assert from 'node:assert/strict';
import { setImmediate as turn } from 'node:timers/promises';
import { pipe as rawPipe } from '@edgewise/core';
import { Fanout, PollEvented, pipe } from '@edgewise/evented';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { tcpPair } from './connection-fixtures.ts';

const test = suite('event batches');

test('an observer that throws costs no other value or source of its batch', async (context) => {
  const output = await runScript(
    context,
    `import { lines, pipe } from '@edgewise/evented';
     const seen = [];
     process.on('uncaughtException', ({ message }) => seen.push(message));
     process.on('exit', () => console.log(seen.sort().join()));
     for (const text of ['a\\nb\\n', 'c\\nd\\n']) {
       const [reader, writer] = pipe();
       reader.framed(lines())['@@observable']().subscribe({ next(line) { throw new Error(line); } });
       writer.end(text);
     }`,
  );
  assert.equal(output, 'a,b,c,d');
});

// More than the reactor hands out before it lets their readers run.
const LARGE_BATCH = 150;

test('an observer that throws costs no source of a large batch, nor of the next', async (context) => {
  const output = await runScript(
    context,
    `import { Ready, Registration } from '@edgewise/core';
     import { PollEvented, pipe } from '@edgewise/evented';
     const seen = new Set();
     const late = new Registration();
     new PollEvented(late).readable().then(() => seen.add('late'));
     process.on('uncaughtException', ({ message }) => {
       seen.add(message);
       late.setReadiness(Ready.READABLE);
     });
     process.on('exit', () => console.log(seen.size));
     const pipes = Array.from({ length: ${LARGE_BATCH} }, () => pipe());
     for (const [reader] of pipes) reader['@@observable']().subscribe({ next(chunk) { throw new Error(chunk); } });
     for (const [i, [, writer]] of pipes.entries()) writer.end(String(i));`,
  );
  assert.equal(output, String(LARGE_BATCH + 1));
});

test('an event of a large batch does not reach what has taken the place of its source', async ({ use }) => {
  const pipes = Array.from({ length: LARGE_BATCH }, () => pipe().map(use));
  const numbers = pipes.map(([reader]) => reader.fd);
  const watchers = [];
  const replaceAll = () => {
    for (const end of pipes.flat()) end.close();
    for (const _ of pipes) watchers.push(use(new PollEvented(rawPipe().map(use)[0])));
  };
  const reads = pipes.map(([reader]) =>
    reader.read().then(
      (chunk) => {
        if (watchers.length === 0) replaceAll();
        return String(chunk);
      },
      (error) => error.code,
    ),
  );
  for (const [, writer] of pipes) assert.ok(writer.trySend('old'));
  assert.deepEqual(new Set(await Promise.all(reads)), new Set(['old', 'EBADF']));
  assert.ok(watchers.some(({ source }) => numbers.includes(source.fd)));
  await turn();
  assert.equal(watchers.filter((io) => io.pollRead()).length, 0);
});

test('a source that turns ready while exceptions hold up a large batch is served, with no further event', async (context) => {
  const output = await runScript(
    context,
    `import { Ready, Registration } from '@edgewise/core';
     import { PollEvented } from '@edgewise/evented';
     const late = new Registration();
     new PollEvented(late).readable().then(() => console.log('served'));
     process.on('uncaughtException', () => {});
     for (let i = 0; i < ${LARGE_BATCH}; i++) {
       const source = new Registration();
       const subscription = new PollEvented(source).receiver(() => i)['@@observable']().subscribe({
         next() {
           subscription.unsubscribe();
           if (i === 0) late.setReadiness(Ready.READABLE);
           throw new Error('a fault of the observer');
         },
       });
       source.setReadiness(Ready.READABLE);
     }`,
  );
  assert.equal(output, 'served');
});

test('a reset does not reach a stream that an earlier event of its batch has closed', async (context) => {
  const pairs = [await tcpPair(context), await tcpPair(context)];
  const fanout = context.use(new Fanout());
  const closeAll = () => {
    for (const [near] of pairs) near.close();
  };
  const outlets = pairs.map(([near]) => fanout.add(near));
  for (const [near] of pairs) near['@@observable']().subscribe({ error: closeAll });
  await turn();
  for (const [, far] of pairs) far.reset();
  await Promise.all(outlets.map(({ done }) => done));
  assert.ok(pairs.every(([near]) => near.closed));
});

test("an error of a user's callback that no call can report is an uncaught one, and the work goes on", async (context) => {
  const output = await runScript(
    context,
    `import { Ready, Registration } from '@edgewise/core';
     Symbol.observable = Symbol('observable');
     const { END, PollEvented, serve, WOULD_BLOCK } = await import('@edgewise/evented');
     const seen = new Set();
     process.on('uncaughtException', ({ message }) => seen.add(message));
     process.on('exit', () => console.log([...seen].sort().join()));
     const failing = (message) => () => { throw new Error(message); };
     const open = (options) => new PollEvented(new Registration(), { doorbell: true, ...options });

     open().receiver(failing('unheard'))[Symbol.observable]().subscribe({});
     open().receiver(() => END)['@@observable']().subscribe({ complete: failing('complete') });

     const values = { [Symbol.iterator]: () => ({ next: () => ({ value: 1 }), return: failing('return') }) };
     await open().sender(failing('refused')).sendAll(values).catch(() => {});

     const io = open({ onRing: failing('onRing'), hasRoom: failing('hasRoom') });
     let room = false;
     const sent = io.sender(() => (room ? undefined : WOULD_BLOCK), { destination: String }).send('a');
     room = true;
     io.source.setReadiness(Ready.READABLE);
     await sent;

     const connections = [END, { close: () => seen.add('closed') }];
     await serve(open().receiver(() => connections.pop()), failing('handler'), { onError: failing('onError') });
     seen.add('done');`,
  );
  assert.equal(output, 'closed,complete,done,hasRoom,onError,onRing,return,unheard');
});

test.run();
