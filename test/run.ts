// Runs each test file in a process of its own, so that a crash or a leak stays in its file.
// Arguments pick files by a part of their path: `npm test -- core/ lines`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { runTests, selectTests, spawnOptions, testFolder } from './harness/runner.ts';

await runTests(selectTests(process.argv.slice(2), process.platform), async (file) => {
  const child = spawn(process.execPath, ['--expose-gc', '--import', 'tsx', file], {
    ...spawnOptions,
    cwd: testFolder,
    env: { ...process.env, NO_COLOR: '1' },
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
