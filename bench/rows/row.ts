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
  readonly unit: '/s' | 'MiB/s' | 'µs' | 'bytes' | 'MiB' | 'ms/s';
  /** What the row compares Edgewise with: others, or itself under other conditions. */
  readonly section: 'peers' | 'scaling';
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

/** Starts a program that binds, and then one that connects to it. */
export async function pair(start: Start, server: Command, client: Command): Promise<[Program, Program]> {
  const first = start(server);
  const [port] = await first.report('port');
  return [first, start(client, port)];
}
