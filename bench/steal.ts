// On a virtual machine the host can take the processors away, for seconds on end, which halves a figure.
import { existsSync, readFileSync } from 'node:fs';
import { type Start, trial } from './program.ts';
import type { Sample } from './rows/row.ts';

const TOLERATED = 0.03;
/** A busy host would otherwise multiply the time that the benchmark takes. */
const RUNS_PER_RETRY = 8;

let retriesLeft = 5;

export interface Run extends Sample {
  /** The share of the processors' time that the host took meanwhile. */
  readonly stolen: number;
}

/** The eighth of the times in /proc/stat is the stolen one, and those after it are counted twice. */
function ticks(): { stolen: number; total: number } {
  if (!existsSync('/proc/stat')) return { stolen: 0, total: 0 };
  const times = readFileSync('/proc/stat', 'utf8').split(/\s+/, 9).slice(1).map(Number);
  return { stolen: times[7], total: times.reduce((sum, time) => sum + time) };
}

async function watched(measure: (start: Start) => Promise<Sample>): Promise<Run> {
  const before = ticks();
  const sample = await trial(measure);
  const after = ticks();
  return { ...sample, stolen: (after.stolen - before.stolen) / (after.total - before.total) || 0 };
}

/** Measures until the host lets a run alone, or else gives the least disturbed. The result has no say in that. */
export async function undisturbed(measure: (start: Start) => Promise<Sample>, tries: number): Promise<Run> {
  retriesLeft += 1 / RUNS_PER_RETRY;
  let best = await watched(measure);
  for (let tried = 1; tried < tries && best.stolen > TOLERATED && retriesLeft >= 1; tried++) {
    retriesLeft--;
    const run = await watched(measure);
    if (run.stolen < best.stolen) best = run;
  }
  return best;
}
