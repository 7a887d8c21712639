// What v5-compat does beyond the comparison in v5-differential.test.ts. Much of it is what zeromq 5.3.1 did.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { inherits } from 'node:util';
import { statsOf } from '@edgewise/evented';
import zmq from '@edgewise/zmq/v5-compat';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { PEERS, remote } from './peers/remote.ts';
import { ANY_PORT, inproc, isPending, onZeromqDriver, range, text, until } from './sockets.ts';
import { joined, messages, openV5, sent } from './v5-sockets.ts';

const test = suite('zmq v5-compat');

const numbered = (count) => range(count).map((n) => [`${n}`]);

/** A pull and a push between which two messages fit. */
function tight(context) {
  const pull = openV5(context, 'pull').setsockopt(zmq.ZMQ_RCVHWM, 1);
  return joined(pull, openV5(context, 'push').setsockopt(zmq.ZMQ_SNDHWM, 1), inproc());
}

for (const [name, command, script, skip] of PEERS) {
  const run = async (context) => {
    const openPeer = remote(context, command, script);
    const router = openV5(context, 'router');
    router.on('message', (id, ...frames) => router.send(id, zmq.ZMQ_SNDMORE).send([...frames, id]));
    await once(router.bind(ANY_PORT), 'bind');
    const client = await openPeer('Request', { routingId: 'me' });
    await client.connect(router.last_endpoint);
    await client.send(['\x00\xff', '']);
    assert.deepEqual(await client.receive(), ['\x00\xff', '', 'me']);

    const feed = await openPeer('XPublisher');
    const sub = openV5(context, 'sub').connect(await feed.bind());
    const news = messages(sub.subscribe('top'), 1);
    assert.deepEqual(await feed.receive(), ['\x01top']);
    await feed.send(['topic', 'news']);
    assert.deepEqual(await news, [['topic', 'news']]);
  };
  test(`answers requests from ${name}, and subscribes to it`, run, { skip });
}

test('sends queue without limit behind a stalled peer, and keep their order', async (context) => {
  const [pull, push] = tight(context);
  pull.pause();
  const done = [];
  for (const n of range(600)) push.send(n, 0, (error) => done.push(error ?? n));
  const last = sent(push, 600);
  assert.equal(await isPending(last), true);
  const received = messages(pull, 601);
  pull.resume();
  assert.deepEqual([await received, await last, done], [numbered(601), undefined, range(600)]);
});

test('a send with room reaches libzmq and calls back before it returns', (context) => {
  const [, push] = joined(openV5(context, 'pull'), openV5(context, 'push'), inproc());
  const log = [];
  function note(...args) {
    log.push([this === push, ...args]);
  }
  for (const n of range(500)) push.send(n, zmq.ZMQ_SNDMORE, note).send('end', 0, note);
  assert.deepEqual(
    log,
    range(1000).map(() => [true]),
  );
});

test('a loop that never yields sends what was queued once there is room', async (context) => {
  const push = openV5(context, 'push');
  const address = inproc();
  const done = [];
  push.bindSync(address);
  for (const n of range(3)) push.send(n, 0, () => done.push(n));
  assert.deepEqual(done, []);
  const received = messages(openV5(context, 'pull').connect(address), 4);
  push.send(3, 0, () => done.push(3));
  assert.deepEqual(done, range(4));
  assert.deepEqual(await received, numbered(4));
});

test(
  'process.exit() straight after a loop of sends loses nothing',
  async (context) => {
    const pull = openV5(context, 'pull').bindSync(ANY_PORT);
    const received = messages(pull, 900);
    const script = `import { socket } from '@edgewise/zmq/v5-compat';
      const push = socket('push', { linger: 60_000 }).connect('${pull.last_endpoint}');
      for (let n = 0; n < 900; n++) push.send(n);
      process.exit();`;
    await runScript(context, script);
    assert.deepEqual(await received, numbered(900));
  },
  { skip: onZeromqDriver && 'zeromq drops unsent messages at exit' },
);

