// Lays the tests and the packages out for Windows. The checkout itself will not do: Wine shows pnpm's
// symbolic links as folders, so a package would be loaded once for each link to it, and tsx's compiler is
// installed for Linux only.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { listFiles, testFolder } from '../harness/runner.ts';

const require = createRequire(import.meta.url);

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

function stageTests(folder) {
  const { transpileModule } = require('typescript');
  const compilerOptions = { target: 'es2022', module: 'esnext', rewriteRelativeImportExtensions: true };
  for (const file of listFiles().filter((each) => /\.\w+$/.test(each))) {
    const target = join(folder, file.replace(/\.ts$/, '.js'));
    const source = readFileSync(join(testFolder, file));
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(
      target,
      file.endsWith('.ts') ? transpileModule(`${source}`, { compilerOptions }).outputText : source,
    );
  }
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }\n');
}

/** Fills `folder` anew with the tests as JavaScript, and all that they import but core's addon. */
export function stage(folder) {
  rmSync(folder, { recursive: true, force: true });
  stageTests(folder);
  stageDependencies(testFolder, join(folder, 'node_modules'));
}
