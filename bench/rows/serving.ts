import type { Command, Start } from '../program.ts';
import { type Row, rate, type Sample } from './row.ts';

/** Runs a server under one of the loads of `c/requests`. A proxy is put in front of a server in the role `behind`. */
interface Scenario {
  readonly role: string;
  readonly load: 'one-each' | 'many-each';
  readonly clients: number;
  readonly behind?: string;
}

async function cpuPerRequest(start: Start, program: Command['program'], scenario: Scenario): Promise<Sample> {
  const { role, load, clients, behind } = scenario;
  const [upstream] = behind ? await start({ program: 'serving', role: behind }).report('port') : [0];
  const server = start({ program, role }, upstream);
  const [port] = await server.report('port');
  const client = start({ program: 'c/requests', role: load, amount: clients, seconds: 4 }, port);
  return { value: (await rate(client, server)).cpu };
}

function row(id: string, title: string, peer: string, target: number, scenario: Scenario): Row {
  return {
    id,
    title,
    unit: 'µs',
    section: 'net',
    sideBySide: true,
    contenders: [
      { name: 'Edgewise', measure: (start) => cpuPerRequest(start, 'serving', scenario) },
      { name: peer, target, measure: (start) => cpuPerRequest(start, 'node-serving', scenario) },
    ],
  };
}

const shoutRow = (clients: number) =>
  row(
    `serve-lines-${clients}`,
    `CPU to answer a line, by serve(), ${clients.toLocaleString('en')} connections`,
    'node:readline callbacks',
    1,
    { role: 'shout', load: 'many-each', clients },
  );

export const servingRows: Row[] = [
  row('serve-short', 'CPU to accept, read, answer and close, by serve()', 'node:net callbacks', 1.2, {
    role: 'answer',
    load: 'one-each',
    clients: 16,
  }),
  shoutRow(10),
  shoutRow(2000),
  row('serve-proxy', 'CPU per short connection through a proxy, by tunnel()', 'node:net pipe()', 1, {
    role: 'proxy',
    load: 'one-each',
    clients: 16,
    behind: 'answer',
  }),
];