test('an endless chain of callbacks neither overflows the stack nor starves the event loop', async (context) => {
  const pub = openV5(context, 'pub');
  let count = 0;
  const again = () => pub.closed || pub.send(count++, 0, again);
  again();
  await until(() => count > 200);
  pub.close();
});

test('a mandatory router reports an unknown peer at once, and waits for a full one', async (context) => {
  const router = openV5(context, 'router')
    .setsockopt(zmq.ZMQ_ROUTER_MANDATORY, 1)
    .setsockopt(zmq.ZMQ_SNDHWM, 1);
  assert.throws(() => router.send(['nobody', 'x']), { code: 'EHOSTUNREACH' });
  const failure = once(router, 'error');
  router.send(['nobody', 'x']);
  assert.equal((await failure)[0].code, 'EHOSTUNREACH');

  const dealer = openV5(context, 'dealer', { identity: 'slow' }).setsockopt(zmq.ZMQ_RCVHWM, 1);
  joined(router, dealer, inproc());
  dealer.send('hello');
  await messages(router, 1);
  const received = messages(dealer, 50);
  for (const n of range(50)) router.send(['slow', n]);
  const queuedFailure = once(router.send(['nobody', 'x']), 'error');
  assert.deepEqual([await received, (await queuedFailure)[0].code], [numbered(50), 'EHOSTUNREACH']);
});

test('every type takes an identity and both marks, and the timeouts have no effect', async (context) => {
  for (const type of Object.keys(zmq.types)) {
    const socket = openV5(context, type, { identity: 'me' });
    const options = [zmq.ZMQ_SNDHWM, zmq.ZMQ_RCVHWM, zmq.ZMQ_SNDTIMEO, zmq.ZMQ_RCVTIMEO];
    const values = options.map((id) => socket.setsockopt(id, 7).getsockopt(id));
    assert.deepEqual(
      [socket.identity, values, socket.getsockopt(zmq.ZMQ_TYPE)],
      ['me', [7, 7, 7, 7], zmq.types[type]],
    );
  }
  const push = openV5(context, 'push').setsockopt(zmq.ZMQ_SNDTIMEO, 0).send('0');
  const pull = openV5(context, 'pull').setsockopt(zmq.ZMQ_RCVTIMEO, 0);
  joined(push, pull);
  assert.deepEqual(await messages(pull, 1), numbered(1));
  assert.equal(await isPending(once(pull, 'error')), true);
});

test('a paused socket can be read by hand, and emits the rest when it resumes', async (context) => {
  const [pull, push] = joined(openV5(context, 'pull'), openV5(context, 'push'), inproc());
  pull.pause();
  assert.equal(pull.read(), null);
  for (const n of range(4)) push.send(n);
  await isPending(once(pull, 'message'));
  const read = [];
  await until(() => read.push(...(pull.read() ?? [])) === 2);
  const rest = messages(pull, 2);
  pull.resume();
  assert.deepEqual(
    [text(read), await rest],
    [
      ['0', '1'],
      [['2'], ['3']],
    ],
  );
});

test('Socket can be inherited with call and util.inherits', async (context) => {
  function Shouting(type) {
    zmq.Socket.call(this, type);
  }
  inherits(Shouting, zmq.Socket);
  Shouting.prototype.send = function (words) {
    return zmq.Socket.prototype.send.call(this, words.toUpperCase());
  };
  const [pull, push] = joined(context.use(new Shouting('pull')), context.use(new Shouting('push')));
  push.send('hello');
  assert.deepEqual(await messages(pull, 1), [['HELLO']]);
  assert.ok(openV5(context, 'pub') instanceof zmq.Socket && push instanceof zmq.Socket);
  assert.deepEqual([push._zmq.state, push.close()._zmq.state], [zmq.STATE_READY, zmq.STATE_CLOSED]);
});

