// Compares this package with the installed zeromq. Each difference here is one that the manual lists.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import ours, * as named from '@edgewise/zmq';
import ourDrafts from '@edgewise/zmq/draft';
import { suite } from '../harness/suite.ts';
import { members, outcome } from './comparing.ts';
import { ANY_PORT, linked, open } from './sockets.ts';

const test = suite('zmq differential');

process.removeAllListeners('warning');
const require = createRequire(import.meta.url);
const theirs = { ...require('zeromq'), ...require('zeromq/draft') };
const mine = { ...ours, ...ourDrafts };

const SOCKETS = Object.keys(theirs).filter((name) => theirs[name].prototype instanceof theirs.Socket);

test('every export is there, by name, by default import and by require', () => {
  assert.equal(SOCKETS.length, 19);
  for (const [name, value] of Object.entries(theirs)) assert.equal(typeof mine[name], typeof value, name);
  for (const [name, value] of Object.entries(ours)) assert.equal(named[name], value);
  assert.equal(typeof require('@edgewise/zmq').Dealer, 'function');
  assert.deepEqual([mine.version, mine.capability], [theirs.version, theirs.capability]);
  for (const key of Object.values(mine.curveKeyPair())) assert.equal(key.length, 40);
});

const ADDED_OPTIONS = {
  Router: ['disconnectMessage', 'helloMessage', 'notify'],
  Dealer: ['helloMessage', 'hiccupMessage'],
  Server: ['disconnectMessage', 'helloMessage'],
  Client: ['helloMessage', 'hiccupMessage'],
};

test('every class has the same methods and options', () => {
  for (const name of [...SOCKETS, 'Context', 'Observer', 'Proxy']) {
    const [expected, actual] = [members(theirs[name]), members(mine[name])];
    // zeromq's types hide these, though its objects have them.
    const hidden = ['emitter', ...(name === 'Dish' ? [] : ['join', 'leave'])];
    if (SOCKETS.includes(name) && !expected.has('sendTimeout')) hidden.push('send');
    if (SOCKETS.includes(name) && !expected.has('receiveTimeout'))
      hidden.push('receive', Symbol.asyncIterator);
    for (const [key, kind] of expected) {
      const where = `${name}.${String(key)}`;
      if (hidden.includes(key)) assert.ok(!actual.has(key), where);
      else if (kind === 'value') assert.ok(actual.has(key), where);
      else assert.deepEqual(actual.get(key), kind, where);
    }
    const extra = [...actual].filter(([key, kind]) => kind.set && !expected.has(key)).map(([key]) => key);
    const added = [
      ...(SOCKETS.includes(name) ? ['inBatchSize', 'outBatchSize', 'reconnectStop'] : []),
      ...(expected.has('sendTimeout') ? ['copy', 'disposeTimeout', 'queueLimit'] : []),
      ...(expected.has('receiveTimeout') ? ['metadata'] : []),
      ...(ADDED_OPTIONS[name] ?? []),
    ];
    assert.deepEqual(extra.sort(), added.sort(), name);
  }
});

test('every option has the same default, and takes and refuses the same values', async ({ use }) => {
  const values = [true, false, 0, 1, 2.5, 200, -1, 'text', Buffer.from('bytes'), null, undefined];
  for (const name of [...SOCKETS, 'Context']) {
    const pair = [theirs, mine].map((library) => new library[name]());
    if (name !== 'Context') pair.forEach(use);
    const agree = async (run, what) => {
      const [expected, actual] = await Promise.all(pair.map((each) => outcome(() => run(each))));
      assert.deepEqual(actual, expected, `${name}.${what}`);
    };
    for (const [key, { get }] of members(theirs[name])) {
      if (get && key !== 'context' && key !== 'events') await agree((each) => each[key], `${key} by default`);
    }
    // The options of all sockets need trying only once.
    const common = name === 'Pair' ? new Map() : members(theirs.Socket);
    for (const [key, { set }] of members(theirs[name])) {
      if (!set || (name !== 'Context' && common.has(key)) || key === 'verbosity') continue;
      for (const value of values) {
        if (value === -1 && /^(affinity|typeOfService|vmciBuffer)/.test(key)) continue;
        // zeromq takes these, and the system then refuses them for each connection.
        if ((value === 0 || value === 200) && /^tcpKeepalive./.test(key)) continue;
        if (key === 'interface' && value?.length > 0) continue;
        await agree((each) => Object.assign(each, { [key]: value })[key], `${key} = ${value}`);
      }
    }
  }
});

