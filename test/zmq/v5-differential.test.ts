// Compares v5-compat with that of the installed zeromq. Where that departs from zeromq 5, ours follows zeromq 5, and
// v5-compat.test.ts has the test.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import mine, * as named from '@edgewise/zmq/v5-compat';
import { suite } from '../harness/suite.ts';
import { members, outcome } from './comparing.ts';
import { ANY_PORT, inproc, isPending, range, text } from './sockets.ts';
import { joined, messages, openV5, sent } from './v5-sockets.ts';

const test = suite('zmq v5-compat differential');

process.removeAllListeners('warning');
const require = createRequire(import.meta.url);
const theirs = require('zeromq/v5-compat');

const TYPES = 'pair req rep pub sub dealer xreq router xrep pull push xpub xsub stream'.split(' ');

/** Adds a test that runs a program on both libraries, and expects the same result. */
function agree(name, program) {
  test(name, async (context) => {
    const results = [];
    for (const zmq of [theirs, mine]) {
      const make = (type, options) => openV5(context, type, options, zmq);
      results.push(await program(make, zmq));
    }
    assert.notEqual(results[0], undefined);
    assert.deepEqual(results[1], results[0]);
  });
}

/** Errors that zeromq gives no code are compared only by being thrown. */
function tried(run) {
  try {
    return run();
  } catch {
    return 'throws';
  }
}

test('every export is there, by name, by default import and by require', async () => {
  const required = require('@edgewise/zmq/v5-compat');
  assert.deepEqual(Object.keys(mine).sort(), [...Object.keys(theirs), 'events', 'types'].sort());
  for (const [name, value] of Object.entries(theirs)) {
    if (typeof value === 'function') assert.equal(typeof mine[name], 'function', name);
    else assert.deepEqual(mine[name], value, name);
    assert.equal(named[name], mine[name]);
    assert.equal(typeof required[name], typeof value);
  }
  assert.equal((await import('@edgewise/zmq/v5-compat.js')).socket, mine.socket);
  assert.equal(await import('@edgewise/zmq/draft.js'), await import('@edgewise/zmq/draft'));
});

agree('a socket has the same members', (_, zmq) => {
  const found = members(zmq.Socket);
  // Only zeromq has its inner loops. Only ours has three members of zeromq 5, and the hook that `statsOf` calls.
  const own = zmq === mine ? ['_zmq', 'ref', 'unref', Symbol.for('edgewise.stats')] : ['_recv', '_send'];
  for (const key of own) assert.ok(found.delete(key), String(key));
  return found;
});

agree('the context and key pairs are the same', (_, { Context, curveKeypair }) => [
  tried(() => new Context()),
  Context.getMaxThreads(),
  Context.setMaxSockets(1000),
  Context.getMaxSockets(),
  Object.entries(curveKeypair()).map(([name, key]) => [name, key.length]),
]);

agree('every option that zeromq can read has the same default', (make, zmq) => {
  const [reference, socket] = [theirs.socket('dealer', { linger: 0 }), make('dealer')];
  // zeromq answers for ZMQ_ROUTER_MANDATORY, which libzmq cannot read.
  const options = [...range(82), ...Object.keys(zmq.options)].filter((id) => id !== zmq.ZMQ_ROUTER_MANDATORY);
  const readable = options.filter((option) => tried(() => reference.getsockopt(option)) !== 'throws');
  reference.close();
  // zeromq 5 gave '' for no text and a number for a switch, where zeromq gives null or a boolean.
  const values = readable.map((option) => tried(() => socket.getsockopt(option)) ?? '');
  return values.map((value, i) => [readable[i], typeof value === 'boolean' ? Number(value) : value]);
});

agree('options are properties, and can be given with the type', (make) => {
  const socket = make('dealer', { identity: 'me', plain_server: 1, mine: 'kept' });
  socket.reconnect_ivl = 7;
  return [socket.identity, socket.mechanism, socket.mine, socket.getsockopt('reconnect_ivl'), socket.closed];
});

agree('the same types exist, and the same pairs make a proxy', (make, zmq) => {
  const sockets = TYPES.map((type) => make(type));
  return [
    ['nonsense', 'toString', 3, undefined].map((type) => tried(() => make(type))),
    sockets.map((socket) => [
      socket.type,
      socket.getsockopt(zmq.ZMQ_TYPE),
      tried(() => !socket.subscribe('')),
    ]),
    sockets.map((front) => sockets.map((back) => tried(() => zmq.proxy(front, back)))),
  ];
});

