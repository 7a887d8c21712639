// What v5-compat does beyond the comparison in v5-differential.test.ts.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import zmq from '@edgewise/zmq/v5-compat';
import { runScript } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';
import { PEERS, remote } from './peers/remote.ts';
import { ANY_PORT, inproc, isPending, onZeromqDriver, range } from './sockets.ts';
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

test('a subscriber in the same thread keeps up with a loop of sends, though it is slow', async (context) => {
  const [pub, sub] = joined(openV5(context, 'xpub'), openV5(context, 'sub'), inproc());
  // Fewer messages than a burst then take longer than the reactor's budget.
  sub.on('message', () => {
    for (const until = performance.now() + 0.06; performance.now() < until; );
  });
  const received = messages(sub.subscribe(''), 5000);
  await once(pub, 'message');
  for (const n of range(5000)) pub.send(n);
  assert.deepEqual(await received, numbered(5000));
});

test('close delivers the queued messages that fit', async (context) => {
  const [pull, push] = joined(openV5(context, 'pull'), openV5(context, 'push', { linger: 60_000 }));
  const received = messages(pull, 900);
  for (const n of range(900)) push.send(n);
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
  assert.deepEqual(codes, ['0 EAGAIN', '1 EBADF', '2 EBADF']);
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

test.run();