test('the same values make the same frames', async (context) => {
  const values = [
    'é',
    '\ud800',
    '',
    null,
    16.5,
    10n,
    true,
    {},
    [1, [2]],
    undefined,
    Float32Array.of(1),
    new ArrayBuffer(2),
  ];
  const received = [];
  for (const library of [theirs, mine]) {
    const [push, pull] = await linked(context, library.Push, library.Pull);
    await push.send(values);
    received.push(await pull.receive());
  }
  assert.deepEqual(received[1], received[0]);
});

const closed = (socket) => socket.close() ?? socket;

const FAILURES = {
  'a malformed address': (make) => make('Pull').bind('nonsense'),
  'an unknown transport': (make) => make('Pull').connect('pigeon://home'),
  'a transport of another pattern': (make) => make('Pull').connect('udp://127.0.0.1:0'),
  'an unknown interface': (make) => make('Pull').bind('tcp://no-such-interface:*'),
  'an address that is no string': (make) => make('Pull').bind(1),
  'an address in use': async (make) => {
    await make('Pull').bind('inproc://taken');
    await make('Pull').bind('inproc://taken');
  },
  'unbinding what is not bound': (make) => make('Pull').unbind('tcp://127.0.0.1:0'),
  'disconnecting what is not connected': (make) => make('Pull').disconnect('inproc://nowhere'),
  'an unknown property': (make) => Object.assign(make('Pull'), { lingre: 1 }),
  'a read-only option': (make) => Object.assign(make('Pull'), { lastEndpoint: 'x' }),
  'no message': (make) => make('Publisher').send(),
  'a receiveTimeout': (make) => make('Pull', { receiveTimeout: 1 }).receive(),
  'a sendTimeout': (make) => make('Push', { sendTimeout: 1 }).send('x'),
  'a sendTimeout of 0': (make) => make('Push', { sendTimeout: 0 }).send('x'),
  'a receive out of turn': (make) => make('Request', { receiveTimeout: 1 }).receive(),
  'a send out of turn': (make) => make('Reply', { sendTimeout: 0 }).send('x'),
  'an unknown peer': (make) => make('Router', { mandatory: true, sendTimeout: 0 }).send(['nobody', 'x']),
  'a missing group': (make) => make('Radio').send('x', {}),
  'missing options': (make) => make('Server').send('x'),
  'closing during a receive': (make) => {
    const socket = make('Pull');
    return [socket.receive(), socket.close()][0];
  },
  'closing during a send': (make) => {
    const socket = make('Push');
    return [socket.send('x'), socket.close()][0];
  },
  'a receive after closing': (make) => closed(make('Pull')).receive(),
  'a send after closing': (make) => closed(make('Push')).send('x'),
  'a bind after closing': (make) => closed(make('Pull')).bind(ANY_PORT),
  'an option after closing': (make) => closed(make('Pull')).linger,
  'events after closing': (make) => closed(make('Pull')).events,
  'too many sockets': (make, library) => {
    const context = new library.Context({ maxSockets: 1 });
    return [make('Pull', { context }), make('Pull', { context })];
  },
  'a Proxy with no address': (make, library) => new library.Proxy(make('Pull'), make('Push')).run(),
};

test('the same failures have the same codes', async (context) => {
  for (const [name, fail] of Object.entries(FAILURES)) {
    const outcomes = [];
    for (const library of [theirs, mine]) {
      const own = new library.Context();
      const make = (kind, options) => open(context, library[kind], { context: own, ...options });
      outcomes.push(await outcome(() => fail(make, library)));
    }
    assert.ok(!('value' in outcomes[0]), name);
    assert.deepEqual(outcomes[1], outcomes[0], name);
  }
});

// zeromq cannot be asked: once a constructor of its has thrown, it crashes or hangs at exit.
test('a constructor names the option that it refuses, and leaves its argument alone', (context) => {
  assert.throws(() => new mine.Pull({ lingre: 1 }), { name: 'TypeError', message: /Pull.*lingre/ });
  assert.throws(() => new mine.Pull({ linger: Number.NaN }), { name: 'RangeError', message: /linger/ });
  assert.throws(() => new mine.Pull({ context: theirs.context }), { name: 'TypeError', message: /context/ });
  const options = Object.freeze({ context: new mine.Context() });
  assert.equal(context.use(new mine.Pull(options)).context, options.context);
});

test('an option that comes too late gives a warning', async (context) => {
  const [socket] = await linked(context, mine.Push, mine.Pull);
  const warning = new Promise((resolve) => process.once('warning', resolve));
  socket.linger = 0;
  socket.backlog = 5;
  assert.match((await warning).message, /will not take effect until/);
});

test.run();
