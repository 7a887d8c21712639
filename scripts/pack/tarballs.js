// Writes a tarball of each package, with its prebuilds, to dist/. With --host, only this machine's are compiled.
import { rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { npm, packages, root } from '../workspace.js';
import { addPrebuild, canCompile, nameOf, targets } from './prebuilds.js';
import { stage } from './stage.js';

const dist = join(root, 'dist');
rmSync(dist, { recursive: true, force: true });

const wanted = process.argv.includes('--host') ? targets.slice(0, 1) : targets;
const available = wanted.filter(canCompile);
for (const target of wanted.filter((target) => !available.includes(target))) {
  console.error(`No prebuild for ${nameOf(target)}: ${target.compiler} is not installed`);
}

for (const folder of packages) {
  const staged = join(dist, basename(folder));
  stage(folder, staged);
  for (const target of available) await addPrebuild(folder, target, staged);
}

const names = packages.map((folder) => basename(folder));
npm(['pack', '--loglevel=error', ...names.map((name) => `./${name}`)], {
  cwd: dist,
  stdio: ['ignore', 1, 2],
});
for (const name of names) rmSync(join(dist, name), { recursive: true });
