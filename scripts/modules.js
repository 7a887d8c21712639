// Joins the source of a package into a few files. Node spends about a millisecond and a descriptor on each module that
// it loads, which every filter and every worker would otherwise pay for hundreds of files.
//
// Code that two entries need goes into `shared.js`, which both import, so there is one copy of each class. The bundler is
// rolldown because it leaves the names of classes as they are, and can split CommonJS too.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { build } from 'rolldown';
import { entryFilesOf } from './api/entry-points.js';
import { root, sourceOf } from './workspace.js';

/** The modules that a package starts by their path, and does not export. */
const PROGRAMS = ['pool/worker/main'];

/** The files that entries share. What zmq needs of evented lies apart, with all that it imports, so zmq loads no more. */
const GROUPS = [
  { name: 'reactor', test: /evented[\\/]src[\\/](poll-evented|reactor[\\/]stats)\.ts$/ },
  { name: 'shared', minShareCount: 2 },
];

/**
 * Importing one of Node's modules passes through the whole ES module loader, and runs all of that module's getters,
 * which load yet more. Taking the names from `getBuiltinModule` spares both. The benchmark's row `import` shows the gain.
 * It is not only for speed: on Node 24 a getter of `node:util` makes `process.stderr`, which switches a pipe there to
 * non-blocking mode for every process that shares it.
 * @type {import('rolldown').Plugin}
 */
const takeBuiltins = {
  name: 'take built-in modules',
  generateBundle(_, files) {
    for (const file of Object.values(files)) {
      if (file.type !== 'chunk') continue;
      // Each import stays on its line, so the source map stays true.
      file.code = file.code.replace(
        /^import (?!.*\bdefault\b)(.+) from ("node:.*");$/gm,
        (_, clause, module) => {
          // The clause is `whole`, `* as whole`, `{ name, name as alias }`, or `whole` followed by such a list.
          /** @type {string[]} */
          const targets = clause
            .replace('* as ', '')
            .replaceAll(' as ', ': ')
            .split(/, (?=\{)/);
          return targets.map((target) => `const ${target} = process.getBuiltinModule(${module});`).join(' ');
        },
      );
    }
  },
};

/**
 * Writes the entries of a package, with source maps, to `dist`, and returns the files of code that it wrote.
 * @param {string} folder The package, or the root for the `edgewise` package.
 * @param {'esm' | 'cjs'} format
 * @param {string} dist
 */
export async function writeModules(folder, format, dist) {
  const source = join(sourceOf(folder), 'src');
  const names = entryFilesOf(folder).map(([, file]) => file.replace(/^.*\/dist\/|\.js$/g, ''));
  if (format === 'esm') names.push(...PROGRAMS.filter((name) => existsSync(join(source, `${name}.ts`))));
  const extension = format === 'esm' ? 'js' : 'cjs';
  const { output } = await build({
    cwd: root,
    input: Object.fromEntries(names.map((name) => [name, join(source, `${name}.ts`)])),
    external: (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier),
    platform: 'node',
    plugins: [takeBuiltins],
    transform: { target: 'es2022' },
    onLog: (level, log, report) => report(level === 'warn' ? 'error' : level, log),
    output: {
      dir: dist,
      format,
      entryFileNames: `[name].${extension}`,
      chunkFileNames: `[name].${extension}`,
      codeSplitting: { groups: GROUPS },
      exports: 'named',
      esModule: true,
      // With symbols, `__esModule` is set in a way that Node's lexer of CommonJS does not see.
      generatedCode: { symbols: false },
      // Short names for local variables are quicker to parse. Functions and classes keep theirs.
      minify: {
        compress: false,
        mangle: { toplevel: false, keepNames: true },
        codegen: { removeWhitespace: false },
      },
      minifyInternalExports: false,
      comments: false,
      sourcemap: true,
      // The maps name the files as they lie in the package, wherever `dist` is.
      sourcemapPathTransform: (file, map) =>
        relative(
          dirname(map),
          join(dist, '../src', relative(source, resolve(dirname(map), file))),
        ).replaceAll('\\', '/'),
    },
  });
  return output.filter((file) => file.type === 'chunk');
}
