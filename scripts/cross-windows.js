// Compiles core's addon for Windows x64 on Linux, with MinGW.
import { execFile, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { promisify } from 'node:util';
import { filesIn, root } from './workspace.js';

const TOOLS = 'x86_64-w64-mingw32';
// The other flavour of Debian's compiler has no std::mutex.
const COMPILER = `${TOOLS}-g++-posix`;

/** Where all that is made or fetched for Windows is kept. */
export const windowsCache = join(root, 'node_modules/.cache/windows');

const core = join(root, 'packages/core');
const native = join(core, 'native');
const execute = promisify(execFile);

export function hasWindowsCompiler() {
  return spawnSync(COMPILER, ['--version']).status === 0;
}

function compilerFlags() {
  const nodeHeaders = join(dirname(dirname(process.execPath)), 'include/node');
  if (!existsSync(join(nodeHeaders, 'uv/win.h'))) {
    throw new Error(`Compiling for Windows needs Node's headers, which are not in ${nodeHeaders}`);
  }
  const addonApi = dirname(createRequire(join(core, 'package.json')).resolve('node-addon-api'));
  const defines = [...readFileSync(join(core, 'binding.gyp'), 'utf8').matchAll(/"defines": (\[.*\])/g)];
  return [
    ...['-std=c++17', '-O2', '-fno-exceptions', '-fno-rtti', '-Wall', '-Wextra', '-Werror'],
    ...defines.flatMap(([, list]) => JSON.parse(list)).map((define) => `-D${define}`),
    ...['-DUSING_UV_SHARED', '-DBUILDING_NODE_EXTENSION'],
    ...['-I', native, '-isystem', addonApi, '-isystem', nodeHeaders],
  ];
}

/**
 * Compiles and links in `folder`, and returns the addon's path.
 * @param {string} folder
 * @param {string[]} flags
 */
async function build(folder, flags) {
  const sources = filesIn(native).filter(
    (file) => file.endsWith('.cc') && !/^(posix|linux)\//.test(relative(native, file)),
  );
  const objects = sources.map((_, i) => `${i}.o`);
  const options = { cwd: folder };
  // Parsing the headers of Windows and Node-API is most of each file's time, so it is done once.
  writeFileSync(join(folder, 'common.h'), '#include "environment.h"\n');
  await execute(COMPILER, [...flags, '-x', 'c++-header', 'common.h'], options);
  const queue = sources.entries();
  await Promise.all(
    Array.from({ length: availableParallelism() }, async () => {
      for (const [i, source] of queue) {
        await execute(COMPILER, [...flags, '-include', 'common.h', '-c', source, '-o', objects[i]], options);
      }
    }),
  );

  // A DLL must name the file that each import comes from. This stands in for the node.lib of a Windows build.
  const { stdout } = await execute(`${TOOLS}-nm`, ['--undefined-only', ...objects], options);
  const imports = new Set(stdout.match(/(?<=U (__imp_)?)(napi|node_api|uv)_\w+/g));
  writeFileSync(join(folder, 'node.def'), ['LIBRARY node.exe', 'EXPORTS', ...imports].join('\n'));
  await execute(`${TOOLS}-dlltool`, ['-d', 'node.def', '-l', 'node.a'], options);
  const link = ['-shared', '-static', '-s', '-Wl,--no-insert-timestamp', '-o', 'edgewise_core.node'];
  await execute(COMPILER, [...link, ...objects, 'node.a', '-lws2_32'], options);
  return join(folder, 'edgewise_core.node');
}

/**
 * Writes the addon to `output`. It compiles only if a source has changed since the last time.
 * @param {string} output
 */
export async function compileForWindows(output) {
  const flags = compilerFlags();
  const inputs = [new URL(import.meta.url), ...filesIn(native)].map((file) => readFileSync(file));
  const digest = createHash('sha256').update(flags.join()).update(Buffer.concat(inputs)).digest('hex');
  const folder = join(windowsCache, 'addon');
  const addon = join(folder, `${digest}.node`);
  if (!existsSync(addon)) {
    console.error('Compiling the core addon for Windows');
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    renameSync(await build(folder, flags), addon);
  }
  mkdirSync(dirname(output), { recursive: true });
  copyFileSync(addon, output);
}
