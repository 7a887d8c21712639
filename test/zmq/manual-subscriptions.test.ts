// An XPublisher with `manual` gives each subscription to the subscriber that asked, and to no other.
import assert from 'node:assert/strict';
import * as zmq from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, inproc, isPending, onZeromqDriver, open, range, take, text, warnings } from './sockets.ts';

const test = suite('zmq manual subscriptions');

const canPause = process.platform === 'linux';

async function publishing(context, address = inproc(), options = {}) {
  const publisher = open(context, zmq.XPublisher, { manual: true, ...options });
  await publisher.bind(address);
  const { lastEndpoint } = publisher;
  /** Connects a subscriber that sends these messages. */
  function join(...messages) {
    const subscriber = open(context, zmq.XSubscriber, options);
    subscriber.connect(lastEndpoint);
    for (const message of messages) assert.ok(subscriber.trySend(message));
    return subscriber;
  }
  return { publisher, join };
}

/** Grants the requests among the next messages, and returns the plain ones. */
async function grant(publisher, count) {
  const plain = [];
  for (const _ of range(count)) {
    const message = await publisher.receive();
    if (message[0][0] === 1) publisher.subscribe(message[0].subarray(1));
    else plain.push(text(message).join('+'));
  }
  return plain;
}

/** What each subscriber has been sent. An XSubscriber drops a topic that it did not ask for, so each asks for all. */
async function deliveries(publisher, subscribers, topics) {
  for (const subscriber of subscribers) await subscriber.send('\x01');
  for (const _ of subscribers) {
    await publisher.receive();
    publisher.subscribe('end');
  }
  await publisher.sendAll([...topics, 'end']);
  return Promise.all(
    subscribers.map(async (subscriber) => {
      const got = [];
      while (got.at(-1) !== 'end') got.push(...(await take(subscriber, 1)));
      return got.slice(0, -1);
    }),
  );
}

for (const [name, plain] of Object.entries({
  'a plain message': ['hello'],
  'an empty message': [''],
  'more plain messages than libzmq receives between commands': range(250).map((i) => `plain ${i}`),
  'a plain message of several frames': [['one', 'two', 'three']],
})) {
  test(`requests behind ${name} go to those who made them`, async (context) => {
    const given = warnings(context);
    const { publisher, join } = await publishing(context);
    const { lastEndpoint } = publisher;
    const subscribers = [join(...plain), join('\x01a', ...plain), join('\x01b'), join('\x01c')];
    const received = await grant(publisher, 2 * plain.length + 3);
    assert.deepEqual(
      received,
      [...plain, ...plain].map((message) => [message].flat().join('+')),
    );
    assert.equal(publisher.lastEndpoint, lastEndpoint);
    const got = await deliveries(publisher, subscribers, ['a', 'b', 'c']);
    await new Promise(setImmediate);
    if (!canPause || (onZeromqDriver && Array.isArray(plain[0]))) assert.deepEqual(got, [[], [], [], []]);
    else assert.deepEqual([got, given], [[[], ['a'], ['b'], ['c']], []]);
  });
}

test('an answer to a plain message applies to nobody', async (context) => {
  const { publisher, join } = await publishing(context);
  const subscribers = [join('\x01a'), join('hello')];
  await grant(publisher, 2);
  publisher.subscribe('private');
  assert.deepEqual(await deliveries(publisher, subscribers, ['a', 'private']), [['a'], []]);
});

test('with no socket to spare, requests behind a plain message go to nobody, and later ones work', async (context) => {
  warnings(context);
  const options = { context: new zmq.Context({ maxSockets: 4 }) };
  const { publisher, join } = await publishing(context, inproc(), options);
  const subscribers = [join(['hello', 'there']), join('\x01a'), join('\x01b')];
  assert.deepEqual(await grant(publisher, 3), ['hello+there']);
  await subscribers[1].send('\x01c');
  await grant(publisher, 1);
  assert.deepEqual(await deliveries(publisher, subscribers, ['a', 'b', 'c']), [[], ['c'], []]);
});

