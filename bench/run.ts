// npm run bench [-- row…] [--runs N] [--tries N] [--update] [--list]
// Five runs of all rows rewrite docs/performance.md and its chart. With --update, five runs of some rows do.
import { parseArgs } from 'node:util';
import { Unavailable } from './program.ts';
import { writePage } from './report/page.ts';
import { readRecord, writeRecord } from './report/record.ts';
import { formatValue, type Result, summarise } from './report/result.ts';
import { FOR_DEVELOPERS, table } from './report/table.ts';
import { deviceRows } from './rows/devices.ts';
import { filterRows } from './rows/filter.ts';
import { flowRows } from './rows/flow.ts';
import { laterNodeRows } from './rows/later-node.ts';
import { netRows } from './rows/net.ts';
import type { Row } from './rows/row.ts';
import { servingRows } from './rows/serving.ts';
import { startUpRows } from './rows/start-up.ts';
import { tlsRows } from './rows/tls.ts';
import { topicRows } from './rows/topics.ts';
import { zmqRows } from './rows/zmq.ts';
import { type Run, undisturbed } from './steal.ts';

const RUNS_TO_PUBLISH = 5;

const ownRows = [
  ...zmqRows,
  ...startUpRows,
  ...netRows,
  ...servingRows,
  ...deviceRows,
  ...topicRows,
  ...flowRows,
  ...tlsRows,
  ...filterRows,
];
const allRows = [...ownRows, ...laterNodeRows(ownRows)];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: String(RUNS_TO_PUBLISH) },
    tries: { type: 'string', default: '2' },
    update: { type: 'boolean' },
    list: { type: 'boolean' },
  },
});
const runs = positive('runs');
const tries = positive('tries');
if (values.update && runs !== RUNS_TO_PUBLISH) fail(`--update needs ${RUNS_TO_PUBLISH} runs`);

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

/** Gives the runs of each contender. They alternate, so that a change in the machine's load falls on all alike. */
async function measure({ contenders, sideBySide, unit }: Row): Promise<Run[][]> {
  const groups = sideBySide ? [contenders] : contenders.map((contender) => [contender]);
  const rounds: Run[][] = [];
  while (rounds.length < runs) {
    const round: Run[] = [];
    for (const group of groups) round.push(...(await undisturbed(group, tries)));
    rounds.push(round);
    const progress = contenders.map(({ name }, i) => `${name} ${formatValue(round[i].value, unit)}`);
    console.error(`  ${rounds.length}/${runs}  ${progress.join(', ')}`);
  }
  return contenders.map((_, i) => rounds.map((round) => round[i]));
}

if (values.list) {
  for (const { id, title } of allRows) console.log(id.padEnd(24), title);
  process.exit();
}

const rows = positionals.length > 0 ? positionals.flatMap(pick) : allRows;
const publishing = values.update || (positionals.length === 0 && runs === RUNS_TO_PUBLISH);
const record = values.update ? readRecord() : {};
const results: Result[] = [];
for (const [i, row] of rows.entries()) {
  console.error(`[${i + 1}/${rows.length}, ${Math.round(process.uptime())} s] ${row.id}: ${row.title}`);
  try {
    record[row.id] = await measure(row);
    results.push(summarise(row, record[row.id]));
    if (publishing) writeRecord(record);
  } catch (error) {
    // The other rows are still worth having.
    if (!(error instanceof Unavailable)) process.exitCode = 1;
    console.error(`  ${error instanceof Unavailable ? 'skipped' : 'FAILED'}: ${(error as Error).message}`);
  }
}

console.log(table(results, FOR_DEVELOPERS));
if (publishing) {
  const missing = allRows.filter(({ id }) => !record[id]).map(({ id }) => id);
  if (missing.length > 0) {
    console.error(`The page is unchanged. To complete it: npm run bench -- --update ${missing.join(' ')}`);
  } else {
    writePage(
      allRows.map((row) => summarise(row, record[row.id])),
      runs,
    );
    console.error('Wrote docs/performance.md and docs/performance.svg');
  }
}
