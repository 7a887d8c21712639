import { setTimeout as sleep } from 'node:timers/promises';
import type { Command, Program, Start } from '../program.ts';
import { CROWD } from '../programs/protocol.ts';
import { type Contender, pair, type Row, rate, type Sample, sameTotal } from './row.ts';

type Side = (role: string, amount: number) => Command;

const edgewise: Side = (role, amount) => ({ program: 'zmq', contender: 'edgewise', role, amount });
const zeromq: Side = (role, amount) => ({ program: 'zmq', contender: 'zeromq', role, amount });
const c: Side = (role, amount) => ({ program: 'c/zmq', role, amount });

type Scenario = (start: Start, side: Side) => Promise<Sample>;

interface Targets {
  /** By default 1: Edgewise is to be behind on no row. */
  readonly zeromq?: number;
  /** `null` for a row that C has no part in. */
  readonly c?: number | null;
}

function row(
  id: string,
  title: string,
  scenario: Scenario,
  targets: Targets = {},
  unit: Row['unit'] = '/s',
): Row {
  const contender = (name: string, side: Side, target?: number): Contender => ({
    name,
    target,
    measure: (start) => scenario(start, side),
  });
  const contenders = [contender('Edgewise', edgewise), contender('zeromq', zeromq, targets.zeromq ?? 1)];
  if (targets.c !== null) contenders.push(contender('C', c, targets.c));
  return { id, title, unit, section: 'zmq', contenders };
}

/** `ourRole` is for a way of reading or writing that only Edgewise has. */
const receive =
  (size: number, ourRole = 'pull'): Scenario =>
  async (start, side) => {
    const [subject] = await pair(start, side(side === edgewise ? ourRole : 'pull', size), c('push', size));
    return rate(subject, subject);
  };

const receiveWithHeap: Scenario = async (start, side) => {
  const [subject] = await pair(start, side('pull-with-heap', 64 * KIB), c('push', 64 * KIB));
  return rate(subject, subject);
};

const send =
  (size: number, ourRole = 'push'): Scenario =>
  async (start, side) =>
    rate(...(await pair(start, c('pull', size), side(side === edgewise ? ourRole : 'push', size))));

/** V8 takes most of a second to compile a Fanout's code and to grow its heap, so the run is longer. */
const sendLonger =
  (role: string): Scenario =>
  async (start, side) => {
    const seconds = 3;
    return rate(...(await pair(start, { ...c('pull', 64), seconds }, { ...side(role, 64), seconds })));
  };

const bothEnds =
  (size: number): Scenario =>
  async (start, side) => {
    const [receiver, sender] = await pair(start, side('pull', size), side('push', size));
    return rate(receiver, receiver, sender);
  };

const publish: Scenario = async (start, side) => {
  const [subscriber, publisher] = await pair(start, side('subscribe', 64), side('publish', 64));
  await subscriber.report('joined');
  publisher.child.stdin?.write('\n');
  return rate(subscriber, subscriber, publisher);
};

/** For a row of much code and few messages, which V8 takes longer to optimise. */
function forLonger(start: Start): Start {
  return (command, port) => start({ ...command, seconds: 2.5 }, port);
}

const roundTrip =
  (statistic: 0 | 1): Scenario =>
  async (start, side) => {
    const [, subject] = await pair(forLonger(start), c('reply', 64), side('request', 64));
    const { cpu } = await rate(subject, subject);
    return { value: (await subject.report('latency'))[statistic], cpu };
  };

const observe: Scenario = async (start, side) => {
  const [subject] = await pair(start, side('observe', 64), c('feed', 64));
  return rate(subject, subject);
};

const bridge =
  (role: string): Scenario =>
  async (start, side) => {
    const [sink, subject] = await pair(start, c('pull', 64), side(role, 64));
    start(c('push', 64), (await subject.report('port'))[0]);
    return rate(sink, subject);
  };

const router: Scenario = async (start, side) => {
  const [subject, clients] = await pair(start, side('router', 64), c('dealers', 50));
  return rate(clients, subject);
};

/** Starts a Router in a crowd of clients, and resolves to it and its port once `stalled` of those have stalled. */
async function routerInCrowd(start: Start, stalled: number): Promise<[Program, number]> {
  const subject = start(edgewise('router-in-crowd', stalled));
  const [port] = await subject.report('port');
  start(c('deaf-dealers', CROWD), port);
  await subject.report('ready');
  return [subject, port];
}

const tripInCrowd = (name: string, stalled: number, target?: number): Contender => ({
  name,
  target,
  async measure(start) {
    const [subject, port] = await routerInCrowd(start, stalled);
    return { value: (await rate(start(c('request', 64), port), subject)).cpu };
  },
});

const idleInCrowd: Contender = {
  name: '1,000 of 5,000 stalled',
  async measure(start) {
    const [subject] = await routerInCrowd(start, 1000);
    const before = subject.cpu();
    await sleep(1000);
    return { value: 1000 * (subject.cpu() - before) };
  },
};

const CLIENTS = 100;