agree('methods chain, and fail, alike', async (make) => {
  const [socket, feed] = [make('sub'), inproc()];
  make('pub').bindSync(feed);
  const results = [];
  for (const [method, ...args] of [
    ['connect', 'nonsense'],
    ['bindSync', 'nonsense'],
    ['bind', 1],
    ['connect', feed],
    ['disconnect', feed],
    ['disconnect', 'inproc://v5-never'],
    ['subscribe', 'a'],
    ['subscribe'],
    ['unsubscribe', 'a'],
    ['pause'],
    ['resume'],
    ['close'],
    ['close'],
  ]) {
    results.push([method, await outcome(() => socket[method](...args) === socket)]);
  }
  return [results, socket.closed, tried(() => socket.bind(ANY_PORT))];
});

agree('bind and unbind report by event and by callback', async (make) => {
  const socket = make('push');
  const log = [];
  for (const type of ['bind', 'unbind']) socket.on(type, (address) => log.push([type, address]));
  for (const method of ['bind', 'bind', 'unbind', 'unbind']) {
    await new Promise((resolve) => {
      socket[method]('inproc://v5-bind', (...args) => resolve(log.push(args.map(({ code }) => code))));
      log.push('returned');
    });
  }
  const [{ code }] = await once(socket.bind('nonsense'), 'error');
  return [log, code];
});

agree('the same calls make the same messages and callbacks', async (make, { ZMQ_SNDMORE }) => {
  const [pull, push] = joined(make('pull'), make('push'));
  const log = [];
  const note =
    (name) =>
    (...args) =>
      log.push([name, ...args]);
  const received = messages(pull, 6);
  const reused = ['a', 'b'];
  push.send('one', null, note('one')).send(reused).send([], 0, note('empty'));
  reused.pop();
  push.send('begun', ZMQ_SNDMORE).send(['more', 'yet'], ZMQ_SNDMORE).send('end', 0, note('end'));
  push
    .send([1.5, null, undefined, {}, true, Uint8Array.of(65)])
    .send()
    .send(Buffer.from('last'));
  return [await received, log];
});

agree('requests that are sent at once take turns', (make) => {
  const [rep, req] = joined(make('rep'), make('req'));
  rep.on('message', (question) => setImmediate(() => rep.send([question, 'answered'])));
  return messages(req.send('1').send('2').send('3'), 3);
});

agree('pause holds both directions, and resume loses nothing', async (make) => {
  const [server, client] = joined(make('dealer'), make('dealer'));
  client.send('hello');
  await messages(server, 1);
  server.pause();
  const waits = [messages(server, 4), messages(client, 1), sent(server, 'held')];
  await Promise.all(range(4).map((n) => sent(client, n)));
  const held = await isPending(Promise.race(waits));
  server.resume();
  return [held, await Promise.all(waits)];
});

agree('a failed send goes to its callback', async (make, zmq) => {
  const [router, dealer] = joined(make('router').setsockopt(zmq.ZMQ_ROUTER_MANDATORY, 1), make('dealer'));
  dealer.send('hello');
  await messages(router, 1);
  return (await sent(router, ['nobody', 'x'])).code;
});

agree('a monitor emits the same events', async (make) => {
  const [server, client] = [make('router').monitor(), make('dealer').monitor()];
  const next = async (socket, type) => {
    const [value, address, error] = await once(socket, type);
    return [type, typeof value, address?.replace(/\d+$/, ''), error?.code];
  };
  const opening = [next(server, 'listen'), next(server, 'accept'), next(client, 'connect')];
  joined(server, client);
  const events = await Promise.all(opening);
  tried(() => server.bindSync(server.last_endpoint));
  events.push(await next(server, 'bind_error'));
  const closing = [next(server, 'close'), next(client, 'disconnect'), next(client, 'connect_retry')];
  server.close();
  return [...events, ...(await Promise.all(closing))];
});

agree('a proxy passes both ways, and captures what the backend sends', async (make, zmq) => {
  const [front, client] = joined(make('router'), make('req'));
  const [back, worker] = joined(make('dealer'), make('rep'));
  const [tap, capture] = joined(make('pull'), make('push'));
  zmq.proxy(front, back, capture);
  worker.on('message', (...frames) => worker.send([...text(frames), 'done']));
  return Promise.all([messages(client.send(['job', '1']), 1), messages(tap, 1)]);
});

agree('a proxy passes subscriptions', async (make, zmq) => {
  const [front, sub] = joined(make('xpub'), make('sub'));
  const [back, pub] = joined(make('xsub'), make('xpub'));
  zmq.proxy(front, back);
  pub.once('message', () => pub.send('other').send(['topic', 'news']));
  return messages(sub.subscribe('top'), 1);
});

test.run();
