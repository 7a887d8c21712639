// Runs each test file in a process of its own, so that a crash or a leak stays in its file.
// Arguments pick files by a part of their path: `npm test -- core/ lines`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { slowdown } from './harness/suite.ts';

const FILE_DEADLINE = 180_000 * slowdown;

const folder = fileURLToPath(new URL('.', import.meta.url));
const filters = process.argv.slice(2);
const files = readdirSync(folder, { withFileTypes: true })
  .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules')
  .flatMap(({ name }) =>
    readdirSync(join(folder, name), { recursive: true }).map((file) => `${name}/${file}`),
  )
  .filter((file) => file.endsWith('.test.ts'))
  .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)))
  .sort();
const total = { passed: 0, failed: 0, skipped: 0 };

async function runFile(file) {
  const began = performance.now();
  const child = spawn(process.execPath, ['--expose-gc', '--import', 'tsx', file], {
    cwd: folder,
    env: { ...process.env, NO_COLOR: '1' },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: FILE_DEADLINE,
    killSignal: 'SIGKILL',
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
  }
  const [code, signal] = await once(child, 'close');

  const figure = (label) => Number(output.match(new RegExp(`^ +${label}: +(\\d+)`, 'm'))?.[1] ?? 0);
  const started = output.match(/RUN .*/g) ?? [];
  const skips = output.match(/SKIP .*/g) ?? [];
  const passed = figure('Passed');
  const clean = code === 0 && passed === started.length;
  const failed = clean ? 0 : Math.max(1, figure('Total') - passed);
  total.passed += passed;
  total.failed += failed;
  total.skipped += skips.length;

  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  console.log(`${clean ? 'ok  ' : 'FAIL'} ${file} (${passed} passed, ${seconds} s)`);
  for (const skip of skips) console.log(`     ${skip}`);
  if (clean) return;
  console.log(output.replace(/(RUN|SKIP) .*\n/g, ''));
  console.log(
    `     ended with ${signal ?? code}; the last test begun: ${started.at(-1)?.slice(4) ?? 'none'}`,
  );
}

const queue = files.values();
await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    for (const file of queue) await runFile(file);
  }),
);

console.log(
  `${total.passed} passed, ${total.failed} failed${total.skipped ? `, ${total.skipped} skipped` : ''}`,
);
process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0;
