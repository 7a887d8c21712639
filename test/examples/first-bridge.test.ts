import assert from 'node:assert/strict';
import { createInterface } from 'node:readline';
import { lines, TcpStream } from '@edgewise/evented';
import { XPublisher } from '@edgewise/zmq';
import { start } from '../harness/process.ts';
import { suite } from '../harness/suite.ts';

const test = suite('the first bridge');

const example = (context, name, ...args) =>
  start(context, process.execPath, [`../examples/first-bridge/${name}.mjs`, ...args]);

async function startBridge(context, address) {
  const bridge = example(context, 'bridge', address, '0');
  const [, port] = await bridge.printed(/port (\d+)\n/);
  async function subscribe(topic) {
    const client = context.use(await TcpStream.connect({ port: Number(port) })).framed(lines());
    await client.send(`subscribe ${topic}`);
    return client;
  }
  return { ...bridge, subscribe };
}

test('a client gets the large trades of its topic, up to the last before Ctrl-C', async (context) => {
  const [, address] = await example(context, 'feed', 'tcp://127.0.0.1:*').printed(/on (\S+)\n/);
  const { child, finished, subscribe } = await startBridge(context, address);
  const received = [];
  for await (const line of await subscribe('trade.ACME')) {
    if (received.push(line) === 3) child.kill('SIGINT');
  }
  const { code, stdout, stderr } = await finished;
  assert.deepEqual([code, stderr], [0, `a client left: ${received.length} sent, 0 dropped\n`]);
  assert.deepEqual(received, stdout.match(/^trade\.ACME \d+ [345]00$/gm).slice(-received.length));
  assert.doesNotMatch(stdout, / [12]00$/m);
});

async function bindFeed(context) {
  const feed = context.use(new XPublisher({ noDrop: true, linger: 0 }));
  await feed.bind('tcp://127.0.0.1:*');
  return feed;
}

test('the feed has a subscription until the last client that wants it has left, in any way', async (context) => {
  const feed = await bindFeed(context);
  const { subscribe } = await startBridge(context, feed.lastEndpoint);
  const expect = async (request) => assert.equal(String(await feed.receive()), request);
  const departures = {
    unsubscribing: (client) => client.send('unsubscribe unsubscribing'),
    closing: (client) => client.close(),
    ending: (client) => client.end(),
    resetting: (client) => client.stream.reset(),
  };
  const staying = await subscribe('shared');
  await expect('\x01shared');
  for (const [topic, leave] of Object.entries(departures)) {
    const client = await subscribe('shared');
    await client.sendAll([`subscribe ${topic}`, `subscribe ${topic}`]);
    await expect(`\x01${topic}`);
    await leave(client);
    await expect(`\x00${topic}`);
    client.close();
  }
  staying.close();
  await expect('\x00shared');
});

test('a client that stops reading holds up neither the output nor the exit', async (context) => {
  const feed = await bindFeed(context);
  const { child, finished, subscribe } = await startBridge(context, feed.lastEndpoint);
  const trade = (topic, id) => [topic, JSON.stringify({ id, shares: 300 })];
  await subscribe('trade.');
  await feed.receive();

  // More than the kernel's buffers and the outlet's queue hold together.
  const total = 10_000;
  const topic = 'trade.'.padEnd(1000, 'x');
  createInterface(child.stdout).on('line', (line) => {
    if (line.startsWith('trade.last')) child.kill('SIGINT');
  });
  await feed.sendAll(Array.from({ length: total }, (_, id) => trade(topic, id)));
  await feed.send(trade('trade.last', 0));
  const { code, stdout, stderr } = await finished;
  assert.equal(code, 0, stderr);
  assert.equal(stdout.split(topic).length - 1, total);
  assert.match(stderr, /^a client left: \d+ sent, [1-9]\d* dropped\n$/);
});

test.run();