test('a send between a request and its answer does not lose it to the departure of another', async (context) => {
  const { publisher, join } = await publishing(context);
  const leaving = join('\x01brief');
  await grant(publisher, 1);
  const staying = join('\x01a');
  await publisher.receive();
  leaving.close();
  // It takes several commands to end a connection, and libzmq's own thread sends them.
  const sends = [];
  for (const _ of range(10)) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
    sends.push(publisher.send('noise'), publisher.sendAll(['noise']));
    assert.equal(publisher.writable, canPause);
    void publisher.readable;
  }
  if (canPause) assert.equal(publisher.trySend('noise'), true);
  publisher.subscribe('a');
  await Promise.all([...sends, publisher.send('a')]);
  assert.deepEqual(text(await staying.receive({ timeout: 5000 })), ['a']);
});

test(
  'no subscription goes astray while a peer chatters, others leave and a loop publishes',
  async (context) => {
    const { publisher, join } = await publishing(context, ANY_PORT);
    const chatty = join();
    const names = range(30).map((i) => `<${i}>`);
    let granted = 0;
    const answering = (async () => {
      for await (const [request] of publisher) {
        if (request[0] !== 1 || request.includes('brief')) continue;
        publisher.subscribe(request.subarray(1));
        if (++granted === names.length) break;
      }
    })();
    const feeding = (async () => {
      while (granted < names.length && !publisher.closed) await publisher.send('noise');
    })();
    const subscribers = [];
    for (const name of names) {
      const brief = join('\x01brief');
      await chatty.sendAll(Array(20).fill('chatter'));
      subscribers.push(join(`\x01${name}`));
      await new Promise(setImmediate);
      brief.close();
    }
    await Promise.all([answering, feeding]);
    await publisher.sendAll(names);
    assert.deepEqual((await Promise.all(subscribers.map((each) => take(each, 1)))).flat(), names);
  },
  { skip: !canPause && 'needs Linux' },
);

test('a request from before manual was set, or from while it was off, gives nobody else its topic', async (context) => {
  warnings(context);
  const { publisher, join } = await publishing(context);
  publisher.manual = false;
  const subscribers = [];
  for (const topic of ['a', 'b', 'c', 'd']) {
    subscribers.push(join(`\x01${topic}`));
    assert.equal(publisher.readable, true);
    publisher.manual = subscribers.length % 2 === 1;
    await new Promise(setImmediate);
  }
  publisher.manual = true;
  subscribers.push(join('\x01e'));
  await grant(publisher, 5);
  const got = await deliveries(publisher, subscribers, ['a', 'b', 'c', 'd', 'e']);
  assert.deepEqual(got, [['a'], [], ['c'], [], ['e']]);
});

test('a receive before the first bind leaves the socket as one with no address', async (context) => {
  const given = warnings(context);
  const publisher = open(context, zmq.XPublisher, { manual: true });
  assert.equal(await isPending(publisher.receive()), true);
  publisher.subscribe('nobody has asked');
  publisher.backlog = 5;
  await new Promise(setImmediate);
  assert.deepEqual([publisher.lastEndpoint, given], [null, []]);
});

test('a bind just after the receive of a plain message gives no request to another subscriber', async (context) => {
  warnings(context);
  const { publisher, join } = await publishing(context);
  const subscribers = [join('\x01a'), join()];
  await grant(publisher, 1);
  await subscribers[0].send('hello');
  // On the zeromq driver, this only begins to fetch the message.
  const plain = publisher.tryReceive();
  subscribers[1].trySend('\x01b');
  publisher.bindSync(inproc());
  await grant(publisher, Array.isArray(plain) ? 1 : 2);
  assert.deepEqual((await deliveries(publisher, subscribers, ['a', 'b']))[0], ['a']);
});

test.run();
