// On a virtual machine the host can take the processors away, for seconds on end, which halves a figure.
import { existsSync, readFileSync } from 'node:fs';
import type { Contender, Sample } from './rows/row.ts';
import { sideBySide } from './trial.ts';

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

async function watched(contenders: readonly Contender[]): Promise<Run[]> {
  const before = ticks();
  const samples = await sideBySide(contenders.map(({ measure }) => measure));
  const after = ticks();
  const stolen = (after.stolen - before.stolen) / (after.total - before.total) || 0;
  return samples.map((sample) => ({ ...sample, stolen }));
}

/** Measures until the host lets a run alone, or else gives the least disturbed. The result has no say in that. */
export async function undisturbed(contenders: readonly Contender[], tries: number): Promise<Run[]> {
  retriesLeft += 1 / RUNS_PER_RETRY;
  let best = await watched(contenders);
  for (let tried = 1; tried < tries && best[0].stolen > TOLERATED && retriesLeft >= 1; tried++) {
    retriesLeft--;
    const run = await watched(contenders);
    if (run[0].stolen < best[0].stolen) best = run;
  }
  return best;
}
