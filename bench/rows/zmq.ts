import type { Command, Start } from '../program.ts';
import { type Contender, pair, type Row, rate, type Sample } from './row.ts';

type Side = (role: string, amount: number) => Command;

const edgewise: Side = (role, amount) => ({ program: 'zmq', contender: 'edgewise', role, amount });
const zeromq: Side = (role, amount) => ({ program: 'zmq', contender: 'zeromq', role, amount });
const c: Side = (role, amount) => ({ program: 'c/zmq', role, amount });

type Scenario = (start: Start, side: Side) => Promise<Sample>;

interface Targets {
  readonly zeromq: number;
  /** `null` for a row that C has no part in. */
  readonly c?: number | null;
}

function row(id: string, title: string, scenario: Scenario, targets: Targets, unit: Row['unit'] = '/s'): Row {
  const contender = (name: string, side: Side, target?: number): Contender => ({
    name,
    target,
    measure: (start) => scenario(start, side),
  });
  const contenders = [contender('Edgewise', edgewise), contender('zeromq', zeromq, targets.zeromq)];
  if (targets.c !== null) contenders.push(contender('C', c, targets.c));
  return { id, title, unit, section: 'peers', contenders };
}

/** `ourRole` is for a way of reading or writing that only Edgewise has. */
const receive =
  (size: number, ourRole = 'pull'): Scenario =>
  async (start, side) => {
    const [subject] = await pair(start, side(side === edgewise ? ourRole : 'pull', size), c('push', size));
    return rate(subject, subject);
  };

const send =
  (size: number, ourRole = 'push'): Scenario =>
  async (start, side) =>
    rate(...(await pair(start, c('pull', size), side(side === edgewise ? ourRole : 'push', size))));

const publish: Scenario = async (start, side) => {
  const [subscriber, publisher] = await pair(start, side('subscribe', 64), side('publish', 64));
  await subscriber.report('joined');
  publisher.child.stdin?.write('\n');
  return rate(subscriber, subscriber, publisher);
};

const roundTrip =
  (statistic: 0 | 1): Scenario =>
  async (start, side) => {
    const [, subject] = await pair(start, c('reply', 64), side('request', 64));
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

const memoryAfter = (name: string, word: string, target?: number): Contender => ({
  name,
  target,
  async measure(start) {
    const [subject] = await pair(start, edgewise('pull-memory', 1e6), c('push-count', 1e7));
    return { value: (await subject.report(word))[0] / 2 ** 20 };
  },
});

const sizes = [
  ['64', '64 B', 64, { zeromq: 10, c: 0.75 }],
  ['1k', '1 KiB', 1024, { zeromq: 3, c: 0.9 }],
  ['64k', '64 KiB', 64 * 1024, { zeromq: 1 }],
  ['1m', '1 MiB', 1024 * 1024, { zeromq: 1 }],
] as const;

export const zmqRows: Row[] = [
  ...sizes.flatMap(([id, label, size, targets]) => [
    row(`zmq-receive-${id}`, `ZeroMQ receive, ${label}`, receive(size), targets),
    row(`zmq-send-${id}`, `ZeroMQ send, ${label}`, send(size), targets),
  ]),
  row('zmq-batches', 'ZeroMQ batches(), 64 B', receive(64, 'pull-batches'), { zeromq: 12, c: 0.9 }),
  row('zmq-send-all', 'ZeroMQ sendAll(), 64 B', send(64, 'push-all'), { zeromq: 12, c: 0.9 }),
  row('zmq-topic', 'Publisher to Subscriber, topic and 64 B', publish, { zeromq: 8 }),
  row('zmq-request-median', 'Request round trip, median', roundTrip(0), { zeromq: 1, c: 0.9 }, 'µs'),
  row('zmq-request-p99', 'Request round trip, p99', roundTrip(1), { zeromq: 1, c: 0.9 }, 'µs'),
  row('zmq-rxjs', 'Subscriber through RxJS', observe, { zeromq: 10, c: null }),
  row('zmq-bridge', 'bridge() against Proxy', bridge('bridge'), { zeromq: 0.9, c: null }),
  row('zmq-transform', 'bridge() with a transform', bridge('bridge-transform'), { zeromq: 8, c: null }),
  {
    id: 'zmq-memory',
    title: 'Resident memory of a ZeroMQ receiver',
    unit: 'MiB',
    section: 'scaling',
    contenders: [
      memoryAfter('after 10 million messages', 'late'),
      memoryAfter('after 1 million', 'early', 0.9),
    ],
  },
];
