// The entry points, read from the exports of each package.json.
import { join } from 'node:path';
import { manifestOf, packages } from '../workspace.js';

/**
 * Each path that a package exports code at, with its ES module.
 * @param {string} folder
 * @returns {[path: string, file: string][]}
 */
export function entryFilesOf(folder) {
  return Object.entries(manifestOf(folder).exports)
    .filter(([path]) => path !== './package.json')
    .map(([path, conditions]) => [path, conditions.default]);
}

/**
 * The public import specifiers of a package, each with its declaration file. One that ends in `.js` is only
 * another spelling, and is left out.
 * @param {string} folder
 */
export function entryPointsOf(folder) {
  const { name } = manifestOf(folder);
  return entryFilesOf(folder)
    .filter(([path]) => path !== './internal' && !path.endsWith('.js'))
    .map(([path, file]) => ({
      specifier: `${name}${path.slice(1)}`,
      types: join(folder, file.replace(/\.js$/, '.d.ts')),
    }));
}

export const entryPoints = packages.flatMap(entryPointsOf);
