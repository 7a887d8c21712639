// Runs each test file in a process of its own, so that a crash or a leak stays in its file.
// Arguments pick files by a part of their path: `npm test -- core/ lines`.
// `--stress` runs the long files, named `*.stress.ts`, in place of the others, and `--all` runs both kinds.
// `--repeat=selector`, `driver`, `sanitizer` or `node` leaves out the files that cannot tell one of those from another.
// The files are compiled first. With `--tsx` they run under tsx, and so do the examples that they start.
// With `--runtime=bun` or `deno` the files run on that runtime, which must be on the PATH.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { compiledTestFolder } from './harness/compiled.ts';
import { canTell } from './harness/repeats.ts';
import { runTests, selectTests, spawnOptions, testFolder } from './harness/runner.ts';
import { COMMANDS } from './harness/runtimes.ts';
import { withSourcePositions } from './harness/source-positions.ts';

const { values, positionals } = parseArgs({
  options: {
    stress: { type: 'boolean' },
    all: { type: 'boolean' },
    repeat: { type: 'string' },
    tsx: { type: 'boolean' },
    runtime: { type: 'string', default: 'node' },
  },
  allowPositionals: true,
});
const kinds = values.all ? ['test', 'stress'] : [values.stress ? 'stress' : 'test'];
const cwd = values.tsx ? testFolder : await compiledTestFolder();
// Every process would spend 50 ms on reading those certificates, and no test leaves this machine.
const env = { ...process.env, NO_COLOR: '1', NODE_EXTRA_CA_CERTS: undefined };

const files = selectTests(positionals, process.platform, kinds).filter(
  (file) => !values.repeat || canTell(values.repeat, file),
);

await runTests(files, async (file) => {
  const program = values.tsx ? ['--import', 'tsx', file] : [file.replace(/ts$/, 'js')];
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
  return { code, signal, output: code === 0 ? output : withSourcePositions(output) };
});
