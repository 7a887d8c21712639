// Refuses a cycle of imports between the folders of a package's source. Imports of types count too.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, posix, relative, sep } from 'node:path';
import ts from 'typescript';
import { filesIn, packages, root } from '../workspace.js';
import { folderCycles } from './folder-cycles.js';
import { check, finish } from './tally.js';

/** @typedef {import('./folder-cycles.js').Import} Import */

/**
 * @param {string} folder
 * @returns {Import[]}
 */
function importsIn(folder) {
  return filesIn(folder).flatMap((file) => {
    const from = relative(folder, file).replaceAll(sep, '/');
    // TypeScript's scanner overlooks `export * as name from`.
    const source = readFileSync(file, 'utf8').replace(/^export \* as \w+/gm, 'export *');
    return ts
      .preProcessFile(source)
      .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
      .map(({ fileName }) => posix.join(from, '..', fileName).replace(/\.js$/, '.ts'))
      .map((to) => /** @type {Import} */ ([from, to]));
  });
}

/** @param {Import[]} step */
const describe = ([[from, to], ...others]) =>
  `${from} imports ${to}${others.length > 0 ? `, and ${others.length} more go the same way` : ''}`;

await check('the search finds cycles, and only those between folders', () => {
  /** @param {string} imports */
  const count = (imports) =>
    folderCycles(imports.split(' ').map((pair) => /** @type {Import} */ (pair.split('>')))).length;
  assert.equal(count('a/x>b/x b/y>a/y'), 1);
  assert.equal(count('a/x>b/x b/x>c/x c/deep/x>a/x'), 1);
  assert.equal(count('a/b/x>a/c/x a/c/y>a/b/y'), 1);
  assert.equal(count('file>a/x a/y>file'), 1);
  assert.equal(count('index>a/x a/x>errors a/x>a/y a/y>a/x'), 0);
});

for (const folder of packages.map((each) => join(each, 'src'))) {
  await check(`the folders of ${relative(root, folder)} import one way`, () => {
    const imports = importsIn(folder);
    assert.notEqual(imports.length, 0);
    const cycles = folderCycles(imports);
    if (cycles.length > 0)
      throw new Error(cycles.map((cycle) => cycle.map(describe).join('\n')).join('\n\n'));
  });
}
finish();
