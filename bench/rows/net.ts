import { setTimeout as sleep } from 'node:timers/promises';
import { pipe } from '@edgewise/core';
import type { Command, Program, Start } from '../program.ts';
import { type Contender, pair, type Row, rate, type Sample, sameTotal } from './row.ts';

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
  return { id, title, unit, section: 'net', contenders };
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

/** The rate of a transfer in mebibytes, and what each costs `subject`. */
async function transfer(sender: Program, receiver: Program, subject: Program): Promise<Sample> {
  const { value, cpu } = await rate(receiver, subject);
  await sameTotal(sender, receiver);
  return { value: value / MIB, cpu: cpu * MIB };
}

const bulkReceive: Scenario = async (start, program) => {
  const [subject, sender] = await pair(start, { program, role: 'bulk-receive' }, load('bulk-send'));
  return transfer(sender, subject, subject);
};

const bulkSend =
  (role = 'bulk-send'): Scenario =>
  async (start, program) => {
    const [receiver, subject] = await pair(start, load('bulk-receive'), { program, role });
    return transfer(subject, receiver, subject);
  };

const proxy = (role: string): Scenario =>
  cpuOf(async (start, program) => {
    const [receiver, subject] = await pair(start, load('bulk-receive'), { program, role });
    const [port] = await subject.report('port');
    return transfer(start(load('bulk-send'), port), receiver, subject);
  });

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

const echoRow = (connections: number, targets: { callbacks: number; c?: number }) =>
  row(
    `echo-${connections}`,
    `TCP echo, 64 B, ${connections.toLocaleString('en')} connections`,
    '/s',
    contender('Edgewise', 'edgewise', echo(connections)),
    contender('node:net', 'node', echo(connections), 1),
    contender('node:net callbacks', 'node', echo(connections, 'echo-callbacks'), targets.callbacks),
    contender('C', 'c/net', echo(connections), targets.c),
  );

const bulkRow = (direction: string, scenario: Scenario, target: number) =>
  row(
    `bulk-${direction}`,
    `TCP bulk ${direction}`,
    'MiB/s',
    contender('Edgewise', 'edgewise', scenario),
    contender('node:net callbacks', 'node', scenario, target),
    contender('C', 'c/net', scenario),
  );

const proxyRow = (id: string, call: string, role: string) =>
  row(
    `proxy-${id}`,
    `TCP proxy by ${call}, CPU per MiB`,
    'µs',
    contender('Edgewise', 'edgewise', proxy(role)),
    contender('node:net pipe()', 'node', proxy('proxy'), 2.5),
  );

export const netRows: Row[] = [
  echoRow(100, { callbacks: 1, c: 0.85 }),
  echoRow(5000, { callbacks: 1.05 }),
  bulkRow('receive', bulkReceive, 1),
  bulkRow('send', bulkSend(), 1.05),
  proxyRow('send-all', 'sendAll()', 'proxy'),
  proxyRow('tunnel', 'tunnel()', 'tunnel'),
  row(
    'file',
    'File to a socket, CPU per MiB',
    'µs',
    contender('Edgewise', 'edgewise', cpuOf(bulkSend('send-file'))),
    contender('node:fs pipe()', 'node', cpuOf(bulkSend('send-file')), 2.5),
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
    contenders: [contender('10,000 connections', 'edgewise', idleCpu)],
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