const wholeBridge: Scenario = async (startUsual, side) => {
  const start = forLonger(startUsual);
  const role = side === edgewise ? 'edgewise' : 'zeromq';
  const subject = start({ ...side(role, CLIENTS), program: 'whole-bridge' });
  const nextPort = async () => (await subject.report('port'))[0];
  const feedPort = await nextPort();
  const subscriber = start(c('read-trades', 0), await nextPort());
  const clients = start({ program: 'c/net', role: 'read-trades', amount: CLIENTS }, await nextPort());
  await subject.report('ready');
  const feed = start(c('feed-trades', 0), feedPort);
  const { value, cpu } = await rate(clients, subject);
  await sameTotal(feed, subscriber, clients);
  return { value: value / CLIENTS, cpu: cpu * CLIENTS };
};

const receiveTwo =
  (role: string): Scenario =>
  async (start, side) => {
    const subject = start(side(role, 64));
    const ports = [await subject.report('port'), await subject.report('port')];
    for (const [port] of ports) start(c('push', 64), port);
    return rate(subject, subject);
  };

/** Compares two ways of doing the same with Edgewise. */
function againstPlain(
  id: string,
  title: string,
  subject: [string, Scenario],
  plain: [string, Scenario],
): Row {
  const contenders = [subject, plain].map(
    ([name, scenario], i): Contender => ({
      name,
      target: i === 0 ? undefined : 0.8,
      measure: (start) => scenario(start, edgewise),
    }),
  );
  return { id, title, unit: '/s', section: 'joining', contenders };
}

const memoryAfter = (name: string, word: string, target?: number): Contender => ({
  name,
  target,
  async measure(start) {
    const [subject] = await pair(start, edgewise('pull-memory', 1e6), c('push-count', 1e7));
    return { value: (await subject.report(word))[0] / 2 ** 20 };
  },
});

const KIB = 1024;
const MIB = 1024 * KIB;

export const zmqRows: Row[] = [
  row('zmq-receive-64', 'ZeroMQ receive, 64 B', receive(64), { c: 0.7 }),
  row('zmq-send-64', 'ZeroMQ send, 64 B', send(64), { c: 0.6 }),
  row('zmq-batches', 'ZeroMQ batches(), 64 B', receive(64, 'pull-batches')),
  row('zmq-send-all', 'ZeroMQ sendAll(), 64 B', send(64, 'push-all')),
  row('zmq-receive-1k', 'ZeroMQ receive, 1 KiB', receive(KIB)),
  row('zmq-send-1k', 'ZeroMQ send, 1 KiB', send(KIB)),
  row('zmq-both-1k', 'ZeroMQ at both ends, 1 KiB', bothEnds(KIB), { c: 1.1 }),
  row('zmq-both-8k', 'ZeroMQ at both ends, 8 KiB', bothEnds(8 * KIB), { zeromq: 1.7, c: 1.7 }),
  row('zmq-receive-64k', 'ZeroMQ receive, 64 KiB', receive(64 * KIB)),
  row('zmq-receive-heap', 'ZeroMQ receive, 64 KiB, with a large heap', receiveWithHeap, { c: null }),
  row('zmq-send-64k', 'ZeroMQ send, 64 KiB', send(64 * KIB)),
  row('zmq-receive-1m', 'ZeroMQ receive, 1 MiB', receive(MIB)),
  row('zmq-send-1m', 'ZeroMQ send, 1 MiB', send(MIB)),
  row('zmq-send-lent', 'ZeroMQ send, 1 MiB, copy: false', send(MIB, 'push-lent'), { c: null }),
  row('zmq-topic', 'Publisher to Subscriber, topic and 64 B', publish),
  row('zmq-request-median', 'Request round trip, median', roundTrip(0), {}, 'µs'),
  row('zmq-request-p99', 'Request round trip, p99', roundTrip(1), {}, 'µs'),
  row('zmq-router', 'A Router that answers 50 Dealers', router, { zeromq: 6, c: null }),
  row('zmq-rxjs', 'Subscriber through RxJS', observe, { c: null }),
  row('zmq-bridge', 'bridge() against Proxy', bridge('bridge'), { zeromq: 1.1, c: null }),
  row('zmq-transform', 'bridge() with a transform', bridge('bridge-transform'), { c: null }),
  row('whole-bridge', 'A whole bridge, to 100 TCP clients', wholeBridge, { zeromq: 5, c: null }),
  againstPlain(
    'select',
    'Receive from two ZeroMQ sockets, 64 B',
    ['select()', receiveTwo('pull-select')],
    ['a loop for each', receiveTwo('pull-two')],
  ),
  againstPlain(
    'fanout',
    'Send to one ZeroMQ socket, 64 B',
    ['Fanout', sendLonger('push-fanout')],
    ['send()', sendLonger('push')],
  ),
  {
    id: 'zmq-stalled-trip',
    title: "A Router's CPU per round trip of a healthy client",
    unit: 'µs',
    section: 'scaling',
    contenders: [tripInCrowd('1,000 of 5,000 stalled', 1000), tripInCrowd('none of 5,000 stalled', 0, 0.67)],
  },
  {
    id: 'zmq-stalled-idle',
    title: "A Router's CPU while idle",
    unit: 'ms/s',
    section: 'scaling',
    contenders: [idleInCrowd],
  },
  {
    id: 'zmq-memory',
    title: 'Resident memory of a ZeroMQ receiver',
    unit: 'MiB',
    section: 'scaling',
    contenders: [memoryAfter('10 million messages', 'late'), memoryAfter('1 million messages', 'early', 0.9)],
  },
];
