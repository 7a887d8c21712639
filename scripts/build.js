// Installs from the lockfile, compiles the addons and emits the TypeScript, each only if it is out of date.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { addonInputs, addonsFor, compileAddon } from './addon.js';
import { execPnpm, filesIn, npm, packages, root, run, whenChanged } from './workspace.js';

const modules = join(root, 'node_modules');
const entries = join(root, 'entries');

/** @param {string} folder */
function removeOutputOfDeletedSources(folder) {
  const dist = join(folder, 'dist');
  for (const file of existsSync(dist) ? filesIn(dist) : []) {
    const source = join(folder, 'src', relative(dist, file).replace(/\.(c?js|d\.c?ts)$/, '.ts'));
    if (source.endsWith('.ts') && !existsSync(source)) rmSync(file);
  }
}

// npm leaves this file when it has laid out node_modules, with other versions and without the workspace.
if (existsSync(join(modules, '.package-lock.json'))) rmSync(modules, { recursive: true });
// The copies that pack/bundle.js made would hide the packages themselves.
rmSync(join(entries, 'node_modules'), { recursive: true, force: true });

whenChanged(join(modules, '.installed'), [readFileSync(join(root, 'pnpm-lock.yaml'))], () => {
  console.error('Installing dependencies');
  const unattended = ['--config.confirmModulesPurge=false', '--loglevel=error'];
  npm([...execPnpm, 'install', '--frozen-lockfile', '--prod=false', ...unattended]);
});

for (const folder of addonsFor(process.platform)) {
  const settings = [process.platform, process.arch, process.env.CXXFLAGS, process.env.LDFLAGS].join();
  whenChanged(join(folder, 'build/.compiled'), [settings, ...addonInputs(folder)], () => {
    console.error(`Compiling the ${basename(folder)} addon`);
    compileAddon(folder);
  });
}

for (const folder of [...packages, entries]) removeOutputOfDeletedSources(folder);
run(process.execPath, [join(modules, 'typescript/bin/tsc'), '-b']);
