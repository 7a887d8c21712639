// The runs behind the page, kept so that some rows can be measured again without the others.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import type { Run } from '../steal.ts';

const FILE = new URL('../build/runs.json', import.meta.url);

/** For each row's id, the runs of each contender. */
export type RunRecord = Record<string, Run[][]>;

export function readRecord(): RunRecord {
  return existsSync(FILE) ? JSON.parse(readFileSync(FILE, 'utf8')) : {};
}

export function writeRecord(record: RunRecord): void {
  writeFileSync(FILE, JSON.stringify(record));
}
