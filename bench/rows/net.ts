import { setTimeout as sleep } from 'node:timers/promises';
import { pipe } from '@edgewise/core';
import type { Command, Program, Start } from '../program.ts';
import { type Contender, pair, type Row, rate, type Sample } from './row.ts';

type Scenario = (start: Start, program: Command['program']) => Promise<Sample>;

const IDLE_CONNECTIONS = 10_000;
const MIB = 2 ** 20;

const load = (role: string, amount = 0): Command => ({ program: 'c/net', role, amount });

function contender(
  name: string,
  program: Command['program'],
  scenario: Scenario,
  target?: number,
): Contender {
  return { name, target, measure: (start) => scenario(start, program) };
}

function row(id: string, title: string, unit: Row['unit'], ...contenders: Contender[]): Row {
  return { id, title, unit, section: 'peers', contenders };
}

const echo =
  (connections: number, role = 'echo', amount = 0): Scenario =>
  async (start, program) => {
    const [subject, client] = await pair(start, { program, role, amount }, load('echo-load', connections));
    return rate(client, subject);
  };

/** Makes the CPU time the figure to compare. */
const cpuOf =
  (scenario: Scenario): Scenario =>
  async (start, program) => ({ value: (await scenario(start, program)).cpu as number });

const bulk =
  (direction: 'send' | 'receive'): Scenario =>
  async (start, program) => {
    const side = (role: string) => ({
      program: role === direction ? program : 'c/net',
      role: `bulk-${role}`,
    });
    const [receiver, sender] = await pair(start, side('receive'), side('send'));
    const { value, cpu } = await rate(receiver, direction === 'send' ? sender : receiver);
    const [[sent], [received]] = await Promise.all([sender.report('total'), receiver.report('total')]);
    if (sent !== received) throw new Error(`${sent} bytes were sent and ${received} received`);
    return { value: value / MIB, cpu: cpu * MIB };
  };

const udp = cpuOf(async (start, program) => {
  const [subject] = await pair(start, { program, role: 'udp-receive' }, load('udp-send'));
  return rate(subject, subject);
});

const readLines: Scenario = async (start, program) => {
  const [reader, writer] = pipe();
  using _reader = reader;
  using _writer = writer;
  const subject = start({ program, role: 'read-lines' }, 0, { stdin: reader.fd });
  await subject.report('port');
  start(load('write-lines'), 0, { stdout: writer.fd });
  return rate(subject, subject);
};

async function memoryOf(program: Program): Promise<number> {
  program.child.kill('SIGUSR2');
  return (await program.report('memory'))[0];
}

/** Holds connections open to an echo server, and gives the server and the memory that they cost it. */
async function holdIdle(start: Start, program: Command['program']): Promise<[Program, number]> {
  // The young generation would otherwise grow by more than the connections take.
  const subject = start({ program, role: 'echo', nodeFlags: ['--max-semi-space-size=1'] });
  const [port] = await subject.report('port');
  // The first connections also pay for compiling the code.
  await start(load('hold', 500), port).report('holding');
  const before = await memoryOf(subject);
  await start(load('hold', IDLE_CONNECTIONS), port).report('holding');
  return [subject, (await memoryOf(subject)) - before];
}

const idleMemory: Scenario = async (start, program) => ({
  value: (await holdIdle(start, program))[1] / IDLE_CONNECTIONS,
});

const idleCpu: Scenario = async (start, program) => {
  const [subject] = await holdIdle(start, program);
  // The collector's threads finish their sweep first.
  await sleep(500);
  const before = subject.cpu();
  await sleep(1000);
  return { value: 1000 * (subject.cpu() - before) };
};

export const netRows: Row[] = [
  ...[100, 5000].map((connections) =>
    row(
      `echo-${connections}`,
      `TCP echo, 64 B, ${connections.toLocaleString('en')} connections`,
      '/s',
      contender('Edgewise', 'edgewise', echo(connections)),
      contender('node:net', 'node', echo(connections), 2),
      contender('node:net callbacks', 'node', echo(connections, 'echo-callbacks'), 1.5),
      contender('C', 'c/net', echo(connections), 0.8),
    ),
  ),
  ...(['receive', 'send'] as const).map((direction) =>
    row(
      `bulk-${direction}`,
      `TCP bulk ${direction}`,
      'MiB/s',
      contender('Edgewise', 'edgewise', bulk(direction)),
      contender('node:net', 'node', bulk(direction), 1.2),
      contender('C', 'c/net', bulk(direction)),
    ),
  ),
  row(
    'udp',
    'UDP, CPU per 64 B datagram received',
    'µs',
    contender('Edgewise', 'edgewise', udp),
    contender('node:dgram', 'node', udp, 3),
    contender('C', 'c/net', udp),
  ),
  row(
    'lines',
    'Lines from a pipe',
    '/s',
    contender('Edgewise', 'edgewise', readLines),
    contender('node:readline', 'node', readLines, 2),
  ),
  row(
    'idle-memory',
    'Memory per idle connection',
    'bytes',
    contender('Edgewise', 'edgewise', idleMemory),
    contender('node:net', 'node', idleMemory, 2),
  ),
  {
    id: 'idle-cpu',
    title: 'CPU while idle',
    unit: 'ms/s',
    section: 'scaling',
    contenders: [contender('10,000 connections waiting', 'edgewise', idleCpu)],
  },
  {
    id: 'echo-scaling',
    title: 'CPU per TCP echo',
    unit: 'µs',
    section: 'scaling',
    contenders: [
      contender('10,000 connections', 'edgewise', cpuOf(echo(10_000))),
      contender('1,000 connections', 'edgewise', cpuOf(echo(1000))),
      contender('C, 10,000 connections', 'c/net', cpuOf(echo(10_000))),
      contender('C, 1,000 connections', 'c/net', cpuOf(echo(1000))),
    ],
  },
  {
    id: 'pool',
    title: 'Pool with a CPU-heavy handler',
    unit: '/s',
    section: 'scaling',
    contenders: [
      contender('two workers', 'edgewise', echo(16, 'pool', 2)),
      contender('one worker', 'edgewise', echo(16, 'pool', 1), 1.6),
    ],
  },
];
