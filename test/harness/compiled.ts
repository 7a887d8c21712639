// The tests as plain JavaScript. Starting tsx for each file takes a third of the whole suite's time, which
// adds up where the suite runs many times over.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { listFiles, testFolder } from './runner.ts';

/** Copies the tests into a folder, with a `.js` file beside each `.ts` one, made by the compiler that tsx uses. */
export async function compileTests(folder) {
  const { transform } = createRequire(import.meta.resolve('tsx'))('esbuild');
  const files = listFiles().filter((file) => /\.\w+$/.test(file));
  await Promise.all(
    files.map(async (file) => {
      const target = join(folder, file);
      mkdirSync(dirname(target), { recursive: true });
      cpSync(join(testFolder, file), target);
      if (!file.endsWith('.ts')) return;
      const { code } = await transform(readFileSync(target, 'utf8'), { loader: 'ts', target: 'node20' });
      writeFileSync(target.replace(/ts$/, 'js'), code.replace(/(from "\.[^"]*)\.ts"/g, '$1.js"'));
    }),
  );
  cpSync(join(testFolder, 'package.json'), join(folder, 'package.json'));
}

/** A compiled test folder that has the same neighbours as the real one. It is removed at exit. */
export async function compiledTestFolder() {
  const root = join(testFolder, '..');
  mkdirSync(join(root, 'build'), { recursive: true });
  const mirror = mkdtempSync(join(root, 'build', 'suite-'));
  process.on('exit', () => rmSync(mirror, { recursive: true }));
  await compileTests(join(mirror, 'test'));
  for (const part of ['docs', 'examples', 'packages', 'test/node_modules']) {
    symlinkSync(join(root, part), join(mirror, part), 'junction');
  }
  return join(mirror, 'test');
}
