// Lays the tests and the packages out for Windows. The checkout itself will not do: Wine shows pnpm's
// symbolic links as folders, so a package would be loaded once for each link to it, and tsx's compiler is
// installed for Linux only.
import { cpSync, existsSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { compileFolder } from '../harness/compiled.ts';
import { testFolder } from '../harness/runner.ts';

function findPackage(name, from) {
  const folders = createRequire(join(from, 'package.json')).resolve.paths(`${name}/package.json`);
  return realpathSync(folders.map((folder) => join(folder, name)).find(existsSync));
}

/** Puts all that the package in `from` depends on into one flat folder. */
function stageDependencies(from, modules) {
  const { dependencies = {} } = JSON.parse(readFileSync(join(from, 'package.json'), 'utf8'));
  for (const name of Object.keys(dependencies)) {
    const target = join(modules, name);
    if (existsSync(target)) continue;
    const source = findPackage(name, from);
    mkdirSync(dirname(target), { recursive: true });
    if (name.startsWith('@edgewise/')) {
      // Without `build`, whose addon is for Linux and would be preferred to a prebuild.
      for (const part of ['package.json', 'dist'])
        cpSync(join(source, part), join(target, part), { recursive: true });
    } else symlinkSync(source, target);
    stageDependencies(source, modules);
  }
}

/** Fills `folder` anew with the tests as JavaScript, and all that they import but core's addon. */
export async function stage(folder) {
  rmSync(folder, { recursive: true, force: true });
  await compileFolder(testFolder, folder);
  stageDependencies(testFolder, join(folder, 'node_modules'));
}
