// Installs from the lockfile, compiles the addons and emits the TypeScript, each only if it is out of date.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { addonPackages, filesIn, pnpm, root, run } from './workspace.js';

/**
 * Runs a step unless its stamp shows that it last ran on the same inputs.
 * @param {string} stamp
 * @param {(string | Buffer)[]} inputs
 * @param {() => void} step
 */
function whenChanged(stamp, inputs, step) {
  const digest = inputs.reduce((hash, input) => hash.update(input), createHash('sha256')).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  step();
  writeFileSync(stamp, digest);
}

/** @param {string} folder */
function compileAddon(folder) {
  const gyp = join(root, 'node_modules/node-gyp/bin/node-gyp.js');
  // Most installations of Node carry its headers, which spares node-gyp a download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
  const options = { cwd: folder, env: { ...process.env, MAKEFLAGS: '-s' } };
  console.error(`Compiling the ${basename(folder)} addon`);
  run(process.execPath, [gyp, 'configure', 'build', '--jobs=max', '--loglevel=error', ...headers], options);
}

whenChanged(join(root, 'node_modules/.installed'), [readFileSync(join(root, 'pnpm-lock.yaml'))], () =>
  pnpm(['install', '--frozen-lockfile', '--prod=false', '--config.confirmModulesPurge=false']),
);

for (const folder of addonPackages) {
  const sources = [join(folder, 'binding.gyp'), ...filesIn(join(folder, 'native'))];
  const flags = `${process.env.CXXFLAGS} ${process.env.LDFLAGS}`;
  whenChanged(join(folder, 'build/.compiled'), [flags, ...sources.map((file) => readFileSync(file))], () =>
    compileAddon(folder),
  );
}

run(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '-b']);
