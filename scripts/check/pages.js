// The READMEs and the pages of the manual, with their code blocks.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { packages, root } from '../workspace.js';

export const FENCE = /^( *)(`{3,})(\w*).*\n([\s\S]*?)^ *\2 *$/gm;

export const pages = [root, join(root, 'docs'), ...packages].flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.md'))
    .map((name) => ({ page: join(folder, name), text: readFileSync(join(folder, name), 'utf8') })),
);

export const blocks = pages.flatMap(({ page, text }) =>
  [...text.matchAll(FENCE)].map(({ 3: language, 4: code, index }) => ({
    page,
    line: text.slice(0, index).split('\n').length,
    language,
    code,
  })),
);

/** The tests that docs/testing.md shows, named by their first lines. Only their runners can check them. */
export const shownTests = blocks
  .filter(({ page }) => page === join(root, 'docs/testing.md'))
  .flatMap((block) => {
    const name = block.code.match(/^\/\/ (\S+\.test\.m?js)\n/)?.[1];
    return name ? [{ name, block }] : [];
  });

/**
 * The first block of docs/deploying.md that contains `text`, so that a check runs what a reader would paste.
 * @param {string} text
 */
export function recipeWith(text) {
  const block = blocks.find(
    ({ page, code }) => page === join(root, 'docs/deploying.md') && code.includes(text),
  );
  if (!block) throw new Error(`No code block of docs/deploying.md contains ${text}`);
  return block.code;
}