test('what a listener throws goes to the error listener before the next message', async (context) => {
  const [pull, push] = joined(openV5(context, 'pull'), openV5(context, 'push'), inproc());
  const log = [];
  pull.on('error', ({ message }) => log.push(message));
  pull.on('message', (job) => log.push(`${job}`) % 3 === 1 && assert.fail('thrown'));
  for (const n of range(4)) push.send(n);
  await until(() => log.length === 6);
  assert.deepEqual(log, ['0', 'thrown', '1', '2', 'thrown', '3']);
});

test('no message is emitted before an immediate that was set before it came', async (context) => {
  const [pull, push] = joined(openV5(context, 'pull'), openV5(context, 'push'), inproc());
  const log = [];
  await isPending(once(pull, 'message'));
  setImmediate(() => log.push('immediate'));
  push.send('x');
  await new Promise((resolve) => pull.on('message', () => resolve(log.push('message'))));
  assert.deepEqual(log, ['immediate', 'message']);
});

test('unref lets the process exit, also while paused, and a queue that has emptied holds nothing', async (context) => {
  const script = `import { Pull } from '@edgewise/zmq';
    import { socket, ZMQ_SNDHWM } from '@edgewise/zmq/v5-compat';
    const push = socket('push', { linger: 0 }).setsockopt(ZMQ_SNDHWM, 1).bindSync('inproc://a').send('queued');
    await new Promise((resolve) => setTimeout(resolve, 5));
    globalThis.full = new Pull({ receiveHighWaterMark: 1 });
    full.connect('inproc://a');
    push.send('fills the link');
    const paused = socket('pull').bindSync('inproc://b');
    paused.pause();
    socket('push').connect('inproc://b').send('held');
    setTimeout(() => paused.unref(), 5);
    socket('sub').unref();`;
  assert.equal(await runScript(context, script), '');
});

test('close delivers the queued messages that fit', async (context) => {
  const [pull, push] = joined(openV5(context, 'pull'), openV5(context, 'push', { linger: 60_000 }));
  const received = messages(pull, 900);
  const reused = [];
  push.pause();
  for (const n of range(900)) push.send(Object.assign(reused, [n]));
  push.close();
  assert.deepEqual(await received, numbered(900));
});

test('close fails the other messages in order, and every later one', async (context) => {
  const push = openV5(context, 'push');
  const codes = [];
  for (const n of range(3)) push.send(n, 0, ({ code }) => codes.push(`${n} ${code}`)).send('no callback');
  push.pause();
  push.close();
  assert.equal((await sent(push, 'late')).code, 'EBADF');
  assert.deepEqual(codes, ['0 EBADF', '1 EBADF', '2 EBADF']);
});

test('a send after close that has no callback is dropped in silence', async (context) => {
  const push = openV5(context, 'push').close();
  push.send('nobody listens for errors');
  const failure = once(push, 'error');
  push.send('somebody does');
  assert.equal(await isPending(failure), true);
});

test('a bad message fails alone', async (context) => {
  const [pull, push] = tight(context);
  const received = messages(pull, 1);
  assert.equal((await sent(push, ['half', Symbol()])).name, 'TypeError');
  assert.throws(() => push.send('x', 0, 'callback'), /callback/);
  assert.throws(() => pull.send('x'), { code: 'ENOTSUP' });
  assert.throws(() => zmq.proxy(pull, {}), /backend/);
  push.send('good');
  assert.deepEqual(await received, [['good']]);
});

test('no message is emitted after a listener has paused or closed the socket', async (context) => {
  const [pull, push] = joined(openV5(context, 'pull'), openV5(context, 'push'), inproc());
  push.send('pause').send('close').send('unheard');
  const heard = [];
  pull.on('message', (method) => heard.push(String(method)) && pull[method]());
  for (const expected of [['pause'], ['pause', 'close']]) {
    await once(pull, 'message');
    assert.deepEqual([await isPending(once(pull, 'message')), heard], [true, expected]);
    pull.resume();
  }
});

test('unbindSync unbinds, and a monitor can be stopped and started', async (context) => {
  const socket = openV5(context, 'pull').monitor().monitor();
  const heard = [];
  socket.on('listen', (_, address) => heard.push(address));
  socket.unmonitor().monitor();
  await once(socket.bind(ANY_PORT), 'listen');
  const address = socket.last_endpoint;
  socket.unbindSync(address);
  await once(socket, 'close');
  socket.unmonitor().bindSync(ANY_PORT);
  await isPending(once(socket, 'listen'));
  assert.deepEqual(heard, [address]);
});

