import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, cpus, release, type } from 'node:os';
import { LATER_NODE } from '../rows/later-node.ts';
import type { Row } from '../rows/row.ts';
import { chart } from './chart.ts';
import type { Result } from './result.ts';
import { FOR_USERS, table } from './table.ts';

const PAGE = new URL('../../docs/performance.md', import.meta.url);
const CHART = new URL('../../docs/performance.svg', import.meta.url);

const HEADINGS: Record<Row['section'], string> = {
  zmq: 'ZeroMQ',
  net: 'TCP, UDP and pipes',
  'later-node': `On Node ${LATER_NODE}`,
  joining: 'The cost of select and Fanout',
  scaling: 'Scaling',
};

/** Replaces the figures of docs/performance.md, and its chart. */
export function writePage(results: readonly Result[], runs: number): void {
  const peers = results.filter(({ row }) => row.section === 'zmq' || row.section === 'net');
  const stolen = Math.max(...results.flatMap(({ figures }) => figures.map(({ stolen }) => stolen)));
  const zeromq = createRequire(import.meta.url)('zeromq/package.json').version;
  const kernel = `${type()} ${release().split('.', 2).join('.')}`;
  const figures = [
    `Measured on ${availableParallelism()} cores of an ${cpus()[0].model},\n` +
      `with ${kernel}, Node ${process.versions.node} and zeromq ${zeromq}. Each figure is the median of ${runs} runs.\n` +
      `The host of a virtual machine can take its processors away: here it took at most ${Math.ceil(100 * stolen)}% of a median run.`,
    ...Object.entries(HEADINGS).flatMap(([section, heading]) => [
      `### ${heading}`,
      table(
        results.filter(({ row }) => row.section === section),
        FOR_USERS,
      ),
    ]),
  ].join('\n\n');
  const between = /(?<=<!-- figures -->)[\s\S]*(?=<!-- \/figures -->)/;
  writeFileSync(PAGE, readFileSync(PAGE, 'utf8').replace(between, `\n${figures}\n`));
  writeFileSync(CHART, chart(peers));
}
