// Follows the links between the pages of the manual.
import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { root } from '../workspace.js';
import { FENCE, pages } from './pages.js';

/** The links that lead to no file, or to no heading of their page. */
export function brokenLinks() {
  const anchors = new Map(pages.map(({ page, text }) => [page, anchorsOf(text)]));
  return pages.flatMap(({ page, text }) => {
    const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
    return [...prose.matchAll(/\]\((?!\w+:)(([^)#\s]*)(?:#([^)\s]+))?)/g)]
      .filter(([, , path, anchor]) => {
        const file = path === '' ? page : join(dirname(page), path);
        return !existsSync(file) || (anchor !== undefined && anchors.get(file)?.includes(anchor) === false);
      })
      .map(([, target]) => `${relative(root, page)}: ${target}`);
  });
}

/**
 * GitHub makes a heading's anchor by lowering its case, dropping punctuation and replacing spaces with hyphens.
 * @param {string} text
 */
function anchorsOf(text) {
  return [...text.replace(FENCE, '').matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
