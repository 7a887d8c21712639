// Type-checks each TypeScript and JavaScript block of the READMEs and docs as a module of its own, checks that it
// runs on Node 20 or says what it needs, follows the pages' links, and generates the API reference.
import { readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { root } from '../workspace.js';
import { output } from './command.js';
import { brokenLinks } from './docs-links.js';
import { unstatedNeed } from './docs-syntax.js';
import { blocks, shownTests } from './pages.js';
import { check, finish } from './tally.js';

const EXTENSIONS = new Map([
  ['ts', 'mts'],
  ['typescript', 'mts'],
  ['js', 'mjs'],
  ['javascript', 'mjs'],
  ['mjs', 'mjs'],
  ['cjs', 'cjs'],
]);

const modules = blocks
  .filter((block) => EXTENSIONS.has(block.language) && !shownTests.some((test) => test.block === block))
  .map((block) => {
    const name = `${relative(root, block.page).replace(/\W/g, '-')}-${block.line}`;
    // A file that only the compiler sees. In the root folder, it can import every package and `edgewise`.
    return { ...block, file: join(root, `${name}.${EXTENSIONS.get(block.language)}`) };
  });

const { config } = ts.readConfigFile(join(root, 'tsconfig.base.json'), ts.sys.readFile);
const options = {
  ...ts.convertCompilerOptionsFromJson(config.compilerOptions, root).options,
  configFilePath: join(root, 'tsconfig.base.json'),
  // The workspace has `zeromq` under an alias.
  paths: { zeromq: [join(root, 'node_modules/upstream-zeromq/lib/index.d.ts')] },
  noEmit: true,
  allowJs: true,
  checkJs: true,
  noUnusedLocals: false,
  noUnusedParameters: false,
};
const host = ts.createCompilerHost(options);
/** @param {string} name */
host.readFile = (name) => modules.find(({ file }) => file === resolve(name))?.code ?? ts.sys.readFile(name);
const program = ts.createProgram(
  modules.map(({ file }) => file),
  options,
  host,
);

for (const { page, line, file } of modules) {
  await check(`${relative(root, page)}:${line} type-checks`, () => {
    const source = program.getSourceFile(file);
    if (!source) throw new Error('The compiler did not read it');
    const faults = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
    const messages = faults.map(({ start = 0, messageText }) => {
      const at = line + 1 + source.getLineAndCharacterOfPosition(start).line;
      return `${relative(root, page)}:${at}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
    if (messages.length > 0) throw new Error(messages.join('\n'));
  });
}

await check('every block runs on Node 20, or says what it needs', () => {
  const faults = modules.flatMap(({ page, line, code }) => {
    const need = unstatedNeed(code);
    return need ? [`${relative(root, page)}:${line}: this block ${need}`] : [];
  });
  if (faults.length > 0) throw new Error(faults.join('\n'));
});

await check('the first page shows the programs that its test runs', () => {
  for (const name of ['feed.mjs', 'bridge.mjs']) {
    const example = readFileSync(join(root, 'examples/first-bridge', name), 'utf8');
    if (!blocks.some(({ code }) => code === example)) throw new Error(`No block is the same as ${name}`);
  }
});

await check('the API reference builds', () =>
  output(process.execPath, [join(root, 'scripts/api/reference.js')]),
);

await check('every link leads to its file and heading', () => {
  const broken = brokenLinks();
  if (broken.length > 0) throw new Error(broken.join('\n'));
});
finish();
