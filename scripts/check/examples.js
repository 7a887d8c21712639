// Runs the tests of the examples, and checks that they ran every file in examples/: as the main file of a
// process or worker, or as a file that one of those names by a relative path.
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { root } from '../workspace.js';
import { output } from './command.js';
import { check, finish } from './tally.js';

const listing = ['ls-files', '--cached', '--others', '--exclude-standard', 'examples'];
const examples = (await output('git', listing, { cwd: root }))
  .split('\n')
  .map((file) => join(root, file))
  .filter((file) => existsSync(file) && !/\.(json|md)$/.test(file));

const scratch = mkdtempSync(join(tmpdir(), 'edgewise-examples-'));
const log = join(scratch, 'mains');
const preload = `--require ${JSON.stringify(join(import.meta.dirname, 'record-main.cjs'))}`;
const env = { ...process.env, NODE_OPTIONS: preload, EDGEWISE_MAIN_LOG: log };
await check('the tests of the examples pass', () =>
  output(process.execPath, ['--import', 'tsx', 'test/run.ts', '--tsx', '--all', 'examples/'], {
    cwd: root,
    env,
  }),
);
const mains = readFileSync(log, 'utf8').split('\n');
rmSync(scratch, { recursive: true });

const ran = new Set(examples.filter((file) => mains.includes(file)));
for (const file of ran) {
  for (const [, path] of readFileSync(file, 'utf8').matchAll(/'([\w./-]+\.\w+)'/g)) {
    if (examples.includes(join(dirname(file), path))) ran.add(join(dirname(file), path));
  }
}

for (const file of examples) {
  await check(`${relative(root, file)} is run by a test`, () => {
    if (!ran.has(file)) throw new Error('No test in test/examples/ ran it');
  });
}
finish();
