// Writes a tarball of each package, with its prebuilds, to dist/. With --host, only this machine's are compiled.
// With --with=FOLDER, each also gets the prebuilds of its namesakes below that folder, packed on other systems.
import { rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { addonPackages, filesIn, manifestOf, npm, packages, root, run } from '../workspace.js';
import { addPrebuild, canCompile, nameOf, targets } from './prebuilds.js';
import { stage } from './stage.js';

const { values } = parseArgs({ options: { host: { type: 'boolean' }, with: { type: 'string' } } });

/**
 * @param {string} elsewhere
 * @param {string} folder
 * @param {string} staged
 */
function addPrebuildsFrom(elsewhere, folder, staged) {
  const name = `edgewise-${basename(folder)}-${manifestOf(folder).version}.tgz`;
  const tarballs = filesIn(resolve(elsewhere)).filter((file) => basename(file) === name);
  if (tarballs.length === 0) throw new Error(`There is no ${name} below ${elsewhere}`);
  for (const tarball of tarballs) {
    run('tar', ['-xzf', tarball, '-C', staged, '--strip-components=1', 'package/prebuilds']);
  }
}

const dist = join(root, 'dist');
rmSync(dist, { recursive: true, force: true });

const wanted = values.host ? targets.slice(0, 1) : targets;
const available = wanted.filter(canCompile);
for (const target of wanted.filter((target) => !available.includes(target))) {
  console.error(`No prebuild for ${nameOf(target)}: ${target.compiler} is not installed`);
}

for (const folder of packages) {
  const staged = join(dist, basename(folder));
  await stage(folder, staged);
  if (values.with && addonPackages.includes(folder)) addPrebuildsFrom(values.with, folder, staged);
  for (const target of available) await addPrebuild(folder, target, staged);
}

const names = packages.map((folder) => basename(folder));
npm(['pack', '--loglevel=error', ...names.map((name) => `./${name}`)], {
  cwd: dist,
  stdio: ['ignore', 1, 2],
});
for (const name of names) rmSync(join(dist, name), { recursive: true });
