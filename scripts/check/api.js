// Compares the public API with its committed reports.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { reports } from '../api/report.js';
import { root } from '../workspace.js';
import { check, finish } from './tally.js';

for (const { file, text } of reports) {
  await check(`the API is as ${relative(root, file)} says`, () => {
    if (existsSync(file) && readFileSync(file, 'utf8') === text) return;
    const { stdout } = spawnSync('diff', ['-uN', file, '-'], { input: text, encoding: 'utf8' });
    throw new Error(`${stdout ?? ''}If this change is meant, run "npm run api" and commit the result.`);
  });
}
finish();