test('a subclass can decode messages and keep data of its own', async (context) => {
  class Json extends zmq.Socket {
    _socket = 'its own';
    send(value) {
      return super.send(JSON.stringify(value));
    }
  }
  const [pull, push] = joined(openV5(context, 'pull'), context.use(new Json('push')));
  push.send({ n: 1 });
  assert.deepEqual(await messages(pull, 1), [['{"n":1}']]);
});

test('what a listener or a callback throws is uncaught, and loses no message', async (context) => {
  const output = await runScript(
    context,
    `import { socket } from '@edgewise/zmq/v5-compat';
    const [pull, push, thrown] = [socket('pull'), socket('push'), []];
    const fail = (what) => { throw new Error(what); };
    process.on('uncaughtException', ({ message }, origin) => {
      if (thrown.push(origin === 'uncaughtException' && message) === 4) pull.close();
    });
    process.on('exit', () => console.log(thrown.sort().join()));
    pull.on('message', fail).bind('inproc://a', () => {
      push.connect('inproc://a').send('1', 0, () => fail('sent')).send('2');
      fail('bound');
    });`,
  );
  assert.equal(output, '1,2,bound,sent');
});

test('a paused socket keeps the process alive until it closes, and one that only sends does not', async (context) => {
  const output = await runScript(
    context,
    `import { socket } from '@edgewise/zmq/v5-compat';
    const [pull, push] = [socket('pull'), socket('push')];
    // On the zeromq driver, a read of events cannot be unref'd.
    if (!${onZeromqDriver}) push.monitor().unmonitor();
    pull.bindSync('inproc://a');
    pull.pause();
    push.connect('inproc://a').send('held');
    setTimeout(() => console.log(pull.close().closed), 100).unref();`,
  );
  assert.equal(output, 'true');
});

test('a wrong option, or a wrong this, is named', (context) => {
  const socket = openV5(context, 'push');
  assert.throws(() => socket.getsockopt(9999), { code: 'EINVAL', message: /9999/ });
  assert.throws(() => socket.getsockopt(zmq.ZMQ_FD), { code: 'ENOTSUP' });
  assert.throws(() => zmq.socket('push', { linger: 'long' }), /linger/);
  assert.throws(() => Object.create(zmq.Socket.prototype).close(), /Socket has been called/);
  assert.equal(socket.setsockopt('plain_server', true).setsockopt('plain_server', false).plain_server, 0);
});

test('read gives the message that ZMQ_EVENTS tells of, with no turn of the event loop', async (context) => {
  const [pull, push] = joined(context.use(zmq.socket('pull', null)), openV5(context, 'push'), inproc());
  pull.pause();
  const events = () => [pull, push].map((socket) => socket.getsockopt(zmq.ZMQ_EVENTS));
  assert.deepEqual(events(), [0, zmq.ZMQ_POLLOUT]);
  push.send('waits');
  assert.equal(events()[0], zmq.ZMQ_POLLIN);
  // That driver hands a message over a few microtasks later.
  if (onZeromqDriver) await new Promise(setImmediate);
  assert.deepEqual([statsOf(pull).queued, text(pull.read())], [0, ['waits']]);
});

test('the threads follow ZMQ_IO_THREADS until they are set, and ref undoes unref', async (context) => {
  const script = `import { Context, socket } from '@edgewise/zmq/v5-compat';
    console.log(Context.getMaxThreads());
    Context.setMaxThreads(1);
    const pull = socket('pull');
    pull.unref();
    pull.ref();
    setTimeout(() => console.log(pull.close() && Context.getMaxThreads()), 20).unref();`;
  assert.equal(await runScript(context, script, { env: { ...process.env, ZMQ_IO_THREADS: '2' } }), '2\n1');
});

test.run();
