import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, cpus, release, type } from 'node:os';
import { chart } from './chart.ts';
import type { Result } from './result.ts';
import { table } from './table.ts';

const PAGE = new URL('../../docs/performance.md', import.meta.url);
const CHART = new URL('../../docs/performance.svg', import.meta.url);

/** Replaces the figures of docs/performance.md, and its chart. */
export function writePage(results: readonly Result[], runs: number): void {
  const peers = results.filter(({ row }) => row.section === 'peers');
  const zeromq = createRequire(import.meta.url)('zeromq/package.json').version;
  const kernel = `${type()} ${release().split('.', 2).join('.')}`;
  const figures = [
    `Measured by \`npm run bench\` on ${availableParallelism()} cores of an ${cpus()[0].model}, with ${kernel}, ` +
      `Node ${process.versions.node} and zeromq ${zeromq}. Each figure is the median of ${runs} runs.`,
    '### Against peers',
    table(peers),
    '### Scaling',
    table(results.filter(({ row }) => row.section === 'scaling')),
  ].join('\n\n');
  const between = /(?<=<!-- figures -->)[\s\S]*(?=<!-- \/figures -->)/;
  writeFileSync(PAGE, readFileSync(PAGE, 'utf8').replace(between, `\n${figures}\n`));
  writeFileSync(CHART, chart(peers));
}
