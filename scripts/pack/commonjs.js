// The CommonJS form of a package, for loaders that cannot `require` an ES module, such as Jest's.
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { entryFilesOf } from '../api/entry-points.js';
import { writeModules } from '../modules.js';
import { sourceOf } from '../workspace.js';

/**
 * The conditions of those that can: Node, bundlers, Bun and Deno. They get the ES module from `require` too, since
 * a second copy would have a reactor and classes of its own.
 */
const REQUIRES_ES_MODULES = ['module-sync', 'module', 'bun', 'deno'];

/** @type {(file: string, extension: string) => string} */
const withExtension = (file, extension) => file.replace(/\.js$/, extension);

/**
 * The fields of a package.json that lead each loader, and each of TypeScript's resolvers, to its form.
 * @param {string} folder
 */
export function dualFields(folder) {
  const entries = entryFilesOf(folder);
  const { '.': main, ...subpaths } = Object.fromEntries(entries);
  /** @param {string} file */
  const conditions = (file) => ({
    ...Object.fromEntries(REQUIRES_ES_MODULES.map((condition) => [condition, file])),
    require: withExtension(file, '.cjs'),
    default: file,
  });
  return {
    main: withExtension(main, '.cjs'),
    types: withExtension(main, '.d.cts'),
    // TypeScript's `node10` resolver, the default for `module: commonjs` before version 6, does not read `exports`.
    typesVersions: {
      '*': Object.fromEntries(
        Object.entries(subpaths).map(([path, file]) => [path.slice(2), [withExtension(file, '.d.ts')]]),
      ),
    },
    exports: {
      ...Object.fromEntries(entries.map(([path, file]) => [path, conditions(file)])),
      './package.json': './package.json',
    },
  };
}

/**
 * Both forms share their declarations, since two declarations of a class with private members are two types.
 * @param {{ name: string, exports: string[] }} entry
 */
function declarationFor({ name, exports }) {
  const excuse = '// @ts-ignore: TypeScript objects to requiring an ES module, but only its types are taken.';
  // `export *` leaves out the default. Beside one, Are the Types Wrong sees only the values that are named too.
  const named = exports.includes('default')
    ? [`{ ${exports.filter((each) => each[0] !== '*').join(', ')} }`]
    : [];
  return ['*', ...named]
    .map((names) => `${excuse}\nexport ${names} from './${basename(name)}.js';\n`)
    .join('');
}

/**
 * Adds the CommonJS bundles of a package, and a `.d.cts` file beside each entry point, to a copy of it.
 * @param {string} folder
 * @param {string} copy
 */
export async function writeCommonJs(folder, copy) {
  const dist = join(sourceOf(copy), 'dist');
  for (const file of await writeModules(folder, 'cjs', dist)) {
    if (file.isEntry) writeFileSync(join(dist, `${file.name}.d.cts`), declarationFor(file));
  }
}
