import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isPortable } from './portable.ts';
import { slowdown } from './suite.ts';

export const testFolder = fileURLToPath(new URL('..', import.meta.url));

/** These start first, so that none is left running alone at the end. */
const SLOW = /tunnel|lingering|shared-descriptors|pool|addressed-sends|lifetime|examples\//;

/** How to spawn the process of a test file. */
export const spawnOptions = { timeout: 180_000 * slowdown, killSignal: 'SIGKILL' } as const;

/** Every file below a folder, but for its `node_modules`, by its path from there. */
export function listFiles(folder) {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules')
    .flatMap((entry) =>
      entry.isDirectory()
        ? listFiles(join(folder, entry.name)).map((file) => `${entry.name}/${file}`)
        : [entry.name],
    )
    .sort();
}

/**
 * The test files for a platform. Filters pick files by a part of their path. `kinds` has `test` for the quick
 * files, and `stress` for the long runs.
 */
export function selectTests(filters, platform, kinds = ['test']) {
  return listFiles(testFolder)
    .filter((file) => kinds.some((kind) => file.endsWith(`.${kind}.ts`)))
    .filter((file) => platform !== 'win32' || isPortable(file))
    .filter((file) => filters.length === 0 || filters.some((filter) => file.includes(filter)));
}

/**
 * Runs files side by side, reports on each, and sets the exit code. `execute(file)` resolves to the `code`
 * or `signal` that the file's process ended with, and its `output`.
 */
export async function runTests(files, execute) {
  const total = { passed: 0, failed: 0, skipped: 0 };

  async function runFile(file) {
    const began = performance.now();
    const { code, signal, output } = await execute(file);

    const figure = (label) => Number(output.match(new RegExp(`^ +${label}: +(\\d+)`, 'm'))?.[1] ?? 0);
    const started = output.match(/RUN .*/g) ?? [];
    const skips = output.match(/SKIP .*/g) ?? [];
    const passed = figure('Passed');
    const clean = code === 0 && passed === started.length;
    total.passed += passed;
    total.failed += clean ? 0 : Math.max(1, figure('Total') - passed);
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

  const isSlow = (file) => Number(SLOW.test(file));
  const queue = files.toSorted((a, b) => isSlow(b) - isSlow(a)).values();
  // Two more than there are cores, since a file spends some of its time waiting.
  await Promise.all(
    Array.from({ length: availableParallelism() + 2 }, async () => {
      for (const file of queue) await runFile(file);
    }),
  );

  console.log(
    `${total.passed} passed, ${total.failed} failed${total.skipped ? `, ${total.skipped} skipped` : ''}`,
  );
  process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0;
}
