// Other people's tools. They are kept out of the workspace, which every install through git would have to fetch.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execPnpm, manifestOf, root } from '../../workspace.js';
import { output } from '../command.js';

const dependencies = {
  '@sinonjs/fake-timers': '15.5.0',
  'jest-29': 'npm:jest@29.7.0',
  'jest-30': 'npm:jest@30.5.2',
  'typescript-5': 'npm:typescript@5.7.2',
  vitest: '4.1.12',
  webpack: '5.114.1',
  'yarn-1': 'npm:yarn@1.22.22',
  'yarn-4': 'npm:@yarnpkg/cli-dist@4.18.1',
};

const folder = join(root, 'build/tools');

/** The command that runs pnpm 12, which is a native program. */
export const pnpm12 = ['npm', 'exec', '--yes', '--', 'pnpm@12.29.0'];

/**
 * A file of one of the tools.
 * @param {string} path
 */
export const tool = (path) => join(folder, 'node_modules', path);

export async function installTools() {
  mkdirSync(folder, { recursive: true });
  const { packageManager } = manifestOf(root);
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ private: true, packageManager, dependencies }),
  );
  const options = ['--ignore-workspace', '--ignore-scripts', '--no-frozen-lockfile'];
  await output('npm', [...execPnpm, 'install', ...options], { cwd: folder });
}
