// The CPU that a TlsStream costs, beside node:tls. The other end is always node:tls.
import { execFileSync } from 'node:child_process';
import { type Command, type Start, Unavailable } from '../program.ts';
import { type Contender, pair, type Row, rate, sameTotal } from './row.ts';

/** Gives the microseconds of CPU for each unit of work. */
type Scenario = (start: Start, program: Command['program']) => Promise<number>;

const MIB = 2 ** 20;
const PEER = 'tls-node';
/** At most 1.1 times the CPU. */
const TARGET = 0.91;
/** Code that runs once for each connection takes seconds to be compiled. */
const HANDSHAKE_SECONDS = 6;
/** The heap and the allocator take a second or so to reach their size. */
const SECONDS = 3;

function makeIdentity(): string {
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout -';
  try {
    return String(execFileSync('openssl', request.split(' '), { stdio: ['ignore', 'pipe', 'ignore'] }));
  } catch {
    throw new Unavailable('the TLS rows need openssl');
  }
}

function contender(name: string, program: Command['program'], scenario: Scenario): Contender {
  async function measure(start: Start) {
    process.env.BENCH_IDENTITY ??= makeIdentity();
    return { value: await scenario(start, program) };
  }
  return { name, measure, target: program === PEER ? TARGET : undefined };
}

function row(id: string, title: string, scenario: Scenario, ...others: Contender[]): Row {
  const contenders = [
    contender('Edgewise', 'tls-edgewise', scenario),
    contender('node:tls callbacks', PEER, scenario),
    ...others,
  ];
  return { id: `tls-${id}`, title, unit: 'µs', section: 'net', sideBySide: true, contenders };
}

async function transfer(start: Start, receiving: string, sending: string, subject: 0 | 1): Promise<number> {
  const both = await pair(
    start,
    { program: receiving, role: 'bulk-receive', seconds: SECONDS },
    { program: sending, role: 'bulk-send', seconds: SECONDS },
  );
  const { cpu } = await rate(both[0], both[subject]);
  await sameTotal(...both);
  return cpu * MIB;
}

async function handshakes(start: Start, server: string, client: string, subject: 0 | 1): Promise<number> {
  const connect = { program: client, role: 'connect', seconds: HANDSHAKE_SECONDS };
  const both = await pair(start, { program: server, role: 'echo' }, connect);
  return (await rate(both[1], both[subject])).cpu;
}

const echo =
  (role: string): Scenario =>
  async (start, program) => {
    const load = { program: PEER, role: 'echo-load', amount: 100, seconds: SECONDS };
    const [subject, client] = await pair(start, { program, role }, load);
    return (await rate(client, subject)).cpu;
  };

export const tlsRows: Row[] = [
  row(
    'echo',
    'TLS echo, 64 B, 100 connections, CPU per echo',
    echo('echo'),
    contender('node:tls for await', PEER, echo('echo-loop')),
  ),
  row('receive', 'TLS bulk receive, CPU per MiB', (start, program) => transfer(start, program, PEER, 0)),
  row('send', 'TLS bulk send, CPU per MiB', (start, program) => transfer(start, PEER, program, 1)),
  row('accept', 'TLS server, CPU per short connection', (start, program) =>
    handshakes(start, program, PEER, 0),
  ),
  row('connect', 'TLS client, CPU per short connection', (start, program) =>
    handshakes(start, PEER, program, 1),
  ),
];
