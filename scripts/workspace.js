// What the scripts share. They run before anything is installed, so they use Node alone.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** The folders of the packages. */
export const packages = ['core', 'evented', 'zmq'].map((name) => join(root, 'packages', name));

/** The folders of the packages that have an addon. */
export const addonPackages = packages.filter((folder) => existsSync(join(folder, 'binding.gyp')));

/**
 * The folder that holds a package's `src` and `dist`. The root package keeps its own in `entries/`.
 * @param {string} folder
 */
export const sourceOf = (folder) => (folder === root ? join(root, 'entries') : folder);

/**
 * The package.json in a folder.
 * @param {string} folder
 */
export function manifestOf(folder) {
  return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
}

/**
 * Every file below a folder.
 * @param {string} folder
 */
export function filesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
}

/**
 * Runs a command with its output on standard error, and exits if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (status === 0) return;
  console.error(`${[command, ...args].join(' ')} failed${error ? `: ${error.message}` : ''}`);
  process.exit(status ?? 1);
}

/**
 * Whether a command is on the PATH.
 * @param {string} command
 */
export function isInstalled(command) {
  return !spawnSync(command, ['--version'], { stdio: 'ignore' }).error;
}

/**
 * Runs a step unless its stamp shows that it last ran on the same inputs.
 * @param {string} stamp
 * @param {(string | Buffer)[]} inputs
 * @param {() => void | Promise<void>} step
 */
export async function whenChanged(stamp, inputs, step) {
  const digest = inputs.reduce((hash, input) => hash.update(input), createHash('sha256')).digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  // A step that fails midway leaves output that matches no inputs.
  rmSync(stamp, { force: true });
  await step();
  writeFileSync(stamp, digest);
}

/**
 * Runs npm.
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
export function npm(args, options) {
  // On Windows npm is a batch file, which only a shell can start.
  if (process.platform === 'win32') run(`npm ${args.join(' ')}`, [], { shell: true, ...options });
  else run('npm', args, options);
}

/** The arguments that make npm fetch and run the pnpm that package.json names. */
export const execPnpm = ['exec', '--yes', '--', manifestOf(root).packageManager];
