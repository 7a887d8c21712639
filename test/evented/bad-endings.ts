// Sends peers of every manner through `serve` and `tunnel` at once. Whatever happens, each must get either all that
// it was due and an end, or a prefix of that and an error.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { serve, TcpListener, TcpStream, tunnel } from '@edgewise/evented';
import { TlsStream } from '@edgewise/evented/tls';
import fc from 'fast-check';
import { slowdown } from '../harness/suite.ts';
import { certificates } from './connection-fixtures.ts';
import { assertNoLeak, census } from './socket-fixtures.ts';
import { pattern } from './stream-fixtures.ts';

/** Longer than the 200 ms after which TCP probes a closed window. */
const PATIENCE_MS = 400 * slowdown;
/** The kernel's buffers are kept to about this size, so that little data is enough for back-pressure. */
const BUFFER = 64 * 1024;
const SIZES = [0, 1, 3000, 100_000, 900_000];
const DATA = pattern(Math.max(...SIZES));

const sendAll = (peer) => peer.stream.end(DATA.subarray(0, peer.size));
const sendPart = (peer) => peer.stream.write(DATA.subarray(0, peer.part));

/** Reads until the end or an error, and notes which it was. */
async function receive(peer, pause = 0) {
  try {
    for await (const chunk of peer.stream) {
      peer.chunks.push(chunk);
      if (pause > 0) await sleep(pause);
    }
    peer.ending = 'end';
  } catch (error) {
    peer.ending = error.code;
  }
}

const both = (...steps) => Promise.allSettled(steps);

/** A pair of these must always get everything. */
const GOOD = {
  prompt: (peer) => both(sendAll(peer), receive(peer)),
  slow: (peer) => both(sendAll(peer), receive(peer, 40)),
  async 'half-closes before it reads'(peer) {
    // Two such peers would wait for each other if neither's bytes fitted into the buffers.
    const sent = both(sendAll(peer));
    await Promise.race([sent, sleep(20)]);
    await both(sent, receive(peer));
  },
};

/** `over` resolves when the server has let go of the connection. */
const BAD = {
  'does not read': (peer, over) =>
    both(
      sendAll(peer),
      over.then(() => receive(peer)),
    ),
  'stops sending': (peer) => both(sendPart(peer), receive(peer)),
  async resets(peer) {
    await Promise.race([both(sendPart(peer)), sleep(20)]);
    peer.connection.reset();
  },
  async 'half-closes and resets'(peer) {
    await Promise.race([both(sendAll(peer)), sleep(20)]);
    await sleep(peer.part % 10);
    peer.connection.reset();
  },
};

const MANNERS = { ...GOOD, ...BAD };

/** What a handler does with its client. Each leaves the closing of that stream to `serve`. */
const HANDLERS = {
  async tunnel(stream, { upstream, limit }) {
    using server = upstream;
    await tunnel(stream, server, { idleTimeout: limit });
  },
  async 'a write that is left to the flush'(stream, { origin, limit }) {
    stream.disposeTimeout = limit;
    stream.write(DATA.subarray(0, origin.size)).catch(() => {});
    await both(stream.readToEnd({ timeout: limit }));
  },
  async 'writes with a timeout'(stream, { origin, limit }) {
    const request = both(stream.readToEnd({ timeout: limit }));
    for (let at = 0; at < origin.size; at += 10_000)
      await stream.write(DATA.subarray(at, Math.min(at + 10_000, origin.size)), { timeout: 4 * limit });
    await stream.end();
    await request;
  },
};

function shrinkBuffers(stream) {
  return Object.assign(stream, { sendBufferSize: BUFFER / 2, receiveBufferSize: BUFFER });
}

const peers = fc
  .record({
    manner: fc.constantFrom(...Object.keys(MANNERS)),
    size: fc.constantFrom(...SIZES),
    part: fc.nat(),
  })
  .map((peer) => ({ ...peer, part: peer.part % (peer.size + 1), chunks: [] }));

