import type { Command, Start } from '../program.ts';
import { type Contender, type Row, rate, type Sample, sameTotal } from './row.ts';

interface Load {
  readonly feed: 'tcp' | 'zmq';
  readonly clients: number;
  /** Whether all the clients have the same topic. Otherwise each has its own. */
  readonly broadcast?: boolean;
  /** How many further clients never read. */
  readonly stalled?: number;
}

/** The CPU that a server spends on each line of its feed. */
async function cpuPerLine(start: Start, role: string, load: Load): Promise<Sample> {
  const { clients, broadcast, stalled = 0 } = load;
  const seconds = 2.5;
  const c = (role: string, amount: number): Command => ({ program: 'c/topics', role, amount, seconds });
  const server = start({
    program: 'topics',
    role,
    contender: role.startsWith('node') ? 'zeromq' : 'edgewise',
  });
  const [[clientPort], [feedPort]] = [await server.report('port'), await server.report('port')];
  await start(c('stall', stalled), clientPort).report('subscribed');
  const readers = start(c(broadcast ? 'read-same' : 'read-own', clients), clientPort);
  await readers.report('subscribed');
  const topics = broadcast ? 1 : clients;
  const feed = start(
    load.feed === 'tcp' ? c('feed', topics) : { ...c('feed-topics', topics), program: 'c/zmq' },
    feedPort,
  );
  const { cpu } = await rate(readers, server);
  await sameTotal(feed, readers);
  return { value: broadcast ? cpu * clients : cpu };
}

function contender(name: string, role: string, load: Load, target?: number): Contender {
  return { name, target, measure: (start) => cpuPerLine(start, role, load) };
}

function row(id: string, title: string, work: string, load: Load, target?: number): Row {
  const peer = load.feed === 'zmq' ? 'zeromq and a Map' : load.broadcast ? 'node:net' : 'node:net and a Map';
  const contenders = [
    contender('Edgewise', `edgewise-${work}`, load),
    contender(peer, `node-${work}`, load, target),
  ];
  return { id, title, unit: 'µs', section: load.feed === 'zmq' ? 'zmq' : 'net', contenders };
}

const TEN: Load = { feed: 'tcp', clients: 10, broadcast: true };

export const topicRows: Row[] = [
  row('topics-10', 'CPU per 64 B line, routed to 10 clients', 'topics', { feed: 'tcp', clients: 10 }, 0.8),
  row(
    'topics-2000',
    'CPU per 64 B line, routed to 2,000 clients',
    'topics',
    { feed: 'tcp', clients: 2000 },
    1.2,
  ),
  row('topics-zmq', 'CPU per message, routed to 2,000 TCP clients', 'zmq', { feed: 'zmq', clients: 2000 }, 2),
  row('broadcast-10', 'CPU per 64 B line, copied to 10 clients', 'broadcast', TEN),
  row('broadcast-1000', 'CPU per 64 B line, copied to 1,000 clients', 'broadcast', { ...TEN, clients: 1000 }),
  {
    id: 'broadcast-stalled',
    title: 'CPU per 64 B line, copied to 10 clients',
    unit: 'µs',
    section: 'scaling',
    contenders: [
      contender('1,000 more are stalled', 'edgewise-broadcast', { ...TEN, stalled: 1000 }),
      contender('none is stalled', 'edgewise-broadcast', TEN),
    ],
  },
];
