import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { Socket } from '@edgewise/core';
import { lines, statsOf, TcpStream } from '@edgewise/evented';
import { XPublisher } from '@edgewise/zmq';
import { unlessLinux } from '../evented/socket-fixtures.ts';
import { suite } from '../harness/suite.ts';
import { ANY_PORT, open, until } from '../zmq/sockets.ts';
import { restartUnderLoad, unlessPosix } from './restarting.ts';
import { startExample } from './start-example.ts';

const test = suite('the examples for production');

test('a restart under load loses no request', (context) => restartUnderLoad(context, 2), {
  skip: unlessPosix,
});

test(
  'processes of a cluster share the connections to one port',
  async (context) => {
    // A socket that does not listen gets no connections, and keeps other tests off the port.
    const reserved = context.use(Socket.create('IPv4'));
    reserved.reusePort = true;
    reserved.bind({});
    const address = reserved.localAddress;
    const { printed } = startExample(context, 'cluster', address.port, 2);
    const [, ...processes] = await printed(/(\d+) is listening\n(\d+) is listening/);
    const greetings = new Set();
    for (let i = 0; i < 100 && greetings.size < 2; i++)
      greetings.add(String(await context.use(await TcpStream.connect(address)).readToEnd()));
    assert.deepEqual(greetings, new Set(processes.map((pid) => `hello from ${pid}\n`)));
  },
  { skip: unlessLinux },
);

test('the metrics of a bridge show a client that stalls, and keep its counts when it leaves', async (context) => {
  const publisher = open(context, XPublisher);
  await publisher.bind(ANY_PORT);
  const { printed } = startExample(context, 'metrics/main', publisher.lastEndpoint);
  const [, port, metricsPort] = (await printed(/port (\d+).*port (\d+)/)).map(Number);
  let metrics: Record<string, number> = {};
  async function scrape() {
    const [response] = await once(
      get(`http://127.0.0.1:${metricsPort}/metrics`, { agent: false }),
      'response',
    );
    const samples = (await text(response)).matchAll(/^(?:bridge_)?(\w+) (\S+)$/gm);
    metrics = Object.fromEntries(Array.from(samples, ([, name, value]) => [name, Number(value)]));
    return metrics;
  }
  const connect = async () => context.use(await TcpStream.connect({ port }));
  const [reader, stalled] = [(await connect()).framed(lines()), await connect()];
  await publisher.receive(); // the subscription
  await until(async () => (await scrape()).open_connections === 2);

  let published = 0;
  while (!(await scrape()).dropped_messages_total) {
    await publisher.sendAll(Array(500).fill('x'.repeat(4000)));
    for (let i = 0; i < 500; i++, published++) await reader.receive();
  }
  await until(async () => (await scrape()).longest_stall_seconds > 0.02);
  assert.equal(metrics.received_messages_total, published);
  assert.ok(metrics.queued_messages > 0 && metrics.queued_bytes > 0, JSON.stringify(metrics));
  assert.ok(metrics.sent_bytes_total > statsOf(reader).received);
  assert.ok(metrics.sent_bytes_total < 2 * statsOf(reader).received);
  assert.ok(metrics.nodejs_eventloop_lag_p99_seconds > 0);

  const before = metrics;
  stalled.reset();
  await until(async () => (await scrape()).open_connections === 1);
  assert.ok(metrics.dropped_messages_total > before.dropped_messages_total);
  assert.ok(metrics.sent_bytes_total >= before.sent_bytes_total);
  const { connections_total, queued_messages, queued_bytes, longest_stall_seconds } = metrics;
  assert.deepEqual([connections_total, queued_messages, queued_bytes, longest_stall_seconds], [2, 0, 0, 0]);
});

test.run();