const connections = fc
  .record({ handler: fc.constantFrom('tunnel', ...Object.keys(HANDLERS)), client: peers, origin: peers })
  .map((plan) => {
    // A handler that is not a tunnel plays the origin itself.
    if (plan.handler !== 'tunnel') plan.origin.manner = 'prompt';
    return { ...plan, good: plan.client.manner in GOOD && plan.origin.manner in GOOD };
  });

function check({ handler, client, origin, good }, seed) {
  const name = (peer) => `${peer.manner} (${peer.part} of ${peer.size})`;
  const pairs =
    handler === 'tunnel'
      ? { client: [client, origin], origin: [origin, client] }
      : { client: [client, origin] };
  for (const [role, [reader, writer]] of Object.entries(pairs)) {
    const got = Buffer.concat(reader.chunks);
    const story = `seed ${seed}, ${handler}, client ${name(client)}, origin ${name(origin)}: the ${role} got ${got.length} bytes and ${reader.ending}`;
    assert.ok(got.length <= writer.size && got.equals(DATA.subarray(0, got.length)), story);
    if (good) assert.equal(reader.ending, 'end', story);
    if (reader.ending === 'end') assert.equal(got.length, writer.size, story);
    else if (reader.ending !== undefined) assert.match(reader.ending, /^E(CONNRESET|PIPE)$/, story);
  }
}

/**
 * Runs `count` connections through one server. With `cutBy: 'timeouts'` those that stall meet a time limit of their
 * handler. With `'grace'` there are no limits, and the server is stopped once the good connections are done.
 */
export async function runBadEndings(context, { seed, count, secure, cutBy }) {
  const limit = cutBy === 'grace' ? Infinity : PATIENCE_MS;
  const { ca, server: identity } = secure ? certificates() : {};
  const origins = context.use(await TcpListener.bind({}, { noDelay: true }));
  const before = census();
  const listener = context.use(await TcpListener.bind({}, { noDelay: true }));
  const connect = async ({ localAddress }) =>
    shrinkBuffers(context.use(await TcpStream.connect(localAddress, { noDelay: true })));
  const plans = fc
    .sample(connections, { seed, numRuns: count, unbiased: true })
    .map((plan) => ({ ...plan, limit }));
  const stop = new AbortController();
  context.defer(() => stop.abort());
  let accepted = 0;
  const handle = async (connection) => {
    const plan = plans[accepted++];
    shrinkBuffers(connection);
    const stream = secure ? await TlsStream.accept(connection, identity) : connection;
    plan.begun(stream);
    await HANDLERS[plan.handler](stream, plan);
  };
  const errors = [];
  const onError = (error) => errors.push(error);
  const served = serve(listener, handle, { signal: stop.signal, grace: 50, onError });

  for (const plan of plans) {
    const { client, origin } = plan;
    const begun = new Promise((resolve) => Object.assign(plan, { begun: resolve }));
    if (plan.handler === 'tunnel') {
      plan.upstream = await connect(origins);
      origin.stream = origin.connection = shrinkBuffers(context.use(await origins.accept()));
    }
    client.connection = await connect(listener);
    client.stream = secure
      ? context.use(await TlsStream.upgrade(client.connection, { ca }))
      : client.connection;
    const over = untilClosed(context, await begun);
    const ends = [client, origin].filter(({ stream }) => stream);
    plan.done = Promise.all([over, ...ends.map((peer) => MANNERS[peer.manner](peer, over))]);
  }
  await Promise.all(plans.filter(({ good }) => good || cutBy === 'timeouts').map(({ done }) => done));
  stop.abort();
  await Promise.all([served, ...plans.map(({ done }) => done)]);

  for (const plan of plans) check(plan, seed);
  for (const error of errors) assert.match(String(error.code), /^E(CONNRESET|PIPE|TIMEDOUT)$/, error.stack);
  for (const { client, origin } of plans) for (const { stream } of [client, origin]) stream?.close();
  // Node closes a TLS socket's descriptor at the end of the loop's turn.
  await sleep(1);
  assertNoLeak(before);
}

/** No event tells that another's stream has been closed. */
function untilClosed({ defer }, stream) {
  return new Promise((resolve) => {
    const timer = setInterval(() => stream.closed && resolve(clearInterval(timer)), 20);
    defer(() => clearInterval(timer));
  });
}
