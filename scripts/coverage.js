// Runs the tests under c8, and reports on the TypeScript source through the bundles' source maps.
// Arguments pick files, as for `npm test`. The full report is written to build/coverage/index.html.
import { join } from 'node:path';
import { root, run } from './workspace.js';

const c8 = join(root, 'scripts/node_modules/c8/bin/c8.js');
const options = [
  ...['--include=packages/*/dist/**', '--reports-dir=build/coverage', '--temp-directory=build/coverage/tmp'],
  ...['--reporter=text', '--reporter=html', '--reporter=json', '--skip-full'],
  // Each of some thousand processes and threads leaves a file, and together they would not fit in memory.
  '--merge-async',
];
const tests = [process.execPath, '--import', 'tsx', 'test/run.ts', ...process.argv.slice(2)];
run(process.execPath, [c8, ...options, ...tests], {
  stdio: 'inherit',
  env: { TEST_SLOWDOWN: '3', ...process.env },
});
