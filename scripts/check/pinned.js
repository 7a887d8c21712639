// Large tools from npm. They are kept out of the workspace, which every install through git would have to fetch.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../workspace.js';
import { output } from './command.js';

const cache = join(root, 'build/pinned');

/**
 * Installs a package once, without running its scripts, and returns the `node_modules` that it is in.
 * @param {string} name
 * @param {string} version
 */
export async function installPinned(name, version) {
  const folder = join(cache, `${name.replace('/', '+')}@${version}`);
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    // The folder takes its name only once it is whole.
    const cwd = mkdtempSync(join(cache, 'fetch-'));
    try {
      writeFileSync(join(cwd, 'package.json'), JSON.stringify({ dependencies: { [name]: version } }));
      await output('npm', ['install', '--prefix', cwd, '--ignore-scripts', '--no-audit', '--no-fund'], {
        cwd,
      });
      renameSync(cwd, folder);
    } finally {
      rmSync(cwd, { recursive: true, force: true });
    }
  }
  return join(folder, 'node_modules');
}
