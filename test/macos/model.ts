import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Starts this test file anew under the model of macOS, and exits as that does. On a Mac it does nothing. */
export function enterModel() {
  if (process.platform !== 'linux' || process.env.TEST_MACOS_MODEL) return;
  const folder = mkdtempSync(join(tmpdir(), 'edgewise-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  const library = join(folder, 'model.so');
  const source = fileURLToPath(new URL('model.cc', import.meta.url));
  execFileSync('c++', ['-std=c++17', '-shared', '-fPIC', source, '-o', library, '-ldl']);
  // A sanitizer's library has to come first.
  const LD_PRELOAD = `${process.env.LD_PRELOAD ?? ''} ${library}`.trim();
  const { status } = spawnSync(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    env: { ...process.env, LD_PRELOAD, EDGEWISE_SELECTOR: 'libuv', TEST_MACOS_MODEL: '1' },
    stdio: 'inherit',
  });
  process.exit(status ?? 1);
}
