// Compiles the addons for this machine, and for each other platform whose cross-compiler is installed.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { addonInputs, addonsFor, binaryOf, compileAddon } from '../addon.js';
import { compileForWindows } from '../cross-windows.js';
import { isInstalled, run, whenChanged } from '../workspace.js';

/**
 * @typedef {object} Target
 * @property {string} platform
 * @property {string} arch
 * @property {string} [libc] The tag that keeps node-gyp-build from choosing it on a system with another.
 * @property {string} [compiler] The cross-compiler, unless this machine's own serves.
 */

const { header } = /** @type {{ header: { glibcVersionRuntime?: string } }} */ (process.report.getReport());
const hostLibc = header.glibcVersionRuntime ? 'glibc' : 'musl';

/** @type {Target} */
const host = {
  platform: process.platform,
  arch: process.arch,
  libc: process.platform === 'linux' ? hostLibc : undefined,
};

/** @type {Target[]} */
const crossTargets = [
  { platform: 'linux', arch: 'x64', libc: 'glibc', compiler: 'x86_64-linux-gnu-g++' },
  { platform: 'linux', arch: 'arm64', libc: 'glibc', compiler: 'aarch64-linux-gnu-g++' },
  { platform: 'win32', arch: 'x64', compiler: 'x86_64-w64-mingw32-g++-posix' },
];

/** @param {Target} target */
export const nameOf = ({ platform, arch }) => `${platform}-${arch}`;

/** This machine, then the others that it can compile for if it has their compilers. */
export const targets = [
  host,
  ...(host.platform === 'linux' ? crossTargets.filter((target) => nameOf(target) !== nameOf(host)) : []),
];

/** @param {Target} target */
export const canCompile = ({ compiler }) => !compiler || isInstalled(compiler);

const recipe = ['prebuilds.js', 'old-glibc.h', 'old-glibc.cc'].map((name) => join(import.meta.dirname, name));

/**
 * Compiles in a folder of its own, so that flags meant for the checkout's build never reach users.
 * @param {string} folder
 * @param {Target} target
 */
async function compile(folder, target) {
  const work = join(folder, 'build', `prebuild-${nameOf(target)}`);
  const inputs = [...recipe.map((file) => readFileSync(file)), ...addonInputs(folder)];
  await whenChanged(join(work, '.compiled'), inputs, () => {
    console.error(`Compiling the ${basename(folder)} addon for ${nameOf(target)}`);
    rmSync(work, { recursive: true, force: true });
    for (const name of ['binding.gyp', 'native']) {
      cpSync(join(folder, name), join(work, name), { recursive: true });
    }
    const CXX = target.compiler ?? process.env.CXX ?? 'c++';
    const env = {
      CXX,
      LINK: CXX,
      CPPFLAGS: '',
      CXXFLAGS: '',
      LDFLAGS: target.platform === 'linux' ? '-s' : '',
    };
    if (target.libc === 'glibc' && crossTargets.some(({ arch }) => arch === target.arch)) {
      // make runs in work/build, and cannot take a path with spaces.
      for (const file of recipe) cpSync(file, join(work, basename(file)));
      run(CXX, ['-c', '-O2', '-fPIC', 'old-glibc.cc'], { cwd: work });
      env.CPPFLAGS = '-include ../old-glibc.h';
      env.LDFLAGS += ' ../old-glibc.o';
    }
    compileAddon(work, { arch: target.arch, env });
  });
  return join(work, binaryOf(folder));
}

/**
 * Where node-gyp-build looks for a prebuild, relative to its package.
 * @param {Target} target
 */
export function prebuildPath(target) {
  return `prebuilds/${nameOf(target)}/${['node', 'napi', target.libc, 'node'].filter(Boolean).join('.')}`;
}

/**
 * Puts the prebuild of a package, if it has an addon on that target, into its staged copy.
 * @param {string} folder
 * @param {Target} target
 * @param {string} staged
 */
export async function addPrebuild(folder, target, staged) {
  if (!addonsFor(target.platform).includes(folder)) return;
  const destination = join(staged, prebuildPath(target));
  // node-gyp can compile for Windows only on Windows.
  if (target.platform === 'win32' && target !== host) await compileForWindows(destination);
  else cpSync(await compile(folder, target), destination);
}
