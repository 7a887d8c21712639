// Rewrites the committed reports of the public API.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { reports } from './report.js';

for (const { file, text } of reports) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
}
