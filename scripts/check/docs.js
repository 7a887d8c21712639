// Type-checks each TypeScript and JavaScript block of the READMEs and docs as a module of its own, follows
// their links to files, and generates the API reference.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import ts from 'typescript';
import { packages, root } from '../workspace.js';
import { output } from './command.js';
import { check, finish } from './tally.js';

const FENCE = /^( *)(`{3,})(\w*).*\n([\s\S]*?)^ *\2 *$/gm;
const EXTENSIONS = new Map([
  ['ts', 'mts'],
  ['typescript', 'mts'],
  ['js', 'mjs'],
  ['javascript', 'mjs'],
  ['mjs', 'mjs'],
  ['cjs', 'cjs'],
]);

const pages = [root, join(root, 'docs'), ...packages].flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.md'))
    .map((name) => ({ page: join(folder, name), text: readFileSync(join(folder, name), 'utf8') })),
);

const blocks = pages.flatMap(({ page, text }) =>
  [...text.matchAll(FENCE)].flatMap(({ 3: language, 4: code, index }) => {
    if (!EXTENSIONS.has(language)) return [];
    const line = text.slice(0, index).split('\n').length;
    // A file that only the compiler sees. In the root folder, it can import every package and `edgewise`.
    const file = join(
      root,
      `${relative(root, page).replace(/\W/g, '-')}-${line}.${EXTENSIONS.get(language)}`,
    );
    return [{ page, line, code, file }];
  }),
);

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
host.readFile = (name) => blocks.find(({ file }) => file === resolve(name))?.code ?? ts.sys.readFile(name);
const program = ts.createProgram(
  blocks.map(({ file }) => file),
  options,
  host,
);

for (const { page, line, file } of blocks) {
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
