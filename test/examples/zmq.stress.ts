import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { createInterface } from 'node:readline';
import { capability, curveKeyPair, Request, Subscriber, XPublisher } from '@edgewise/zmq';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, nextEvent, onZeromqDriver, open, text } from '../zmq/sockets.ts';
import { startExample } from './start-example.ts';

const test = suite('ZeroMQ examples');

/** Starts an example on a feed, and waits until it has subscribed and printed its own address. */
async function startOnFeed(context, name) {
  const feed = open(context, XPublisher);
  await feed.bind(ANY_PORT);
  const [[address]] = await Promise.all([
    startExample(context, name, feed.lastEndpoint).printed(/\w+:\/\/\S+(?=\n)/),
    feed.receive(),
  ]);
  return { feed, address };
}

function subscribe(context, address, prefix) {
  const subscriber = open(context, Subscriber);
  subscriber.connect(address);
  subscriber.subscribe(prefix);
  return subscriber;
}

test('the topic bridge republishes only high temperatures', async (context) => {
  const { feed, address } = await startOnFeed(context, 'zmq-topic-bridge');
  const alerts = subscribe(context, address, '');
  // A plain Publisher gives no sign of when a subscription has reached it.
  const repeat = setInterval(() => {
    const readings = [
      ['sensor.a.humidity', 90],
      ['sensor.a.temperature', 20],
      ['other.temperature', 90],
      ['sensor.b.temperature', 31],
    ];
    // A send that was still queued at the end of the test would reject.
    for (const reading of readings) feed.trySend(reading);
  }, 5);
  context.defer(() => clearInterval(repeat));
  for (let i = 0; i < 4; i++)
    assert.deepEqual(text(await alerts.receive()), ['alert.sensor.b.temperature', '31 °C']);
});

test('the last-value cache gives each late subscriber the latest value', async (context) => {
  const { feed, address } = await startOnFeed(context, 'zmq-last-value-cache');
  await feed.sendAll([['a', 'old'], ['a', 'new'], ['b', 'other'], ['done']]);
  await subscribe(context, address, 'done').receive();
  for (let i = 0; i < 2; i++)
    assert.deepEqual(text(await subscribe(context, address, 'a').receive()), ['a', 'new']);
});

test('the broker gets each job done once, and exits', async (context) => {
  const { code, stdout, stderr } = await startExample(context, 'zmq-broker').finished;
  assert.deepEqual([code, stderr], [0, '']);
  assert.equal(
    stdout
      .match(/(?<=job )\d(?= done by)/g)
      .sort()
      .join(''),
    '0123456789',
  );
});

test('server-sent events keep text as text, and drop a client that does not read', async (context) => {
  const { feed, address } = await startOnFeed(context, 'zmq-server-sent-events');
  async function connect() {
    const request = get(`${address}events`);
    context.defer(() => request.destroy());
    return (await once(request, 'response'))[0];
  }
  const [slow, fast] = [await connect(), await connect()];
  const lines = createInterface({ input: fast })
    .on('error', () => {})
    [Symbol.asyncIterator]();
  async function roundTrip(message) {
    await feed.send(message);
    assert.deepEqual(JSON.parse((await lines.next()).value.replace(/^data: /, '')), message);
    assert.equal((await lines.next()).value, '');
  }
  await roundTrip(['<b>é</b>', 'one\n\nevent: forged\r\ndata: two']);
  for (let i = 0; i < 64; i++) await roundTrip(['x'.repeat(256 * 1024)]);
  await assert.rejects(once(slow.resume(), 'end'), { code: 'ECONNRESET' });
});

test(
  'the CURVE server answers each listed key by name, and refuses another',
  async (context) => {
    const [alice, bob, stranger] = [curveKeyPair(), curveKeyPair(), curveKeyPair()];
    const server = startExample(
      context,
      'zmq-curve-server',
      `alice=${alice.publicKey}`,
      `bob=${bob.publicKey}`,
    );
    const [, address, curveServerKey] = await server.printed(/on (\S+) with the key (\S{40})/);
    const client = ({ publicKey, secretKey }) =>
      open(context, Request, { curveServerKey, curvePublicKey: publicKey, curveSecretKey: secretKey });
    for (const [name, keys] of Object.entries({ alice, bob })) {
      const member = client(keys);
      member.connect(address);
      assert.deepEqual(text(await member.request('hi')), [`Hello, ${name}`]);
    }
    const outsider = client(stranger);
    const refusal = nextEvent(outsider.events, 'handshake:error:auth');
    outsider.connect(address);
    assert.equal((await refusal).error.status, 400);
  },
  { skip: (onZeromqDriver || !capability.curve) && 'it needs CURVE and metadata' },
);

test.run();
