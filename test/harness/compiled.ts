// The tests and the examples as plain JavaScript, since starting tsx costs more than most test files do.
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { listFiles, testFolder } from './runner.ts';

const root = join(testFolder, '..');

/** The paths of imports, of workers and of forked programs must lead to the JavaScript too. */
const toCompiledPaths = (code) => code.replace(/("\.\.?\/[\w./-]+)\.ts"/g, '$1.js"');

/** A test of a package's inner module imports its source, which is copied into the compiled test. */
const includePackageSource = {
  name: 'package source',
  setup(build) {
    build.onResolve({ filter: /./ }, ({ kind, path, resolveDir }) => {
      const isSource = path.startsWith('.') && join(resolveDir, path).startsWith(join(root, 'packages'));
      return kind === 'entry-point' || isSource ? undefined : { external: true };
    });
  },
};

/** Copies a folder, with a `.js` file beside each `.ts` one, made by the compiler that tsx uses. */
export async function compileFolder(from, to) {
  const files = listFiles(from);
  for (const file of files) cpSync(join(from, file), join(to, file));
  const { outputFiles } = await createRequire(import.meta.resolve('tsx'))('esbuild').build({
    entryPoints: files.filter((file) => file.endsWith('.ts')).map((file) => join(from, file)),
    outbase: from,
    outdir: to,
    bundle: true,
    treeShaking: false,
    plugins: [includePackageSource],
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    sourcemap: 'external',
    sourcesContent: false,
    write: false,
  });
  for (const { path, text } of outputFiles)
    writeFileSync(path, path.endsWith('.js') ? toCompiledPaths(text) : text);
}

/** A compiled test folder that has the same neighbours as the real one. It is removed at exit. */
export async function compiledTestFolder() {
  mkdirSync(join(root, 'build'), { recursive: true });
  const mirror = mkdtempSync(join(root, 'build', 'suite-'));
  process.on('exit', () => rmSync(mirror, { recursive: true }));
  await Promise.all(['test', 'examples'].map((part) => compileFolder(join(root, part), join(mirror, part))));
  for (const part of ['docs', 'packages', 'test/node_modules', 'examples/node_modules']) {
    symlinkSync(join(root, part), join(mirror, part), 'junction');
  }
  return join(mirror, 'test');
}
