import type { Contender, Row } from '../rows/row.ts';
import type { Run } from '../steal.ts';

export interface Figure {
  readonly contender: Contender;
  readonly median: number;
  /** Half the range of the runs, as a share of the median. */
  readonly spread: number;
  readonly cpu: number | undefined;
  readonly stolen: number;
}

export interface Result {
  readonly row: Row;
  readonly figures: readonly Figure[];
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function figureOf(contender: Contender, samples: readonly Run[]): Figure {
  const values = samples.map(({ value }) => value);
  const cpus = samples.flatMap(({ cpu }) => cpu ?? []);
  return {
    contender,
    median: median(values),
    spread: (Math.max(...values) - Math.min(...values)) / 2 / median(values) || 0,
    cpu: cpus.length > 0 ? median(cpus) : undefined,
    stolen: median(samples.map(({ stolen }) => stolen)),
  };
}

/** `samples` holds the runs of each contender. */
export function summarise(row: Row, samples: readonly Run[][]): Result {
  return { row, figures: row.contenders.map((contender, i) => figureOf(contender, samples[i])) };
}

/** How many times better the row's subject is than another contender. */
export function advantage({ row, figures }: Result, other: Figure): number {
  const ratio = figures[0].median / other.median;
  return row.unit === '/s' || row.unit === 'MiB/s' ? ratio : 1 / ratio;
}

export function threeDigits(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

export function formatValue(value: number, unit: Row['unit']): string {
  if (unit !== '/s') return `${threeDigits(value)} ${unit}`;
  return value >= 1e6 ? `${threeDigits(value / 1e6)} M/s` : `${threeDigits(value / 1e3)} k/s`;
}
