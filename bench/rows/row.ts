import type { Command, Program, Start } from '../program.ts';

export interface Sample {
  readonly value: number;
  /** Microseconds of CPU per message, or per mebibyte of a bulk transfer. */
  readonly cpu?: number;
}

export interface Contender {
  readonly name: string;
  /** How many times better the row's first contender should be than this one. */
  readonly target?: number;
  measure(start: Start): Promise<Sample>;
}

export interface Row {
  readonly id: string;
  readonly title: string;
  readonly unit: '/s' | 'MiB/s' | 'µs' | 'ms' | 'bytes' | 'MiB' | 'ms/s';
  /** The table of the page that the row is in. */
  readonly section: 'zmq' | 'net' | 'later-node' | 'joining' | 'scaling';
  /** Runs the contenders in the same seconds, as trial.ts describes. Only the CPU times of such a row mean anything. */
  readonly sideBySide?: true;
  /** The subject first. */
  readonly contenders: readonly Contender[];
}

/** The rate that `meter` reports, and the CPU time that `subjects` spend on each message meanwhile. */
export async function rate(meter: Program, ...subjects: Program[]): Promise<Required<Sample>> {
  const cpu = () => subjects.reduce((sum, subject) => sum + subject.cpu(), 0);
  await meter.report('start');
  const before = cpu();
  const [count, seconds] = await meter.report('stop');
  return { value: count / seconds, cpu: (1e6 * (cpu() - before)) / count };
}

/** Checks that the programs have all counted the same. */
export async function sameTotal(...programs: Program[]): Promise<void> {
  const totals = await Promise.all(programs.map(async (program) => (await program.report('total'))[0]));
  if (new Set(totals).size > 1) throw new Error(`The totals differ: ${totals.join(', ')}`);
}

/** Starts a program that binds, and then one that connects to it. */
export async function pair(start: Start, server: Command, client: Command): Promise<[Program, Program]> {
  const first = start(server);
  const [port] = await first.report('port');
  return [first, start(client, port)];
}
