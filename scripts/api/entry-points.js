// The public entry points, read from the exports of each package.json.
import { join } from 'node:path';
import { manifestOf, packages } from '../workspace.js';

/**
 * The import specifiers of a package, each with its declaration file.
 * @param {string} folder
 */
export function entryPointsOf(folder) {
  const { name, exports } = manifestOf(folder);
  return Object.keys(exports)
    .filter((path) => path !== './internal' && path !== './package.json')
    .map((path) => ({ specifier: `${name}${path.slice(1)}`, types: join(folder, exports[path].types) }));
}

export const entryPoints = packages.flatMap(entryPointsOf);
