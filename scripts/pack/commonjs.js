// The CommonJS form of a package, for loaders that cannot `require` an ES module, such as Jest's.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { entryFilesOf } from '../api/entry-points.js';
import { filesIn } from '../workspace.js';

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
    types: withExtension(main, '.d.ts'),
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

/** @type {ts.TransformerFactory<ts.SourceFile>} */
const replaceModuleUrl = (context) => (file) => {
  /** @type {(node: ts.Node) => ts.Node} */
  const visit = (node) =>
    ts.isPropertyAccessExpression(node) && node.getText(file) === 'import.meta.url'
      ? ts.factory.createIdentifier('require("node:url").pathToFileURL(__filename).href')
      : ts.visitEachChild(node, visit, context);
  return ts.visitEachChild(file, visit, context);
};

/** @param {string} source */
function toCommonJs(source) {
  const { outputText } = ts.transpileModule(source, {
    compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ESNext, removeComments: true },
    transformers: { before: [replaceModuleUrl] },
  });
  return outputText.replace(/(\brequire\("\.[^"]*)\.js"\)/g, '$1.cjs")');
}

/**
 * Both forms share their declarations, since two declarations of a class with private members are two types.
 * @param {string} file
 */
function declarationFor(file) {
  const hasDefault = /^export\b.*\bdefault\b/m.test(readFileSync(file, 'utf8'));
  const excuse = '// @ts-ignore: TypeScript objects to requiring an ES module, but only its types are taken.';
  return ['*', ...(hasDefault ? ['{ default }'] : [])]
    .map((names) => `${excuse}\nexport ${names} from './${basename(file)}';\n`)
    .join('');
}

/**
 * Writes a `.cjs` file beside each ES module in a package's `dist`, and a `.d.cts` file beside each entry point.
 * @param {string} folder
 * @param {string} dist
 */
export function writeCommonJs(folder, dist = join(folder, 'dist')) {
  for (const file of filesIn(dist).filter((name) => name.endsWith('.js'))) {
    writeFileSync(withExtension(file, '.cjs'), toCommonJs(readFileSync(file, 'utf8')));
  }
  for (const [, file] of entryFilesOf(folder)) {
    writeFileSync(join(folder, withExtension(file, '.d.cts')), declarationFor(join(folder, file)));
  }
}
