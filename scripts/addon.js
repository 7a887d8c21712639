// Compiles a package's addon with node-gyp.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { addonPackages, filesIn, root, run } from './workspace.js';

/**
 * The folders of the packages that have an addon on a platform. On Windows zmq runs on the zeromq driver.
 * @param {string} platform
 */
export function addonsFor(platform) {
  return addonPackages.filter((folder) => platform !== 'win32' || basename(folder) !== 'zmq');
}

/**
 * The contents of all that an addon is compiled from, which includes the headers of core.
 * @param {string} folder
 */
export function addonInputs(folder) {
  const shared = filesIn(join(root, 'packages/core/native')).filter((file) => file.endsWith('.h'));
  const files = [join(folder, 'binding.gyp'), ...filesIn(join(folder, 'native')), ...shared];
  return files.map((file) => readFileSync(file));
}

/**
 * Compiles the binding.gyp in a folder into its build/Release, printing only warnings and errors.
 * @param {string} folder
 * @param {{ arch?: string, env?: NodeJS.ProcessEnv }} [options]
 */
export function compileAddon(folder, { arch = process.arch, env } = {}) {
  const gyp = join(root, 'node_modules/node-gyp/bin/node-gyp.js');
  // Most installations of Node carry its headers, which spares node-gyp a download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
  // make lists every file on standard output, but MSBuild reports its errors there.
  const progress = process.platform === 'win32' ? 2 : 'ignore';
  /** @type {import('node:child_process').SpawnSyncOptions & { env: NodeJS.ProcessEnv }} */
  const options = { cwd: folder, env: { ...process.env, ...env }, stdio: ['ignore', progress, 2] };
  const flags = [`--arch=${arch}`, '--jobs=max', '--loglevel=error', ...headers];
  run(process.execPath, [gyp, 'configure', ...flags], options);
  if (process.platform === 'linux') {
    // Parsing the headers of Node-API is half of each file's time, so it is done once.
    const build = join(folder, 'build');
    writeFileSync(join(build, 'common.h'), '#include <napi.h>\n');
    const makefiles = ['-f', 'Makefile', '-f', join(import.meta.dirname, 'precompile.mk')];
    run('make', [...makefiles, 'common.h.gch'], { ...options, cwd: build });
    options.env.CPPFLAGS = `-include common.h ${options.env.CPPFLAGS ?? ''}`;
  }
  run(process.execPath, [gyp, 'build', ...flags], options);
}

/**
 * Where a package's addon lands, relative to the folder that it is compiled in.
 * @param {string} folder
 */
export function binaryOf(folder) {
  return `build/Release/edgewise_${basename(folder)}.node`;
}
