// Type-checks each TypeScript and JavaScript block of the READMEs and docs as a module of its own, follows
// their links to files, and generates the API reference.
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { root } from '../workspace.js';
import { output } from './command.js';
import { blocks, FENCE, pages, shownTests } from './pages.js';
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

await check('the API reference builds', () =>
  output(process.execPath, [join(root, 'scripts/api/reference.js')]),
);

await check('every link to a file leads to one', () => {
  const broken = pages.flatMap(({ page, text }) => {
    const prose = text.replace(FENCE, '').replace(/`[^`\n]*`/g, '');
    return [...prose.matchAll(/\]\((?!\w+:)([^)#\s]+)/g)]
      .filter(([, target]) => !existsSync(join(dirname(page), target)))
      .map(([, target]) => `${relative(root, page)}: ${target}`);
  });
  if (broken.length > 0) throw new Error(broken.join('\n'));
});
finish();
