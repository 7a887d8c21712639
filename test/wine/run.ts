// Runs the portable tests on Windows Node under Wine. Arguments pick files, as for `npm test`.
import { join } from 'node:path';
import { compileForWindows, hasWindowsCompiler, windowsCache } from '../../scripts/cross-windows.js';
import { runTests, selectTests, spawnOptions } from '../harness/runner.ts';
import { stage } from './stage.ts';
import { fetchNode, hasWine, runNode, startWine } from './wine.ts';

const missing = [!hasWine() && 'Wine', !hasWindowsCompiler() && 'MinGW'].filter(Boolean);
if (missing.length > 0) {
  console.error(`The Windows tests need ${missing.join(' and ')}. On Debian or Ubuntu:`);
  console.error('  apt-get install wine wine64 g++-mingw-w64-x86-64-posix');
  process.exit(1);
}

const cwd = join(windowsCache, 'tests');
const addon = join(cwd, 'node_modules/@edgewise/core/prebuilds/win32-x64/edgewise_core.node');

fetchNode();
const started = startWine();
await stage(cwd);
await Promise.all([started, compileForWindows(addon)]);
await runTests(selectTests(process.argv.slice(2), 'win32', ['test', 'stress']), (file) =>
  runNode(['--expose-gc', file.replace(/\.ts$/, '.js')], { ...spawnOptions, cwd }),
);
