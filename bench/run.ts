// npm run bench [-- row…] [--runs N] [--tries N] [--list]
// A run of all rows, five times or more, rewrites docs/performance.md and its chart.
import { parseArgs } from 'node:util';
import { Unavailable } from './program.ts';
import { writePage } from './report/page.ts';
import { formatValue, type Result, summarise } from './report/result.ts';
import { table } from './report/table.ts';
import { netRows } from './rows/net.ts';
import type { Row } from './rows/row.ts';
import { zmqRows } from './rows/zmq.ts';
import { type Run, undisturbed } from './steal.ts';

const RUNS_TO_PUBLISH = 5;

const allRows = [...zmqRows, ...netRows];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: String(RUNS_TO_PUBLISH) },
    tries: { type: 'string', default: '3' },
    list: { type: 'boolean' },
  },
});
const runs = positive('runs');
const tries = positive('tries');

function fail(message: string): never {
  console.error(message);
  process.exit(2);
}

function positive(option: 'runs' | 'tries'): number {
  const value = Number(values[option]);
  if (Number.isInteger(value) && value > 0) return value;
  return fail(`--${option} must be a positive integer, but is "${values[option]}"`);
}

/** A row by its id, or else all whose id starts with the name. */
function pick(name: string): Row[] {
  const exact = allRows.filter(({ id }) => id === name);
  const rows = exact.length > 0 ? exact : allRows.filter(({ id }) => id.startsWith(name));
  return rows.length > 0 ? rows : fail(`There is no row "${name}". --list shows them.`);
}

// Contenders take turns, so that a change in the machine's load falls on all alike.
async function measure(row: Row): Promise<Result> {
  const samples = row.contenders.map((): Run[] => []);
  for (let run = 1; run <= runs; run++) {
    const progress = [];
    for (const [i, contender] of row.contenders.entries()) {
      const sample = await undisturbed(contender.measure, tries);
      samples[i].push(sample);
      progress.push(`${contender.name} ${formatValue(sample.value, row.unit)}`);
    }
    console.error(`  ${run}/${runs}  ${progress.join(', ')}`);
  }
  return { row, figures: row.contenders.map((contender, i) => summarise(contender, samples[i])) };
}

if (values.list) {
  for (const { id, title } of allRows) console.log(id.padEnd(20), title);
  process.exit();
}

const rows = positionals.length > 0 ? positionals.flatMap(pick) : allRows;
const results: Result[] = [];
for (const [i, row] of rows.entries()) {
  console.error(`[${i + 1}/${rows.length}] ${row.title}`);
  try {
    results.push(await measure(row));
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    console.error(`  skipped: ${error.message}`);
  }
}

console.log(table(results));
if (positionals.length === 0 && results.length === allRows.length && runs >= RUNS_TO_PUBLISH) {
  writePage(results, runs);
  console.error('Wrote docs/performance.md and docs/performance.svg');
}
