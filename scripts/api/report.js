// Describes the public API from the built declarations: what each entry point exports, and every declaration
// that those reach, exported or not. Sorted and without comments or file names, so only the API shows in a diff.
import { basename, join, resolve, sep } from 'node:path';
import ts from 'typescript';
import { manifestOf, packages, root } from '../workspace.js';
import { entryPoints, entryPointsOf } from './entry-points.js';

const program = ts.createProgram(
  entryPoints.map(({ types }) => types),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** @param {ts.Node} node */
const packageOf = (node) =>
  packages.find((folder) => resolve(node.getSourceFile().fileName).startsWith(join(folder, 'dist') + sep));

/** @param {ts.Symbol} symbol */
const original = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** @param {string} file */
function exportsOf(file) {
  const source = program.getSourceFile(file);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${file} is missing, or is not a module`);
  return checker.getExportsOfModule(module).sort((a, b) => compare(a.name, b.name));
}

/**
 * The same order in every locale.
 * @param {string} a
 * @param {string} b
 */
function compare(a, b) {
  return a < b ? -1 : Number(a > b);
}

/** @type {Map<ts.Node, string>} The top-level statements that users can reach, with their names. */
const reached = new Map();

/**
 * The top-level statements of ours that declare a symbol, or all the exports of a module.
 * @param {ts.Symbol} symbol
 * @returns {ts.Node[]}
 */
function statementsOf(symbol) {
  return (original(symbol).declarations ?? [])
    .filter(packageOf)
    .flatMap((declaration) =>
      ts.isSourceFile(declaration)
        ? exportsOf(declaration.fileName).flatMap(statementsOf)
        : (ts.findAncestor(declaration, (node) => ts.isSourceFile(node.parent)) ?? []),
    );
}

/** @param {ts.Node} statement */
function reach(statement) {
  if (reached.has(statement)) return;
  const named = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
  reached.set(statement, ts.getNameOfDeclaration(/** @type {ts.Declaration} */ (named))?.getText() ?? '');
  statement.forEachChild(function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) statementsOf(symbol).forEach(reach);
    node.forEachChild(visit);
  });
}

/** @param {ts.Node} statement */
function print(statement) {
  return printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
    .replace(/^(export )?(declare )?/, '')
    .replace(/import\(["']\.[^"']*["']\)\./g, '')
    .replace(/^ +private (?!constructor\b).*\n/gm, '');
}

/**
 * A line of an export list. A class that is exported as a type alone cannot be constructed or extended.
 * @param {ts.Symbol} symbol
 */
function describeExport(symbol) {
  const { name, flags, declarations } = original(symbol);
  let isType = !(flags & ts.SymbolFlags.Value);
  /** @type {ts.Symbol | undefined} */
  let link = symbol;
  for (; link && link.flags & ts.SymbolFlags.Alias; link = checker.getImmediateAliasedSymbol(link)) {
    isType ||= Boolean(link.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration));
  }
  const renamed = name !== symbol.name && !declarations?.some(ts.isSourceFile);
  return `${isType ? 'type ' : ''}${renamed ? `${name} as ` : ''}${symbol.name}`;
}

const exported = new Set(entryPoints.flatMap(({ types }) => exportsOf(types)).flatMap(statementsOf));
exported.forEach(reach);

for (const source of program.getSourceFiles().filter(packageOf)) {
  // `declare global` and `declare module` take effect without being named.
  const augmentations = source.statements.filter(ts.isModuleDeclaration);
  for (const statement of augmentations) {
    if (statement.flags & ts.NodeFlags.GlobalAugmentation || ts.isStringLiteral(statement.name)) {
      reach(statement);
    }
  }
}

/** @param {string} folder */
function reportOf(folder) {
  /** @type {(title: string, lines: string[], gap: string) => string[]} */
  const section = (title, lines, gap) =>
    lines.length > 0 ? [`## ${title}`, `\`\`\`ts\n${lines.join(gap)}\n\`\`\``] : [];
  /** @param {boolean} isExported */
  const declarations = (isExported) =>
    [...reached]
      .filter(([statement]) => packageOf(statement) === folder && exported.has(statement) === isExported)
      // Overloads keep their order, which matters.
      .sort(([a, aName], [b, bName]) => compare(aName, bName) || a.pos - b.pos)
      .map(([statement]) => print(statement));
  const parts = [
    `# The API of ${manifestOf(folder).name}`,
    'Written by `npm run api`, and compared by `npm run check:api`.',
    ...entryPointsOf(folder).flatMap(({ specifier, types }) =>
      section(`Exports of ${specifier}`, exportsOf(types).map(describeExport), '\n'),
    ),
    ...section('Declarations', declarations(true), '\n\n'),
    ...section('Reachable, but not exported', declarations(false), '\n\n'),
  ];
  return `${parts.join('\n\n')}\n`;
}

/** For each package, where its report is committed and what it should say. */
export const reports = packages.map((folder) => ({
  file: join(root, 'api', `${basename(folder)}.md`),
  text: reportOf(folder),
}));
