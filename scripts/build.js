// Installs from the lockfile, compiles the addons, bundles the source and emits its declarations, each only if it is
// out of date. With `--no-types` it leaves out the declarations, which running the code does not need.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { addonInputs, addonsFor, compileAddon } from './addon.js';
import { execPnpm, filesIn, npm, packages, root, run, sourceOf, whenChanged } from './workspace.js';

const modules = join(root, 'node_modules');
const entries = join(root, 'entries');

/**
 * Removes the old bundles, and the declarations of sources that have been deleted.
 * @param {string} folder
 */
function removeStaleOutput(folder) {
  const dist = join(folder, 'dist');
  for (const file of existsSync(dist) ? filesIn(dist) : []) {
    const source = join(folder, 'src', relative(dist, file).replace(/\.d\.ts$/, '.ts'));
    if (!basename(file).startsWith('.') && !existsSync(source)) rmSync(file);
  }
}

/** @param {string} folder */
async function bundle(folder) {
  const base = sourceOf(folder);
  const recipe = ['pnpm-lock.yaml', 'scripts/modules.js'].map((file) => join(root, file));
  const files = [...recipe, join(folder, 'package.json'), ...filesIn(join(base, 'src'))];
  const inputs = files.flatMap((file) => [relative(root, file), readFileSync(file)]);
  await whenChanged(join(base, 'dist/.bundled'), inputs, async () => {
    removeStaleOutput(base);
    // The bundler cannot be imported until it has been installed.
    const { writeModules } = await import('./modules.js');
    await writeModules(folder, 'esm', join(base, 'dist'));
  });
}

// npm leaves this file when it has laid out node_modules, with other versions and without the workspace.
if (existsSync(join(modules, '.package-lock.json'))) rmSync(modules, { recursive: true });
// The copies that pack/bundle.js made would hide the packages themselves.
rmSync(join(entries, 'node_modules'), { recursive: true, force: true });

await whenChanged(join(modules, '.installed'), [readFileSync(join(root, 'pnpm-lock.yaml'))], () => {
  console.error('Installing dependencies');
  const unattended = ['--config.confirmModulesPurge=false', '--loglevel=error'];
  npm([...execPnpm, 'install', '--frozen-lockfile', '--prod=false', ...unattended]);
});

for (const folder of addonsFor(process.platform)) {
  const settings = [process.platform, process.arch, process.env.CXXFLAGS, process.env.LDFLAGS].join();
  await whenChanged(join(folder, 'build/.compiled'), [settings, ...addonInputs(folder)], () => {
    console.error(`Compiling the ${basename(folder)} addon`);
    compileAddon(folder);
  });
}

for (const folder of [...packages, root]) await bundle(folder);
if (!process.argv.includes('--no-types')) run(process.execPath, [join(modules, 'typescript/bin/tsc'), '-b']);
