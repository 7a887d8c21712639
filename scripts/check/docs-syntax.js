// Finds the syntax in a code block that Node 20 cannot run, and that the block does not warn of.
import { transformSync } from 'esbuild';
import ts from 'typescript';

/**
 * What the comment on the block's first line must say and does not, if anything.
 * @param {string} code
 */
export function unstatedNeed(code) {
  const comment = code.match(/^\/\/.*/)?.[0] ?? '';
  if (comment.includes('TypeScript')) return undefined;
  if (hasTypes(code)) return 'has types, so it must begin with a comment that names TypeScript';
  const source = ts.createSourceFile('block.mts', code, ts.ScriptTarget.Latest);
  if (hasUsing(source) && !comment.includes('Node 24')) {
    return 'has `using`, so it must begin with a comment that names Node 24 or TypeScript';
  }
  return undefined;
}

/**
 * `channel<number>(x)` is valid JavaScript too, with another meaning, so the two readings are compared.
 * @param {string} code
 */
function hasTypes(code) {
  const tsconfigRaw = { compilerOptions: { verbatimModuleSyntax: true } };
  /** @param {'js' | 'ts'} loader */
  const readAs = (loader) => transformSync(code, { loader, tsconfigRaw }).code;
  const typeScript = readAs('ts');
  try {
    return readAs('js') !== typeScript;
  } catch {
    return true;
  }
}

/**
 * The flags of `await using` include that of `using`.
 * @param {ts.Node} node
 * @returns {boolean}
 */
function hasUsing(node) {
  if (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using) return true;
  return ts.forEachChild(node, hasUsing) ?? false;
}
