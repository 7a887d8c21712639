// Runs each test file in a process of its own, so that a crash or a leak stays in its file.
// Arguments pick files by a part of their path: `npm test -- core/ lines`. With `--compiled` the files are
// compiled once rather than by tsx, which is faster, but a stack then gives the lines of the JavaScript.
// With `--compiled --runtime=bun` or `deno` they run on that runtime, which must be on the PATH.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { compiledTestFolder } from './harness/compiled.ts';
import { runTests, selectTests, spawnOptions, testFolder } from './harness/runner.ts';
import { COMMANDS } from './harness/runtimes.ts';

const { values, positionals } = parseArgs({
  options: { compiled: { type: 'boolean' }, runtime: { type: 'string', default: 'node' } },
  allowPositionals: true,
});
const cwd = values.compiled ? await compiledTestFolder() : testFolder;
// Every process would spend 50 ms on reading those certificates, and no test leaves this machine.
const env = { ...process.env, NO_COLOR: '1', NODE_EXTRA_CA_CERTS: undefined };

await runTests(selectTests(positionals, process.platform), async (file) => {
  const program = values.compiled ? [file.replace(/ts$/, 'js')] : ['--import', 'tsx', file];
  const [command, ...flags] = COMMANDS[values.runtime];
  const child = spawn(command, [...flags, ...program], {
    ...spawnOptions,
    cwd,
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
  }
  const [code, signal] = await once(child, 'close');
  return { code, signal, output };
});
